"""Copy a DWG file into DXF: ``python dwg_worker.py SOURCE SCRATCH_FOLDER``.

Prints a line of JSON on what was left out, then the DXF.

ezdwg's own `to_dxf` guesses a block's members from their order in the file, mixes paper space into model space, and
drops the unit, base points, layer states and invisibility. So its entities are copied here, by their owners.
"""

from __future__ import annotations

import io
import json
import math
import os
import runpy
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

_MODEL_SPACE, _PAPER_SPACE = 2, 1  # an entity's placement, where it names no owner
_NO_PLAN = ("ATTDEF", "DIMENSION", "VIEWPORT", "IMAGE", "RAY", "XLINE", "TOLERANCE", "OLEFRAME", "OLE2FRAME")
_UNDECODED = ("MULTILEADER", "MLEADER", "ACDB_MLEADER", "ACAD_PROXY_ENTITY", "AEC")
_STRUCTURE = ("BLOCK", "ENDBLK", "SEQEND", "VERTEX")  # these are parts of other entities
_TEXT = "text insert align_point halign valign height rotation extrusion width oblique text_generation_flag"
# The attributes that are copied as they are.
_COMMON = "linetype lineweight true_color "
_PLAIN = {
    "LINE": "start end thickness",
    "POINT": "location",
    "CIRCLE": "center radius extrusion thickness",
    "ARC": "center radius start_angle end_angle extrusion thickness",
    "RAY": "start unit_vector",
    "XLINE": "start unit_vector",
    "TEXT": _TEXT,
    "ATTRIB": f"{_TEXT} tag",
    "ATTDEF": f"{_TEXT} tag prompt",
    "MTEXT": "insert char_height attachment_point rotation extrusion line_spacing_style line_spacing_factor",
    "INSERT": "insert xscale yscale zscale rotation extrusion",
    "MINSERT": "insert xscale yscale zscale rotation column_count row_count column_spacing row_spacing",
    "LWPOLYLINE": "const_width elevation extrusion thickness",
    "POLYLINE_2D": "elevation extrusion",
    "HATCH": "extrusion",
    "SOLID": "extrusion",
    "TRACE": "extrusion",
    "VIEWPORT": "view_twist_angle",
    "DIMENSION": "defpoint defpoint2 defpoint3 defpoint4 defpoint5 text_midpoint angle oblique_angle text_rotation "
    "horizontal_direction attachment_point actual_measurement leader_length extrusion",
}
_DIMENSIONS = ("LINEAR", "ALIGNED", "ANG2LN", "DIAMETER", "RADIUS", "ANG3PT", "ORDINATE")  # in the order of DXF's types
# What the user misses, by the kind of an object or the word for a property that ezdwg does not hand over.
_MISSED = {
    "DIMENSION": "the settings of dimension styles other than their sizes",
    "DIMASSOC": "the links of dimensions to objects",
    "HATCH": "the links of hatches to their outlines, their gradients, and their arcs, which become short lines",
    "SORTENTSTABLE": "the draw order",
    "GROUP": "groups",
    "FIELD": "fields, which become plain text",
    "SPATIAL_FILTER": "the clipping of blocks",
    "ACAD_EVALUATION_GRAPH": "the parameters of dynamic blocks",
    "VIEW": "named views",
    "MLINE": "the styles of multilines",
    "complex": "the symbols in linetypes",
    "extended_data": "extended data",
    "xdata": "extended data",
    "transparency": "transparency",
}
_HANDLE_CODES = {5, 105, *range(320, 370), *range(390, 400), 480, 481, 1005}


class Copy:
    """The copy of one drawing.

    Attributes
    ----------
    unread
        By kind, the entities outside paper space that could not be copied and may be part of a plan.
    lost
        Words for everything that the copy lacks.
    has_header
        Whether the header, which states the unit, could be read.
    """

    def __init__(self, source: str) -> None:
        import ezdwg
        import ezdxf

        self._source, self._raw = source, ezdwg.raw
        self._drawing, self._document = ezdwg.read(source), ezdxf.new("R2010")
        self.unread: Counter[str] = Counter()
        self.lost: list[str] = []
        self._handles: dict[str, int] = {}  # the source's handle for each of the copy's entities
        self._objects = ezdwg.raw.list_object_headers_with_type(source)
        header = self._tried(self._drawing.header_variables, "the drawing's unit and other settings")
        self.has_header = bool(header)
        self._document.header["$INSUNITS"] = 0
        self._tried(lambda: self._copy_header(header), "the drawing's limits")
        self._tried(self._copy_linetypes, "linetypes")
        self._layers = self._copy_layers()
        self._styles = self._tried(self._copy_styles, "text styles")
        self._dimension_styles = self._tried(self._copy_sizes, "dimension styles")
        self._spaces = self._copy_spaces()
        self._copy_entities()

    def text(self) -> str:
        """The DXF file. Entities have the handles of the source, and all else has higher ones."""
        for loss in self.lost:
            self._document.header.custom_vars.append("Not copied from DWG", loss)
        stream = io.StringIO()
        self._document.write(stream)
        lines, highest = stream.getvalue().split("\n"), max(row[0] for row in self._objects)
        for at in range(1, len(lines), 2):
            if int(lines[at - 1]) in _HANDLE_CODES and lines[at] not in ("0", ""):
                lines[at] = f"{self._handles.get(lines[at]) or int(lines[at], 16) + highest:X}"
        return "\n".join(lines)

    def _tried(self, read: Callable[[], Any], what: str) -> Any:
        """Copy or read a table that a plan can do without. If it cannot be decoded, `what` is lost."""
        try:
            return read()
        except Exception:
            self.lost.append(what)
            return {}

    def _copy_header(self, header: dict[str, Any]) -> None:
        for name in ("insunits", "lunits", "luprec", "aunits", "auprec", "ltscale", "textsize", "limmin", "limmax"):
            if header.get(name):
                self._document.header[f"${name.upper()}"] = header[name]
        (left, bottom, _), (right, top, _) = header.get("extmin") or (0, 0, 0), header.get("extmax") or (0, 0, 0)
        if right > left and top > bottom:
            middle = (left + right) / 2, (bottom + top) / 2
            self._document.set_modelspace_vport(1.1 * max(right - left, top - bottom), middle)

    def _copy_linetypes(self) -> None:
        for name, own in self._drawing.linetypes().items():
            if _usable(name) not in self._document.linetypes:
                pattern = [own["pattern_length"], *own["dashes"]]
                self._document.linetypes.add(_usable(name), pattern, description=own["description"])

    def _copy_layers(self) -> dict[int, str]:
        names, layers = {}, self._document.layers
        for name, state in self._drawing.layers().items():
            name = names[state["handle"]] = _usable(name)
            layer = layers.get(name) if name in layers else layers.add(name)
            layer.color = state["color_index"] if 0 < (state.get("color_index") or 0) < 256 else 7
            layer.dxf.plot = int(state.get("plot") is not False)
            layer.update_dxf_attribs(self._common(state, _COMMON))
            for word, change in (("frozen", layer.freeze), ("off", layer.off), ("locked", layer.lock)):
                if state.get(word):
                    change()
        return names

    def _copy_styles(self) -> dict[int, str]:
        names, styles = {}, self._document.styles
        for own in self._raw.decode_write_tables(self._source):
            self._miss(word for word in ("complex", "extended_data") if own.get(word))
            if own["kind"] == "STYLE" and own["name"]:
                name = names[own["handle"]] = _usable(own["name"])
                style = styles.get(name) if name in styles else styles.new(name)
                style.update_dxf_attribs({key: own[key] for key in ("font", "bigfont", "height", "width")})
        return names

    def _copy_sizes(self) -> dict[int, str]:
        """The dimension styles, of which only three sizes are decoded."""
        names, styles = {}, self._document.dimstyles
        for name, own in self._drawing.dimstyles().items():
            name = names[own["handle"]] = _usable(name)
            style = styles.get(name) if name in styles else styles.new(name)
            style.update_dxf_attribs({key: own[key] for key in ("dimscale", "dimtxt", "dimasz") if own.get(key)})
            style.dxf.dimlfac, style.dxf.dimdec = 1.0, 0 if self._document.header["$INSUNITS"] == 4 else 3
        return names

    def _copy_spaces(self) -> dict[Any, Any]:
        """Model space, each sheet and each block, by the handle that its members name as their owner."""
        document = self._document
        spaces = self._tried(self._copy_sheets, "the names and paper sizes of sheets")
        for block in self._raw.decode_write_blocks(self._source):
            name, handle, base = block["name"], block["handle"], block["base_point"]
            if name.lower() == "*model_space":
                spaces[handle] = document.modelspace()
            elif name.lower().startswith("*paper_space"):
                spaces.setdefault(handle, document.layout())
            elif name.upper().startswith("*D"):
                spaces[handle] = document.blocks.new_anonymous_block("D", base)
            else:
                name = _usable(name)
                name = f"{name} {handle:X}" if name in document.blocks else name  # anonymous ones share a name
                spaces[handle] = document.blocks.new(name, base)
        return spaces

    def _copy_sheets(self) -> dict[Any, Any]:
        """The sheets. The one that was current takes the place of the sheet that a new document has."""
        layouts = self._document.layouts
        spaces: dict[Any, Any] = {}
        for name, own in sorted(self._drawing.layouts().items(), key=lambda item: not item[1]["active"]):
            if own["model"]:
                continue
            name = _usable(name)
            if not spaces and name not in layouts:
                layouts.rename(self._document.layout().name, name)
            sheet = spaces[own["block_record_handle"]] = layouts.get(name) if name in layouts else layouts.new(name)
            same = ("paper_width", "paper_height", "paper_size", "plot_rotation", "limmin", "limmax", "plot_type")
            settings = {key: own[key] for key in same if own.get(key) is not None}
            settings.update(zip(("left_margin", "bottom_margin", "right_margin", "top_margin"), own["margins"]))
            settings.update(zip(("scale_numerator", "scale_denominator"), own.get("plot_scale") or ()))
            settings.update(taborder=own["tab_order"], plot_paper_units=own["paper_units"])
            sheet.dxf_layout.update_dxf_attribs(settings)
        return spaces

    def _copy_entities(self) -> None:
        import ezdxf

        document, spaces = self._document, self._spaces
        placed = {row[0]: spaces.get(row[2]) for row in self._raw.decode_insert_write_properties(self._source)}
        kinds = {row[0]: row[4] for row in self._objects if row[5].upper() in ("E", "ENTITY")}
        self.unread.update(kind for kind in kinds.values() if kind.startswith(_UNDECODED))
        layouts = {_MODEL_SPACE: document.modelspace(), _PAPER_SPACE: document.active_layout()}
        inserts: dict[Any, Any] = {}
        # An attribute needs its instance to be there first.
        for entity in sorted(self._drawing.entities().query(), key=lambda one: (one.dxftype == "ATTRIB", one.handle)):
            kind, own = entity.dxftype, entity.dxf
            mode, owner = self._drawing.entity_placement(entity.handle) or (_MODEL_SPACE, None)
            space = inserts.get(owner) if kind == "ATTRIB" else layouts.get(mode, spaces.get(owner))
            if space is None:
                continue
            if entity.handle in placed and placed[entity.handle] is None:  # ezdwg would give it another block's name
                self.unread[kind] += 1
                continue
            block = placed.get(entity.handle) or spaces.get(own.get("anonymous_block_handle"))
            try:
                made = _add(space, kind, own if block is None else {**own, "name": block.name}, self._settings(entity))
            except (ezdxf.DXFError, LookupError, TypeError, ValueError):
                made = None
            if made is not None:
                self._handles[made.dxf.handle] = entity.handle
                kinds.pop(entity.handle, None)
                self._miss([kind])
                inserts.update({entity.handle: made} if kind in ("INSERT", "MINSERT") else {})
            elif kind not in _NO_PLAN and not getattr(space, "is_any_paperspace", False):
                self.unread[kind] += 1
        left = Counter(kind for kind in kinds.values() if not kind.startswith(_STRUCTURE))
        self.lost[:0] = [f"{count:,} {kind}" for kind, count in left.most_common()]
        self._miss(row[4] for row in self._objects if row[5].upper() not in ("E", "ENTITY"))
        properties = self._tried(lambda: self._raw.decode_write_property_losses(self._source), "extended data")
        self._miss(word for _, words in properties for word in words)

    def _miss(self, kinds: Any) -> None:
        self.lost += [word for word in dict.fromkeys(map(_MISSED.get, kinds)) if word and word not in self.lost]

    def _settings(self, entity: Any) -> dict[str, Any]:
        own = entity.dxf
        settings = self._common(own, _COMMON + _PLAIN.get(entity.dxftype, ""))
        settings.update(layer=self._layers.get(own.get("layer_handle"), "0"), invisible=int(bool(own.get("invisible"))))
        settings["ltscale"] = own.get("linetype_scale") or 1.0
        if own.get("color_index") in range(257):
            settings["color"] = own["color_index"]
        if entity.dxftype in ("TEXT", "MTEXT", "ATTRIB", "ATTDEF"):
            settings["style"] = self._styles.get(own.get("style_handle"), "Standard")
        if entity.dxftype == "DIMENSION":
            settings["dimstyle"] = self._dimension_styles.get(own.get("dimstyle_handle"), "Standard")
        return settings

    def _common(self, own: dict[str, Any], names: str) -> dict[str, Any]:
        settings = {key: own[key] for key in names.split() if own.get(key) is not None}
        linetype = _usable(settings.pop("linetype", ""))
        return {**settings, "linetype": linetype} if linetype in self._document.linetypes else settings


def _usable(name: str) -> str:
    """A name that ezdxf accepts. The layer of an external reference takes the form of a bound one."""
    return "".join("_" if letter in '<>/\\":;?*=`' else letter for letter in name.replace("|", "$0$")) or "_"


def _add(space: Any, kind: str, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    """Add one entity, or return None for a kind that cannot be copied."""
    points, closed = own.get("points", []), bool(own.get("closed"))
    if kind in ("LINE", "POINT", "CIRCLE", "ARC", "TEXT", "RAY", "XLINE"):
        return space.new_entity(kind, settings)
    if kind == "ATTRIB":
        flags = own.get("attribute_flags", 0)
        return space.add_attrib(own["tag"], own["text"], own["insert"], {**settings, "flags": flags})
    if kind == "ATTDEF":
        return space.new_entity(kind, {**settings, "flags": own.get("attribute_flags", 0)})
    if kind == "MTEXT":
        return space.add_mtext(own.get("raw_text") or own["text"], {**settings, "width": own.get("rect_width") or 0})
    if kind == "DIMENSION":
        return _dimension(space, own, settings)
    if kind == "VIEWPORT":  # some programs leave one in model space, where it shows nothing
        return _viewport(space, own, settings) if space.is_any_paperspace else None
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
        return _hatch(space, own, settings)
    if kind == "MLINE":  # in the standard style, of two lines one unit apart, since its own is not decoded
        spacing = {"scale_factor": own["scale"], "justification": own["justification"]}
        return space.add_mline(points, close=closed, dxfattribs={**settings, **spacing}) if own["scale"] != 1 else None
    return None


def _dimension(space: Any, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    """A dimension with the picture that its program drew. Its scale is worked out, since its style's is not decoded."""
    kind = _DIMENSIONS.index(own["dimtype"])
    flags = 32 | (0 if own.get("dim_flags", 1) & 1 else 128)  # it has a block of its own; its text was placed freely
    if own["dimtype"] == "ORDINATE":
        steps = [abs(end - start) for start, end in zip(own["defpoint2"], own["defpoint3"])]
        flags |= 64 * (steps[1] > steps[0])  # one that measures x has an upright leader
    made = space.new_entity(
        "DIMENSION", {**settings, "dimtype": kind | flags, "geometry": own["name"], "text": own.get("text") or "<>"}
    )
    if kind < 2 and (own.get("actual_measurement") or 0) > 0 and (length := made.get_measurement()):
        scale = own["actual_measurement"] / length
        if not math.isclose(scale, 1, rel_tol=1e-6):
            style = made.override()
            style.update({"dimlfac": float(f"{scale:.6g}"), "dimdec": 2})
            style.commit()
    return made


def _viewport(space: Any, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    """A window on a sheet. The first of a sheet is the sheet's own, which DXF numbers 1."""
    number = len(space.query("VIEWPORT")) + 1
    view = {"view_target_point": own["view_target"], "view_direction_vector": own["view_direction"]}
    settings = {**settings, **view, "flags": own["status_flags"]}
    size = own["width"], own["height"]
    made = space.add_viewport(own["center"], size, own["view_center"], own["view_height"], number, settings)
    made.dxf.id, made.frozen_layers = number, [_usable(name) for name in own.get("frozen_layers", ())]
    return made


def _hatch(space: Any, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    hatch = space.add_hatch(settings.get("color", 256), {**settings, "elevation": (0, 0, own["elevation"])})
    for path in own["paths"]:
        hatch.paths.add_polyline_path([point[:2] for point in path["points"]])
    if not own.get("solid_fill") and own.get("pattern_lines"):
        hatch.dxf.solid_fill, hatch.dxf.pattern_name = 0, own["pattern_name"] or "_USER"
        hatch.dxf.pattern_type = 1 if own["pattern_name"] else 2  # predefined, or custom
        lines = own["pattern_lines"]  # these are scaled and turned already
        hatch.set_pattern_definition([[line[key] for key in ("angle", "base", "offset", "dashes")] for line in lines])
        hatch.dxf.pattern_scale, hatch.dxf.pattern_angle = own["pattern_scale"] or 1.0, own["pattern_angle"]
    return hatch


def _spline(space: Any, own: dict[str, Any], settings: dict[str, Any]) -> Any:
    if own.get("control_points") and own.get("knots"):
        spline = space.add_spline(degree=own["degree"], dxfattribs=settings)
        spline.control_points, spline.knots = own["control_points"], own["knots"]
        spline.weights = own["weights"] if own.get("rational") else []
        return spline
    return space.add_spline(own["fit_points"], dxfattribs=settings) if own.get("fit_points") else None


if __name__ == "__main__":
    with open(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # so that nothing which a library prints gets into the answer
        # By its path, since importing the package would add half a second to every file.
        readable = runpy.run_path(str(Path(__file__).with_name("dwg_2007.py")))["readable"]
        copy = Copy(str(readable(Path(sys.argv[1]), Path(sys.argv[2]))))
        answer.write(json.dumps({"unread": copy.unread, "has_header": copy.has_header}).encode() + b"\n")
        answer.write(copy.text().encode(errors="replace"))
