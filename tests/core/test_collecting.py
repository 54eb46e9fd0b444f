import gc

import pytest

from compas_offcut import Floor, InputError, Room, optimise
from compas_offcut.collecting import NEW_OBJECTS, rare_collections


@pytest.fixture(autouse=True)
def threshold_put_back():
    before = gc.get_threshold()
    yield
    gc.set_threshold(*before)


@pytest.mark.parametrize("own", [0, 700, NEW_OBJECTS, 10 * NEW_OBJECTS])
def test_a_call_leaves_the_collector_as_the_caller_set_it(own):
    floor = Floor([Room.rectangle(0, 0, 3040, 3000), Room.rectangle(3140, 0, 2660, 3000)])
    gc.set_threshold(own, 7, 9)
    before = gc.get_threshold()
    assert optimise(floor).moves
    with pytest.raises(InputError):
        optimise(floor, module=-1)
    assert gc.get_threshold() == before
    with pytest.raises(InputError), rare_collections():
        raise InputError("A fault in the middle of a call.")
    assert gc.get_threshold() == before


@pytest.mark.parametrize("method", ["walls", "paper"])
def test_each_method_raises_the_threshold(method, monkeypatch):
    gc.set_threshold(700)
    thresholds = []
    with monkeypatch.context() as patch:
        patch.setattr(gc, "set_threshold", thresholds.append)
        optimise(Floor([Room.rectangle(0, 0, 3040, 3000)]), method=method)
    assert thresholds == [NEW_OBJECTS]


def test_collections_stay_rare_until_the_last_of_two_overlapping_calls_ends():
    gc.set_threshold(700)
    first, second = rare_collections(), rare_collections()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert gc.get_threshold()[0] == NEW_OBJECTS
    second.__exit__(None, None, None)
    assert gc.get_threshold()[0] == 700
