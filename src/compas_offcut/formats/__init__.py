"""Read and write floors. The extension picks the format, and each format's library loads only when it is needed.

A format is a module with ``read(path, layers, units, lock_layers)`` and, where it can be written,
``write(path, plans)``. One that holds walls also has an `editing` module.
"""

from compas_offcut.formats.extensions import READABLE
from compas_offcut.formats.reading import read
from compas_offcut.formats.writing import WRITABLE, check_output, companions, is_edited, output_extension, write

__all__ = ["READABLE", "WRITABLE", "check_output", "companions", "is_edited", "output_extension", "read", "write"]
