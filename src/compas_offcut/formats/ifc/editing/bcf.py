"""The changes to a model as BCF 2.1: one topic for each move, with a view from above of the objects that it changes."""

from __future__ import annotations

import re
import uuid
import zipfile
from collections.abc import Sequence
from datetime import datetime, timezone
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely

from compas_offcut.errors import InputError
from compas_offcut.formats.editing import Change
from compas_offcut.formats.editing.leaving import Left
from compas_offcut.model import Move
from compas_offcut.model.walls import THICKEST_WALL

AUTHOR = "compas_offcut"  # also the comment of the archive, by which an earlier one is known

_CUT = 1200.0  # mm above the floor at which a view cuts the model
_GUID = re.compile(r"[0-9A-Za-z_$]{22}")


def check_replaceable(path: Path) -> None:
    """Refuse to replace a file that holds somebody's own topics."""
    if path.is_file():
        try:
            with zipfile.ZipFile(path) as archive:
                if archive.comment == AUTHOR.encode():
                    return
        except zipfile.BadZipFile:
            pass
        raise InputError(f"The changes go to {path.name}, and another program's file has that name. Choose another.")


def write(path: Path, model: str, changes: Sequence[Change], floors: Sequence[dict[str, Any]], project: str) -> int:
    """Write the topics for the model of this name, and return how many there are."""
    count = 0
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = AUTHOR.encode()
        version = Element("Version", VersionId="2.1")
        _add(version, DetailedVersion="2.1")
        archive.writestr("bcf.version", _xml(version))
        for change, floor in zip(changes, floors):
            for move in (move for move in change.moves if move.kind != "stock"):
                count += 1
                ids, left, box = _about(change, move, floor)
                title = f"{change.before.name}, move {move.number}: {move.text or _title(change, move)}"
                topic = uuid.uuid5(uuid.NAMESPACE_OID, f"{project} {title} {move.vector} {count}")
                view = uuid.uuid5(topic, "view")
                markup = _markup(model, project, topic, view, count, title, _description(move, left))
                archive.writestr(f"{topic}/markup.bcf", _xml(markup))
                viewpoint = _viewpoint(view, ids, [one.id for one in left], box, floor["level"])
                archive.writestr(f"{topic}/viewpoint.bcfv", _xml(viewpoint))
    return count


def _about(change: Change, move: Move, floor: dict[str, Any]) -> tuple[list[str], list[Left], Sequence[float]]:
    """The objects that a move changes, those that it leaves, and the bounds of the place."""
    rooms, openings = change.before.rooms, [change.before.openings[place] for place in move.openings]
    if move.kind == "wall":
        line = shapely.LineString([move.start, move.end])
        zone = line.buffer(THICKEST_WALL / 2)
        ids = [guid for guid, outline in floor["edited"] if shapely.MultiPoint(outline).convex_hull.intersects(zone)]
        left = [Left(*row) for row in floor["left"]]
        return ids, [one for one in left if zone.buffer(10).intersects(shapely.Point(one.place))], line.bounds
    things: Sequence[Any] = openings or [rooms[place] for place in move.rooms] or rooms
    points = [point for one in things for point in ((one.start, one.end) if openings else one.polygon)]
    return [one.id for one in things if one.id], [], shapely.MultiPoint(points).bounds


def _title(change: Change, move: Move) -> str:
    rooms = ", ".join(change.before.rooms[place].name for place in move.rooms)
    return f"the wall of {rooms} moves {move.distance:.0f} mm"


def _description(move: Move, left: Sequence[Left]) -> str:
    lines = [f"Moved by {move.vector[0]:+.1f} mm in x and {move.vector[1]:+.1f} mm in y."] if any(move.vector) else []
    lines += [f"{text[0].upper()}{text[1:]}" for text in (move.reason, move.assumed) if text]
    lines += [f"Left in place{', and now in the wall' * one.struck}: {one.label} ({one.id})" for one in left]
    return "\n".join(lines)


def _markup(
    model: str, project: str, topic: uuid.UUID, view: uuid.UUID, index: int, title: str, description: str
) -> Element:
    markup = Element("Markup")
    named = {"IfcProject": project} if _GUID.fullmatch(str(project)) else {}
    _add(SubElement(SubElement(markup, "Header"), "File", named), Filename=model)
    now = datetime.now(timezone.utc).isoformat(timespec="seconds")
    own = SubElement(markup, "Topic", Guid=str(topic), TopicType="Request", TopicStatus="Open")
    _add(own, Title=title, Index=index, CreationDate=now, CreationAuthor=AUTHOR, Description=description)
    _add(SubElement(markup, "Viewpoints", Guid=str(view)), Viewpoint="viewpoint.bcfv")
    return markup


def _viewpoint(view: uuid.UUID, ids: Sequence[str], left: Sequence[str], box: Sequence[float], level: float) -> Element:
    """BCF measures in metres. What changed is selected, and what was left is red."""
    root = Element("VisualizationInfo", Guid=str(view))
    components = SubElement(root, "Components")
    ids, left = ([guid for guid in dict.fromkeys(own) if _GUID.fullmatch(guid)] for own in (ids, left))
    if ids:
        SubElement(components, "Selection").extend([Element("Component", IfcGuid=guid) for guid in ids])
    SubElement(components, "Visibility", DefaultVisibility="true")
    if left:
        red = SubElement(SubElement(components, "Coloring"), "Color", Color="D73C28")
        red.extend([Element("Component", IfcGuid=guid) for guid in left])
    x, y, z = (box[0] + box[2]) / 2000, (box[1] + box[3]) / 2000, (level + _CUT) / 1000
    camera = SubElement(root, "OrthogonalCamera")
    _vectors(camera, CameraViewPoint=(x, y, z + 1), CameraDirection=(0, 0, -1), CameraUpVector=(0, 1, 0))
    _add(camera, ViewToWorldScale=round(max(box[2] - box[0], box[3] - box[1]) / 1000 + 3, 3))
    plane = SubElement(SubElement(root, "ClippingPlanes"), "ClippingPlane")
    _vectors(plane, Location=(x, y, z), Direction=(0, 0, 1))
    return root


def _vectors(parent: Element, **vectors: Sequence[float]) -> None:
    for name, vector in vectors.items():
        _add(SubElement(parent, name), **{axis: round(value, 4) for axis, value in zip("XYZ", vector)})


def _add(parent: Element, **children: Any) -> None:
    for name, value in children.items():
        SubElement(parent, name).text = re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", str(value))


def _xml(root: Element) -> bytes:
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))
