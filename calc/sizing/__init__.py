"""The smallest sizes that pass."""

from calc.sizing.advice import advise, size

__all__ = ["advise", "size"]
