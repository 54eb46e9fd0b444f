"""The example definitions. Each holds its own geometry."""

from __future__ import annotations

from compas_offcut.delivery import samples
from compas_offcut.delivery.definitions import Canvas
from compas_offcut.delivery.user_objects import read_components
from compas_offcut.model.catalogue import SPECIFICATIONS

CHECK, OPTIMISE, NAME = "offcut_check.ghx", "offcut_optimise.ghx", "offcut_example.ghx"
SAMPLE_CODE = samples.ROOMS_CODE

_ABOUT_CHECK = """How well does a plan suit its materials? Faces that fit are blue, and the others orange.
Walls shows what is taken to be built, and Order what to buy for the plan as it is drawn.
To use your own plan, wire a Curve parameter into the rooms of Floor, and unwire its names and openings."""

_ABOUT_OPTIMISE = """Floor finds the rooms between wall solids. Accept keeps the best groups of moves.
To edit the model: turn on Draw, which puts the sample into the Rhino document, and then Apply moves.
One Undo in Rhino takes it back. To use your own plan, wire a Geometry parameter into the walls of Floor."""

_ABOUT = """Drag the sliders and watch the walls and the waste. Faces that fit are blue, and the others orange.
To use your own plan, wire a Curve parameter into the rooms of Floor, and unwire its names and openings.
Only the first Preview is on: turn on another with a right click. Sliders are millimetres in any document."""


def definitions() -> dict[str, bytes]:
    """The contents of each .ghx file, by its name."""
    return {CHECK: _check(), OPTIMISE: _optimise(), NAME: definition()}


def _check() -> bytes:
    part, canvas = read_components(), Canvas(CHECK, "Check a plan against its materials.")
    panel, script = canvas.panel, canvas.script
    panel((20, 20), (760, 70), _ABOUT_CHECK)

    flat = script((20, 120), samples.ROOMS)
    floor = script((300, 120), part["Floor"], rooms=flat["rooms"], names=flat["names"], openings=flat["doors"])["floor"]
    preset = canvas.value_list((20, 400), "specification", list(SPECIFICATIONS))
    fit = script((300, 340), part["Materials"], specification=preset)["fit"]

    checked = script((600, 120), part["Check"], floor=floor, fit=fit)
    script((860, 120), part["Preview"], True, item=checked["check"])
    panel((860, 220), (560, 160), name="Sizes that do not fit", source=checked["sizes"])
    panel((860, 400), (200, 140), name="Uses", source=script((600, 400), part["Walls"], floor=floor)["uses"])
    counted = script((600, 620), part["Takeoff"], floor=floor, fit=fit, draw=canvas.toggle((300, 660), "Pieces"))
    ordered = script((860, 620), part["Order"], items=counted["takeoff"])
    panel((1100, 620), (560, 200), name="To order", source=ordered["summary"])
    return canvas.finish()


def _optimise() -> bytes:
    part, canvas = read_components(), Canvas(OPTIMISE, "Optimise for materials, accept the moves and apply them.")
    panel, script, toggle = canvas.panel, canvas.script, canvas.toggle
    panel((20, 20), (800, 70), _ABOUT_OPTIMISE)

    flat = script((200, 120), samples.WALLS, True, draw=toggle((20, 140), "Draw"))
    floor = script((420, 120), part["Floor"], walls=flat["walls"], labels=flat["points"], names=flat["names"])["floor"]
    preset = canvas.value_list((160, 400), "specification", list(SPECIFICATIONS))
    fit = script((420, 340), part["Materials"], specification=preset)["fit"]
    free = script((420, 540), part["Adjust"], adjust=panel((200, 540), (140, 40), "walls", "May change"))["rule"]
    editable = toggle((420, 700), "Editable", True)

    best = script((720, 120), part["Optimise"], floors=floor, fit=fit, rules=free, editable=editable)["result"]
    count = canvas.slider((660, 320), "Groups to keep", 0, 10, 10)
    kept = script((980, 120), part["Accept"], results=best, best=count)["result"]
    script((1220, 20), part["Preview"], True, item=kept)
    apart = script((1220, 120), part["DeconstructResult"], result=kept)
    panel((1480, 120), (560, 240), name="Moves", source=apart["summary"])
    panel((1480, 600), (560, 200), name="To order", source=script((1220, 600), part["Order"], items=kept)["summary"])
    applied = script((1220, 920), part["Apply"], results=kept, apply=toggle((980, 950), "Apply moves"))
    panel((1480, 920), (560, 100), name="Edited", source=applied["notes"])
    return canvas.finish()


def definition() -> bytes:
    """A flat under sliders: optimised for a module, explored, counted and baked."""
    part, canvas = read_components(), Canvas(NAME, "An example of the Offcut components.")
    slider, panel, script = canvas.slider, canvas.panel, canvas.script
    panel((20, 20), (760, 70), _ABOUT)

    width, depth = slider((20, 130), "Width", 8000, 8930, 12000), slider((20, 160), "Depth", 8400, 9240, 11000)
    flat = script((320, 120), samples.ROOMS, width=width, depth=depth)
    floor = script((560, 120), part["Floor"], rooms=flat["rooms"], names=flat["names"], openings=flat["doors"])["floor"]
    mm = panel((200, 340), (80, 40), "mm", "Unit")
    fit = script((560, 330), part["Module"], size=slider((20, 290), "Module", 100, 300, 1200), units=mm)["fit"]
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
    script((1860, 400), part["Bake"], items=kept, bake=canvas.toggle((1660, 460), "Bake"))

    step = slider((860, 570), "Alternative", 0, 1, 10)
    explored = script((1160, 590), part["Explore"], floor=floor, fit=fit, rules=rules, step=step)
    script((1400, 590), part["Preview"], item=explored["result"])
    panel((1400, 670), (300, 180), name="Alternatives", source=explored["labels"])

    materials = script((860, 900), part["Materials"], tile=panel((660, 900), (140, 40), "600x600+3", "Tile"))["fit"]
    counted = script((1160, 900), part["Takeoff"], floor=kept, fit=materials)
    script((1400, 900), part["Preview"], item=counted["takeoff"])
    panel((1400, 1000), (460, 180), name="Tiles to buy", source=counted["by_room"])
    return canvas.finish()
