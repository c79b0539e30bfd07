"""From a sheet to its services. `pipeline.py` lists the stages."""

from dxfio.read.pipeline import read

__all__ = ["read"]
