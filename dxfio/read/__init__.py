"""From a sheet to its services.

    texts ─ callouts ─ pointers ─┐
    symbols ─ strangers ─ mains ─ styles ─ joining ─ left_out ─ notes ─ floors ─ tracing ─ runs
                                      ─ pipe_labels ─ views ─ scale ─ parts ─ sections ─ loose_ends

The rule above all: the right network, or an error with a position.
"""

from dxfio.read.services import read

__all__ = ["read"]
