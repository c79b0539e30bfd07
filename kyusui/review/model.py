"""A line of the reviewer's checklist."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from calc.findings import Finding, Param
from kyusui.messages import Lang, text

Status = Literal["failed", "attention", "not-checked", "passed", "not-applicable"]


@dataclass(frozen=True, slots=True)
class Check:
    """What came of one rule. `rule` and `remark` are entries of the catalogue's rules.toml."""

    rule: str
    status: Status
    clause: str = ""
    findings: tuple[Finding, ...] = ()  # each is among the report's
    remark: str = ""  # the value found and its limit, or why the rule could not be decided
    params: Mapping[str, Param] = field(default_factory=dict, hash=False)

    def title(self, lang: Lang) -> str:
        return text(f"rules.{self.rule}", lang)

    def detail(self, lang: Lang) -> str:
        return text(f"rules.{self.remark}", lang, **self.params) if self.remark else ""
