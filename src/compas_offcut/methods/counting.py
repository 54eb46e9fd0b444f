"""Count a floor as it stands."""

from __future__ import annotations

from compas_offcut.methods.fit import Count, Fit
from compas_offcut.methods.job import Job
from compas_offcut.methods.module_fit import ModuleFit
from compas_offcut.model import Check, Floor
from compas_offcut.plan.defects import find_defects
from compas_offcut.plan.faces import Faces, find_faces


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
    return make_fit(original, find_faces(original), job).count(floor)


def check_floor(floor: Floor, job: Job) -> Check:
    """How coordinated a floor is."""
    faces = find_faces(floor)
    counted = make_fit(floor, faces, job).count(floor)
    warnings = dict.fromkeys([*floor.warnings, *find_defects(floor, faces).warnings(floor)])
    return Check(floor, counted.figures, counted.faces, job.module, job.materials, warnings)
