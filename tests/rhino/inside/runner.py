"""Plays Rhino's Python: runs the checks in this folder, one for each line of its input, and answers in JSON.

Its arguments are the file of the archive module, then the folders for its path.
"""

import importlib
import json
import os
import sys
import tempfile
import traceback
import types

sys.path[:0] = sys.argv[2:]
home = os.getcwd()

# Grasshopper reads its files before any script has found our package, so this loads without it.
archive = sys.modules["archive"] = types.ModuleType("archive")
with open(sys.argv[1], encoding="utf-8") as file:
    exec(file.read().replace("from compas_offcut.errors import InputError", "InputError = ValueError"), vars(archive))

for line in sys.stdin:
    module, name = line.split()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            canvas = importlib.import_module("canvas")
            canvas.close_definitions()
            canvas.new_document()
            getattr(importlib.import_module(module), name)()
            failure = ""
        except Exception as error:
            where = [frame for frame, _ in traceback.walk_tb(error.__traceback__)][-1]
            failure = traceback.format_exc() + "".join(
                f"\n{k} = {v!r:.600}" for k, v in where.f_locals.items() if k[0] != "_"
            )
        os.chdir(home)
    print(json.dumps(failure), flush=True)
