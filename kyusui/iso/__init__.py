"""The isometric (立面図), drawn from a plan by the rules of kashiwa 第IV章 1.5.

view ─ road ─ runs ─ layout ─ lines ─ diagram ─ legend ─ sheet ─ DXF ─ read_back
"""

DEFAULT_ANGLE_DEG = 45.0
CLEAR_DEG = 15.0  # between two lines that must not be taken for one another


def is_usable_angle(angle_deg: float) -> bool:
    """Whether a branch drawn at this angle to the main looks neither like the main nor like a riser.

    >>> [is_usable_angle(angle) for angle in (45, 135, 90, 5, -45)]
    [True, True, False, False, False]
    """
    return CLEAR_DEG <= abs(angle_deg - 90) <= 90 - CLEAR_DEG
