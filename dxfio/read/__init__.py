"""From a sheet to its services.

    survey:    callouts ─ pointers ─ mains ─ styles ─ sleeves ─ strangers ─ captions ─ joining ─ building
    services:  left_out ─ notes ─ floors ─ tracing ─ runs ─ pipe_labels ─ views ─ leftovers ─ loose_ends
    assembly:  scale ─ stretches ─ parts ─ sections ─ pairing

The rule above all: the right network, or an error with a position.
"""

from dxfio.read.services import read

__all__ = ["read"]
