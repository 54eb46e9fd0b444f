"""The example definition: a small flat under sliders, optimised, explored, counted and baked."""

from __future__ import annotations

from uuid import UUID

from compas_offcut.delivery.definitions import Canvas
from compas_offcut.delivery.user_objects import Component, Port, read_components

NAME = "offcut_example.ghx"

_ABOUT = """Drag the sliders and watch the walls and the waste. Faces that fit are blue, and the others orange.
To use your own plan, wire a Curve parameter into the rooms of Floor, and unwire its names and openings.
Only the first Preview is on: turn on another with a right click. Sliders are millimetres in any document."""

SAMPLE_CODE = '''"""A flat of six rooms, with partitions 100 thick. Sizes are millimetres in any document."""

import Grasshopper
import Rhino
from Rhino import Geometry as rg


class SampleFlat(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, width: float, depth: float):
        scale = Rhino.RhinoMath.UnitScale(Rhino.UnitSystem.Millimeters, Rhino.RhinoDoc.ActiveDoc.ModelUnitSystem)

        def point(x, y):
            return rg.Point3d(x * scale, y * scale, 0.0)

        def room(left, bottom, right, top):
            plane = rg.Plane(point(left, bottom), point(right, bottom), point(left, top))
            return rg.Rectangle3d(plane, (right - left) * scale, (top - bottom) * scale)

        rooms = {
            "Living": room(0, 0, 5160, 3950),
            "Kitchen": room(5260, 0, width, 3950),
            "Hall": room(0, 4050, width, 5490),
            "Main bedroom": room(0, 5590, 3670, depth),
            "Bathroom": room(3770, 5590, 5830, depth),
            "Bedroom 2": room(5930, 5590, width, depth),
        }
        hinges = [(3800, 4000), (5700, 4000), (2400, 5540), (4350, 5540), (6300, 5540)]
        doors = [rg.Line(point(x, y), point(x + 835, y)) for x, y in hinges]
        return list(rooms.values()), list(rooms), doors
'''
_SAMPLE = Component(
    "Sample flat",
    "Sample flat",
    "A flat of six rooms to try the components on.",
    UUID(int=0),
    SAMPLE_CODE,
    [Port(side, f"The {side} of the flat in millimetres.", hint="float") for side in ("width", "depth")],
    [Port("rooms", "The rooms."), Port("names", "The name of each room."), Port("doors", "The doors as lines.")],
)


def definition() -> bytes:
    """The contents of the example's .ghx file."""
    part, canvas = read_components(), Canvas(NAME, "An example of the Offcut components.")
    slider, panel, script = canvas.slider, canvas.panel, canvas.script
    panel((20, 20), (760, 70), _ABOUT)

    width, depth = slider((20, 130), "Width", 8000, 8930, 12000), slider((20, 160), "Depth", 8400, 9240, 11000)
    flat = script((320, 120), _SAMPLE, width=width, depth=depth)
    floor = script((560, 120), part["Floor"], rooms=flat["rooms"], names=flat["names"], openings=flat["doors"])["floor"]
    mm = panel((200, 340), (80, 40), "mm", "Unit")
    fit = script((560, 290), part["Module"], size=slider((20, 290), "Module", 100, 300, 1200), units=mm)["fit"]
    shift, loss = slider((20, 410), "Largest shift", 0, 100, 200), slider((20, 440), "Area loss %", 0, 5, 10)
    rules = script((500, 400), part["Rules"], max_shift=shift, max_area_loss=loss, units=mm)["rules"]

    best = script((860, 120), part["Optimise"], floors=floor, fit=fit, rules=rules)["result"]
    count = slider((860, 320), "Groups to keep", 0, 10, 10)
    kept = script((1160, 120), part["Accept"], results=best, best=count)["result"]
    script((1400, 20), part["Preview"], True, item=kept)
    panel(
        (1660, 120),
        (460, 240),
        name="Result",
        source=script((1400, 120), part["DeconstructResult"], result=kept)["summary"],
    )
    script((1660, 400), part["Bake"], items=kept, bake=canvas.toggle((1400, 510), "Bake"))

    step = slider((860, 570), "Alternative", 0, 1, 10)
    explored = script((1160, 570), part["Explore"], floor=floor, fit=fit, rules=rules, step=step)
    script((1400, 570), part["Preview"], item=explored["result"])
    panel((1400, 670), (300, 180), name="Alternatives", source=explored["labels"])

    materials = script((860, 900), part["Materials"], tile=panel((660, 900), (140, 40), "600x600+3", "Tile"))["fit"]
    counted = script((1160, 900), part["Takeoff"], floor=kept, fit=materials)
    script((1400, 900), part["Preview"], item=counted["takeoff"])
    panel((1400, 1000), (460, 180), name="Tiles to buy", source=counted["by_room"])
    return canvas.finish()


def definitions() -> dict[str, bytes]:
    return {NAME: definition()}
