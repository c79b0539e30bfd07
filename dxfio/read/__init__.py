"""From a sheet to its services.

    survey:    callouts ─ pointers ─ mains ─ styles ─ sleeves ─ strangers ─ captions ─ tidying ─ joining
    services:  left_out ─ notes ─ floors ─ tracing ─ runs ─ pipe_labels ─ views ─ leftovers ─ loose_ends
    assembly:  scale ─ parts ─ sections ─ pairing

The rule above all: the right network, or an error with a position.
"""

from dxfio.read.services import read

__all__ = ["read"]
