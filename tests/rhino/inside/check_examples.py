import os
import runpy

import Rhino
from canvas import BUILT, Placed, new_document
from Rhino.Commands import Result
from shapes import FOUR, NAMES, PAIR, add, bounds, bowed, box, line

from compas_offcut.delivery import archive


def evaluate(**sliders):
    """Solve the example definition. It gives the outputs of each component, and the data of each named panel."""
    root = archive.loads((BUILT.parent / "built" / "offcut_example.ghx").read_bytes())
    data, found = {}, {}
    for entry in (root / "Definition" / "DefinitionObjects").chunks:  # each comes after its sources
        part = entry / "Container"
        name, guid = part["NickName"], part["InstanceGuid"]
        if entry["Name"] == "Script":
            ports = part / "ParameterData"
            wires = {port["Name"]: data[port["Source"]] for port in ports.children("InputParam") if port["SourceCount"]}
            out = found[name] = Placed(part)(**wires)
            assert (out.errors, out.balloon) == ([], []), (name, out.errors, out.balloon)
            data.update({port["InstanceGuid"]: getattr(out, port["Name"]) for port in ports.children("OutputParam")})
        elif entry["Name"] == "Number Slider":
            data[guid] = (part / "Slider")[sliders.get(name, sliders.get("every", "Value"))]
        elif part["SourceCount"]:
            found[name] = data[part["Source"]].all
        else:
            data[guid] = part["UserText" if entry["Name"] == "Panel" else "ToggleValue"]
    return found


def the_definition_solves_in_any_unit():
    found = evaluate()
    assert found["Accept"].saved.one > 0 and len(found["Tiles to buy"]) == 6 and len(found["Alternatives"]) > 2
    assert "walls moved" in found["Result"][0] and not Rhino.RhinoDoc.ActiveDoc._changes
    new_document("Feet")
    assert round(evaluate()["Accept"].saved.one * 304.8) == round(found["Accept"].saved.one)


def the_definition_solves_at_both_ends_of_its_sliders():
    assert evaluate(every="Min")["Optimise"].saved.one == 0
    assert evaluate(every="Max")["Optimise"].saved.one > 0


def command(*answers):
    Rhino._said.clear()
    Rhino.RhinoDoc.ActiveDoc._changes.clear()
    Rhino.Input._answers[:] = [[Rhino.DocObjects.ObjRef(o) for o in a] if isinstance(a, list) else a for a in answers]
    runpy.run_path(os.environ["OFFCUT_EXAMPLES"] + "/rhino_optimise.py")
    assert not Rhino.Input._answers
    return Rhino.RhinoDoc.ActiveDoc._changes


def the_script_moves_rooms_and_doors_in_one_undo_step():
    rooms = [add(box(*sides), "Rooms", name) for sides, name in zip(FOUR, NAMES)]
    door = add(line(3010, 1000, 3010, 1900).ToNurbsCurve())
    assert command(rooms, [door], Result.Nothing, 50.0, True) == [1, 1, 1]
    assert [bounds(room.Geometry) for room in rooms] == [(0, 0, 3000, 3000), (3100, 0, 6100, 3000), *FOUR[2:]]
    assert bounds(door.Geometry) == (3050, 1000, 3050, 1900)
    assert "Walls moved: 1. Offcut: 1200 to 600 mm." in Rhino._said


def the_script_changes_nothing_unless_accepted():
    rooms = [add(box(*sides)) for sides in FOUR]
    for last in (False, Result.Nothing, Result.Cancel):
        assert command(rooms, Result.Nothing, 300.0, 100.0, last) == []
        assert Rhino.Display._shown[-1]._curves and Rhino.Display._shown[-1].IsDisposed
    assert (
        command(Result.Cancel) == command(rooms, Result.Cancel) == command(rooms, Result.Nothing, Result.Cancel) == []
    )
    assert command(rooms, Result.Nothing, -3.0, 100.0) == [] and "The module" in Rhino._said[0]


def the_script_keeps_a_curved_outline_as_drawn():
    rooms = [add(box(*PAIR[0])), add(curved := bowed())]
    assert command(rooms, Result.Nothing, 300.0, 100.0, True) == [1, 1]
    assert rooms[1].Geometry is curved and bounds(list(Rhino.RhinoDoc.ActiveDoc.Objects)[-1].Geometry)[0] == 3100
