"""The time that RPC adds to a call, a warm call against a cold one, and the service under a long run of calls.

    python benchmarks/service.py FOLDER_OF_FLOORS

The exit status is 1 if a target is missed.
"""

import argparse
import itertools
import math
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, redirect_stdout
from functools import partial, wraps
from pathlib import Path
from typing import NamedTuple

import psutil
from common import load_floors, table
from compas.rpc import Proxy

from compas_offcut import Floor, api, memory
from compas_offcut.methods.walls.floor_problem import STAGES
from compas_offcut.rpc import Client

MOST_RATIO = 1.5
MOST_WARM = 1 / 3
MOST_GROWTH = 0.02  # once the solver's memories are full
SAMPLED = 100  # calls between looks at the process
SLIDER = 50  # rooms on a floor that a slider would drive
TARGETS = {"module 300": {"module": 300}, "uk-house": {"materials": "uk-house"}}
LONGEST_SOLVE = 1.0  # seconds


def forgetful(optimise):
    """The call, with nothing remembered from an earlier one."""

    @wraps(optimise)
    def call(*args, **options):
        memory.forget()
        return optimise(*args, **options)

    return call


@contextmanager
def service(forget):
    """A new service on a free port: its process, our client and a stock Proxy. Neither reuses an answer."""
    start = [__file__, "--serve"] if forget else ["-m", "compas_offcut.rpc"]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, *start, "--port=0", f"--log={Path(folder, 'service.log')}"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                port = int(process.stdout.readline().rpartition(":")[2])
                with redirect_stdout(None):
                    proxy = Proxy("compas_offcut.api", python=sys.executable, port=port, service="compas_offcut.rpc")
                with Client(port=port, reuse=False) as client:
                    yield psutil.Process(client.status()["pid"]), client, proxy
            finally:
                process.kill()


def service_time():
    """The seconds that the services have run for. Linux only."""
    threads = (path for child in psutil.Process().children() for path in Path(f"/proc/{child.pid}/task").iterdir())
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9


def milliseconds(call):
    if "--cpu" not in sys.argv:
        started = time.perf_counter()
        call()
        return (time.perf_counter() - started) * 1000
    services, own = service_time(), time.process_time()
    call()
    return (time.process_time() - own + service_time() - services) * 1000


def overhead(floors, repeats):
    """Time each floor in this process and over RPC, turn by turn, so that a busy machine slows all alike."""
    with service(forget=True) as (_, client, proxy):
        callers = {
            "in process": forgetful(api.optimise),
            "our client": client.optimise,
            "stock Proxy": lambda *args, **options: proxy.optimise(*args, **options),
        }
        times = {name: [] for name in callers}
        for floor in floors:
            if callers["in process"](floor, module=300, time_limit=LONGEST_SOLVE).timed_out:
                continue  # beside so long a solve, any overhead would look small
            calls = [partial(caller, floor, module=300) for caller in callers.values()]
            if len({call().after.offcut for call in calls}) != 1:
                sys.exit(f"The callers disagree about {floor.name}.")
            rounds = [[milliseconds(call) for call in calls] for _ in range(repeats)]
            for name, column in zip(callers, zip(*rounds)):
                times[name].append(statistics.median(column))

    timed = len(times["in process"])
    print(f"Warm optimise, module 300, nothing remembered, the median of {repeats} calls for each floor")
    print(f"{timed} of {len(floors)} floors are solved within {LONGEST_SOLVE:g} s, and count")
    if not timed:
        return verdict(False, "no floor to time")
    rows, middles = [], []
    for name, own in times.items():
        ratios = [remote / local for remote, local in zip(own, times["in process"])]
        middles.append(statistics.median(ratios))
        figures = (middles[-1], max(ratios), sum(own) / sum(times["in process"]))
        rows.append([name, f"{statistics.median(own):.1f}", *(f"{figure:.2f}" for figure in figures)])
    table(["Caller", "Median ms", "Median ratio", "Worst ratio", "Ratio of totals"], rows)
    return verdict(max(middles) <= MOST_RATIO, f"a median ratio of at most {MOST_RATIO}")


def partitions(floor):
    """The walls of a floor that have a room on each side."""
    return [wall for wall in api.complete(floor).walls if wall.left and wall.right and wall.kind == "solid"]


def dragged(floor, wall, distance):
    """The floor with the faces and the openings of one wall moved along its normal."""
    (x, y), (u, v) = wall.start, wall.end
    dx, dy = (y - v) * distance / wall.length, (u - x) * distance / wall.length
    rings = [[list(ring) for ring in room.rings] for room in floor.rooms]
    faces = (*wall.left, *wall.right)
    for room, ring, point in {(r, n, (p + k) % len(rings[r][n])) for r, n, p in faces for k in (0, 1)}:
        x, y = rings[room][ring][point]
        rings[room][ring][point] = x + dx, y + dy
    openings = [one.moved(dx, dy) if place in wall.openings else one for place, one in enumerate(floor.openings)]
    return floor.with_plan([room.with_rings(own) for room, own in zip(floor.rooms, rings)], openings)


class Drag(NamedTuple):
    """The calls after one drag, each as its milliseconds by stage."""

    cold: dict
    warm: dict
    again: dict  # the same question once more: everything that can be remembered is
    nearby: dict  # a cold call on only the rooms along the dragged wall, which no memory could spare
    differs: bool


def staged(client, plan, target):
    """A result, and the milliseconds of its stages. The wire has what the solver's own clock does not see."""
    found = []
    whole = milliseconds(lambda: found.append(client.optimise(plan, **target)))
    stages = {stage: 1000 * found[0].seconds[stage] for stage in STAGES}
    return found[0], {**stages, "wire": whole - 1000 * found[0].seconds["total"], "whole": whole}


def drag(warm, cold, floor, wall, target):
    warm.optimise(floor, **target)
    plan = dragged(floor, wall, 7)
    rooms = [plan.rooms[room] for room in sorted({face[0] for face in (*wall.left, *wall.right)})]
    (remembered, warm_times), (fresh, cold_times) = (staged(client, plan, target) for client in (warm, cold))
    return Drag(
        cold=cold_times,
        warm=warm_times,
        again=staged(warm, plan, target)[1],
        nearby=staged(cold, Floor(rooms, name=plan.name, height=plan.height), target)[1],
        differs=remembered.moves != fresh.moves and not (remembered.timed_out or fresh.timed_out),
    )


def warmth(floors, drags):
    """Drag one wall of a floor that a service has solved, and ask that service and one that remembers nothing."""
    floors = [floor for floor in floors if len(floor.rooms) <= SLIDER and partitions(floor)]
    print(f"\nOne wall dragged by 7 mm, {drags} times on each of {len(floors)} floors of up to {SLIDER} rooms")
    columns, rows, ratios, differing = [*STAGES, "wire", "whole"], [], {}, 0
    with service(forget=False) as (_, warm, _), service(forget=True) as (_, cold, _):
        for name, target in TARGETS.items():
            found = []
            for floor in floors:
                walls = partitions(floor)
                found += [drag(warm, cold, floor, walls[n * len(walls) // drags], target) for n in range(drags)]
            differing += sum(one.differs for one in found)
            for call in ("cold", "warm", "again", "nearby"):
                times = [getattr(one, call) for one in found]
                ratios[name, call] = statistics.median(t["whole"] / one.cold["whole"] for t, one in zip(times, found))
                medians = (f"{statistics.median(t[column] for t in times):.0f}" for column in columns)
                rows.append([name, call, *medians, f"{ratios[name, call]:.2f}"])
    table(["Fitting", "Call, median ms", *columns, "Median ratio to cold"], rows)
    print(f"{differing} warm answers differ from the cold ones")
    met = all(ratios[name, "warm"] <= MOST_WARM for name in TARGETS) and not differing
    return verdict(met, "the same answer in at most a third of the time")


def pairs_of_rooms(floors):
    """Small floors, each of two rooms that share a wall, with that wall."""
    for floor in (floor for floor in floors if len(floor.rooms) <= SLIDER):
        for wall in partitions(floor)[:4]:
            pair = Floor([floor.rooms[side[0][0]] for side in (wall.left, wall.right)], name=floor.name)
            if sum(len(ring) for room in pair.rooms for ring in room.rings) <= 12:
                yield from ((pair, own) for own in partitions(pair)[:1])


def endurance(floors, calls):
    """Drag the walls of small floors. No question is asked twice, and the solver remembers what it can.

    Of every fifty calls one optimises for materials, one counts them, sixteen optimise for a module and the rest check.
    """
    walls = list(pairs_of_rooms(floors))
    kinds = [("optimise", "uk-house"), ("takeoff", "uk-house"), *[("optimise", "module 300")] * 16]
    kinds += [("check", "module 300")] * 32
    print(f"\n{calls} different calls in a row on {len(walls)} pairs of rooms, by our client and a stock Proxy in turn")
    samples = {}
    with service(forget=False) as (process, client, proxy):
        for count, (floor, wall) in zip(range(1, calls + 1), itertools.cycle(walls)):
            call, target = kinds[(count + count // len(walls)) % len(kinds)]
            plan = dragged(floor, wall, 60 * math.sin(count))
            options = {"pieces": False} if call == "takeoff" else {}
            found = getattr((client, proxy)[count % 2], call)(plan, **TARGETS[target], **options)
            if call == "optimise" and found.saving < 0:
                sys.exit(f"Call {count} made {floor.name} worse.")
            if count % SAMPLED == 0 or count == calls:
                samples[count] = (process.num_threads(), round(process.memory_info().rss / 1e6, 1))
            if count % max(calls // 10, 1) == 0:
                print(f"{count} calls: {samples.get(count)}", file=sys.stderr)
    shown = [count for count in samples if count in (SAMPLED, 1000, calls) or count % max(calls // 10, 1) == 0]
    table(["After call", "Threads", "Memory MB"], [[count, *samples[count]] for count in shown])
    threads, sizes = zip(*samples.values())
    half = len(sizes) // 2
    growth = max(sizes[half:]) / max(sizes[: half or 1]) - 1
    print(f"At most {max(threads)} threads. The peak of the second half is {growth:+.1%} on that of the first")
    level = max(threads[half:]) <= max(threads[: half or 1]) and growth <= MOST_GROWTH
    return verdict(level, f"level threads, and memory within {MOST_GROWTH:.0%}")


def verdict(met, target):
    print(f"{'Met' if met else 'MISSED'}: {target}")
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="a folder of floor JSON files")
    parser.add_argument("--repeats", type=int, default=5, help="timed calls for each floor; 0 to leave them out")
    parser.add_argument("--calls", type=int, default=100_000, help="calls in the long run; 0 to leave it out")
    parser.add_argument("--drags", type=int, default=3, help="dragged walls for each floor; 0 to leave them out")
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy Linux machine")
    given = parser.parse_args()
    floors = list(load_floors(given.folder).values())
    parts = ((overhead, given.repeats), (warmth, given.drags), (endurance, given.calls))
    met = [part(floors, count) for part, count in parts if count > 0]
    return 0 if all(met) else 1


def serve_forgetfully():
    from compas_offcut.rpc.__main__ import main as serve

    api.optimise = forgetful(api.optimise)
    sys.argv.remove("--serve")
    serve()


if __name__ == "__main__":
    sys.exit(serve_forgetfully() if "--serve" in sys.argv else main())
