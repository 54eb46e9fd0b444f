"""Count a floor as it stands."""

from __future__ import annotations

from importlib import import_module

from compas_offcut.methods.fit import Count, Fit
from compas_offcut.methods.job import Job
from compas_offcut.methods.module_fit import ModuleFit
from compas_offcut.model import Check, Floor, SizeFit
from compas_offcut.plan.built import built
from compas_offcut.plan.completing import notes_of
from compas_offcut.plan.defects import find_defects
from compas_offcut.plan.faces import Faces


def load_fit(job: Job) -> None:
    """Load the code that a job counts with, so that a first call does not spend its time limit on that."""
    import_module("numpy.ma")  # which `numpy.unique` would load at its first use
    if job.materials is not None:
        import_module("compas_offcut.methods.material_fit")


def make_fit(floor: Floor, faces: Faces, job: Job) -> Fit:
    """The job's module or materials, on this floor."""
    if job.materials is not None:
        from compas_offcut.methods.material_fit import MaterialFit

        return MaterialFit(floor, faces, job.materials)
    assert job.module is not None
    return ModuleFit(floor, faces, job.module)


def count(floor: Floor, job: Job, original: Floor | None = None) -> Count:
    """Count a floor. With the `original` that it was moved from, the faces of that one are counted."""
    original = original or floor
    return make_fit(original, built(original).faces, job).count(floor)


def check_floor(floor: Floor, job: Job) -> Check:
    """How coordinated a floor is: its faces, and for materials its openings, piers and heights too."""
    faces = built(floor).faces
    counted = make_fit(floor, faces, job).count(floor)
    warnings, notes = [*floor.warnings, *find_defects(floor, faces).warnings(floor)], notes_of(floor)
    sizes: list[SizeFit] = []
    if job.materials is not None:
        from compas_offcut.takeoffs.assumptions import assumptions, doubts
        from compas_offcut.takeoffs.sizes import other_sizes
        from compas_offcut.takeoffs.surfaces import Surfaces

        surfaces = Surfaces(floor, faces, job.materials)
        sizes = _by_first_material(other_sizes(surfaces))
        warnings, notes = warnings + doubts(surfaces), assumptions(surfaces) + notes
    return Check(
        floor, counted.figures, counted.faces, job.module, job.materials, dict.fromkeys(warnings), sizes, notes
    )


def _by_first_material(sizes: list[SizeFit]) -> list[SizeFit]:
    """Like a face, a height or an opening is judged by the first material that it has."""
    judge: dict[tuple[int, int], str] = {}
    subjects = [(size.opening, size.room if size.kind == "height" else -1) for size in sizes]
    return [size for size, on in zip(sizes, subjects) if judge.setdefault(on, size.material) == size.material]
