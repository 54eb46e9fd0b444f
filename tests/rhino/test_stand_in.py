"""The stand-in may leave things out, but it may not make any up."""

import ast
import re
from pathlib import Path

import pytest

STAND_IN = Path(__file__).parent / "stand_in"


@pytest.mark.parametrize("library", ["Rhino", "Grasshopper"])
def test_every_member_and_signature_is_in_the_typed_stubs(kit, library):
    real, bases = {}, {}
    for path in (kit / "stubs" / library).rglob("*.pyi"):
        text = path.read_text(encoding="utf-8")
        for name, base, body in re.findall(r"(?m)^class (\w+)\(?(\w*).*\n((?:(?:    .*)?\n)*)", text):
            real[name], bases[name] = real.get(name, "") + body, base or bases.get(name)
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in (STAND_IN / library).rglob("*.py")]
    classes = [node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]

    def stub(name):
        return real[name] + (stub(bases[name]) if bases[name] in real else "")

    wrong = [(kind.name, name) for kind in classes for name, form in members(kind) if not form(stub(kind.name))]
    assert len(classes) > 5 and wrong == []


def members(kind):
    """The name of each public member of a class, with a test for it on the text of the class's stub."""
    for node in ast.walk(kind):
        if isinstance(node, ast.FunctionDef) and node.name[0] != "_":
            arguments = ", ".join(rf"{arg.arg}(: [\w\[\].]+)?" for arg in node.args.args)
            yield node.name, re.compile(rf"def {node.name}\({arguments}\)|    {node.name}: ").search
        elif isinstance(node, (ast.Attribute, ast.Name)) and isinstance(node.ctx, ast.Store):
            name = ast.unparse(node).removeprefix("self.")
            if name[0].isupper():
                yield name, re.compile(rf"def {name}\(self\)|    {name}: ").search
