"""Copy a DWG file into a DXF file: ``python dwg_worker.py SOURCE TARGET``. Prints what could not be copied, as JSON.

ezdwg's own `to_dxf` guesses a block's members from their order in the file, mixes paper space into model space, and
drops the unit, base points, layer states and invisibility. So its entities are copied here, by their owners.
"""

from __future__ import annotations

import json
import sys
from collections import Counter
from typing import Any

_MODEL_SPACE, _PAPER_SPACE = 2, 1  # an entity's placement, where it names no owner
_NOT_NEEDED = ("ATTDEF", "DIMENSION", "VIEWPORT", "IMAGE", "RAY", "XLINE", "TOLERANCE", "OLEFRAME", "OLE2FRAME")
_UNDECODED = ("MULTILEADER", "MLEADER", "ACAD_PROXY_ENTITY", "AEC")
# The attributes that are copied as they are.
_PLAIN = {
    "LINE": "start end",
    "POINT": "location",
    "CIRCLE": "center radius extrusion",
    "ARC": "center radius start_angle end_angle extrusion",
    "TEXT": "text insert align_point halign valign height rotation extrusion",
    "ATTRIB": "text tag insert align_point halign valign height rotation extrusion",
    "MTEXT": "insert char_height attachment_point rotation extrusion",
    "INSERT": "insert xscale yscale zscale rotation extrusion",
    "MINSERT": "insert xscale yscale zscale rotation column_count row_count column_spacing row_spacing",
    "LWPOLYLINE": "const_width elevation extrusion",
    "POLYLINE_2D": "elevation extrusion",
    "HATCH": "extrusion",
    "SOLID": "extrusion",
    "TRACE": "extrusion",
}


def copy(source: str, target: str) -> dict[str, int]:
    """Copy the model space and the blocks, and count by kind what was left out."""
    import ezdwg
    import ezdxf

    drawing, document = ezdwg.read(source), ezdxf.new("R2010")
    header = drawing.header_variables()
    document.header["$INSUNITS"], document.header["$LUNITS"] = header.get("insunits") or 0, header.get("lunits") or 2
    layers = _layers(drawing, document)
    spaces = _spaces(ezdwg.raw.decode_write_blocks(source), document)
    placed = {row[0]: spaces.get(row[2]) for row in ezdwg.raw.decode_insert_write_properties(source)}
    kinds = (row[4] for row in ezdwg.raw.list_object_headers_with_type(source) if row[5].upper() in ("E", "ENTITY"))
    skipped = Counter(kind for kind in kinds if kind.startswith(_UNDECODED))
    inserts: dict[Any, Any] = {}
    # An attribute needs its instance to be there first.
    for entity in sorted(drawing.entities().query(), key=lambda one: (one.dxftype == "ATTRIB", one.handle)):
        kind, own = entity.dxftype, entity.dxf
        mode, owner = drawing.entity_placement(entity.handle) or (_MODEL_SPACE, None)
        space = document.modelspace() if mode == _MODEL_SPACE else (inserts if kind == "ATTRIB" else spaces).get(owner)
        if space is None or mode == _PAPER_SPACE or kind in _NOT_NEEDED:
            continue
        settings = {key: own[key] for key in _PLAIN.get(kind, "").split() if own.get(key) is not None}
        settings.update(layer=layers.get(own.get("layer_handle"), "0"), invisible=int(bool(own.get("invisible"))))
        block = placed.get(entity.handle)
        try:
            made = _add(space, kind, own if block is None else {**own, "name": block.name}, settings)
        except (ezdxf.DXFError, LookupError, TypeError, ValueError):
            made = None
        if made is None:
            skipped[kind] += 1
        elif kind in ("INSERT", "MINSERT"):
            inserts[entity.handle] = made
    document.saveas(target)
    return dict(skipped)


def _usable(name: str) -> str:
    """A name that ezdxf accepts. The layer of an external reference takes the form of a bound one."""
    return "".join("_" if letter in '<>/\\":;?*=`' else letter for letter in name.replace("|", "$0$")) or "_"


def _layers(drawing: Any, document: Any) -> dict[int, str]:
    names = {}
    for name, state in drawing.layers().items():
        name = names[state["handle"]] = _usable(name)
        layer = document.layers.get(name) if name in document.layers else document.layers.add(name)
        if state.get("frozen"):
            layer.freeze()
        if state.get("off"):
            layer.off()
    return names


def _spaces(blocks: list[dict[str, Any]], document: Any) -> dict[Any, Any]:
    """Model space and each block, by the handle that its members name as their owner."""
    spaces = {}
    for block in blocks:
        name = block["name"]
        if name.lower() == "*model_space":
            spaces[block["handle"]] = document.modelspace()
        elif not name.lower().startswith("*paper_space"):
            name = _usable(name)
            name = f"{name} {block['handle']:X}" if name in document.blocks else name  # anonymous ones share a name
            spaces[block["handle"]] = document.blocks.new(name, block["base_point"])
    return spaces


def _add(space: Any, kind: str, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    """Add one entity, or return None for a kind that cannot be copied."""
    points, closed = own.get("points", []), bool(own.get("closed"))
    if kind in ("LINE", "POINT", "CIRCLE", "ARC", "TEXT"):
        return space.new_entity(kind, settings)
    if kind == "ATTRIB":
        flags = own.get("attribute_flags", 0)
        return space.add_attrib(own["tag"], own["text"], own["insert"], {**settings, "flags": flags})
    if kind == "MTEXT":
        return space.add_mtext(own.get("raw_text") or own["text"], settings)
    if kind in ("INSERT", "MINSERT"):
        return space.add_blockref(_usable(own["name"]), own["insert"], settings)
    if kind in ("LWPOLYLINE", "POLYLINE_2D"):
        bulges, widths = own.get("bulges") or [0] * len(points), own.get("widths") or [(0, 0)] * len(points)
        vertices = [(x, y, *width, bulge) for (x, y, _), width, bulge in zip(points, widths, bulges)]
        return space.add_lwpolyline(vertices, "xyseb", close=closed, dxfattribs=settings)
    if kind in ("POLYLINE_3D", "SPLINE"):  # ezdwg gives a spline's points along it
        return _spline(space, own, settings) or space.add_polyline3d(points, close=closed, dxfattribs=settings)
    if kind == "ELLIPSE":
        shape = (own[key] for key in ("center", "major_axis", "axis_ratio", "start_angle", "end_angle"))
        return space.add_ellipse(*shape, dxfattribs={**settings, "extrusion": own["extrusion"]})
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return space.new_entity(kind, {**settings, **{f"vtx{n}": point for n, point in enumerate(points[:4])}})
    if kind == "LEADER":
        return space.add_leader(points, dxfattribs=settings)
    if kind == "HATCH":
        hatch = space.add_hatch(dxfattribs={**settings, "elevation": (0, 0, own["elevation"])})
        for path in own["paths"]:
            hatch.paths.add_polyline_path([point[:2] for point in path["points"]])
        return hatch
    if kind == "MLINE":  # in the standard style, of two lines one unit apart, since its own is not decoded
        spacing = {"scale_factor": own["scale"], "justification": own["justification"]}
        return space.add_mline(points, close=closed, dxfattribs={**settings, **spacing}) if own["scale"] != 1 else None
    return None


def _spline(space: Any, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    if own.get("control_points") and own.get("knots"):
        spline = space.add_spline(degree=own["degree"], dxfattribs=settings)
        spline.control_points, spline.knots = own["control_points"], own["knots"]
        spline.weights = own["weights"] if own.get("rational") else []
        return spline
    return space.add_spline(own["fit_points"], dxfattribs=settings) if own.get("fit_points") else None


if __name__ == "__main__":
    print(json.dumps(copy(*sys.argv[1:3])))
