"""kyusui: hydraulic calculation from Japanese water-service drawings.

The names in `__all__` are the public API, described in docs/api.md. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from calc.findings import Finding, InputError
    from calc.network import Device, DwellingMark, Fixture, Network, Section
    from calc.result import Result
    from calc.sizing.result import Sizing
    from calc.tank_plan import TankPlan, TankUse
    from kyusui.api import calculate, check, read, size, write
    from kyusui.messages import describe, remedy
    from kyusui.outputs.result_json import result_json
    from kyusui.report import Report
    from kyusui.settings import Settings, Title

__version__ = "0.1.0"

__all__ = [
    "Device",
    "DwellingMark",
    "Finding",
    "Fixture",
    "InputError",
    "Network",
    "Report",
    "Result",
    "Section",
    "Settings",
    "Sizing",
    "TankPlan",
    "TankUse",
    "Title",
    "calculate",
    "check",
    "describe",
    "read",
    "remedy",
    "result_json",
    "size",
    "write",
]

_HOMES = {
    "calc.findings": ("Finding", "InputError"),
    "calc.network": ("Device", "DwellingMark", "Fixture", "Network", "Section"),
    "calc.result": ("Result",),
    "calc.sizing.result": ("Sizing",),
    "calc.tank_plan": ("TankPlan", "TankUse"),
    "kyusui.api": ("calculate", "check", "read", "size", "write"),
    "kyusui.messages": ("describe", "remedy"),
    "kyusui.outputs.result_json": ("result_json",),
    "kyusui.report": ("Report",),
    "kyusui.settings": ("Settings", "Title"),
}

if not TYPE_CHECKING:  # a type checker would take it to mean that every name exists

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
