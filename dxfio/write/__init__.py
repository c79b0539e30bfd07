"""Figures into DXF: as a new file, or as layers spliced into the user's own."""

from dxfio.write.new import new_dxf
from dxfio.write.splice import add_layers

__all__ = ["add_layers", "new_dxf"]
