"""How large a drawing becomes when its blocks are expanded, worked out before any is."""

from typing import NamedTuple

from calc.findings import InputError, error
from dxfio import limits
from dxfio.load.tables import Block


class Size(NamedTuple):
    entities: int
    points: int
    depth: int


def check_size(entities: int, points: int) -> None:
    if entities > limits.ENTITIES:
        raise InputError(error("too-many-entities", limit=limits.ENTITIES))
    if points > limits.POINTS:
        raise InputError(error("too-many-points", limit=limits.POINTS))


def check_expansion(top: Block, blocks: dict[str, Block]) -> None:
    """Refuse what refers to itself, nests too deep or grows too large. Blocks not in use do not count."""
    sizes: dict[str, Size] = {}

    def measure(block: Block, inside: tuple[str, ...]) -> Size:
        entities, points, depth = block.count, block.points, 0
        for key, copies in block.uses.items():
            if key not in blocks:
                continue
            if key in inside:
                raise InputError(error("block-refers-to-itself", block=blocks[key].name))
            if key not in sizes and len(inside) < limits.BLOCK_DEPTH:
                sizes[key] = measure(blocks[key], (*inside, key))
            if key not in sizes or len(inside) + sizes[key].depth >= limits.BLOCK_DEPTH:
                raise InputError(error("blocks-too-deep", block=blocks[key].name, limit=limits.BLOCK_DEPTH))
            entities += copies * sizes[key].entities
            points += copies * sizes[key].points
            depth = max(depth, sizes[key].depth + 1)
        check_size(entities, points)
        return Size(entities, points, depth)

    measure(top, ())
