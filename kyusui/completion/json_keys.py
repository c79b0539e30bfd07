"""What the completion set adds to result.json."""

from calc.network import Fixture
from kyusui.compare import Side
from kyusui.completion import wording
from kyusui.completion.comparison import Comparison, Revision
from kyusui.completion.materials import COLUMNS, Materials
from kyusui.messages import Lang


def materials_json(materials: Materials) -> dict[str, object]:
    lines = [
        {
            "group": line.article.group,
            "kind": line.article.kind,
            "material": line.article.material,
            "sizes_mm": list(line.article.sizes_mm),
            "unit": "m" if line.article.group == "pipe" else "piece",
            **{key: round(getattr(line, key), 3) for key in ("new", *COLUMNS)},
        }
        for line in materials.lines
    ]
    return {"lines": lines, "taps": materials.taps, "dwellings_not_drawn": materials.dwellings_not_drawn}


def comparison_json(comparison: Comparison | None, lang: Lang) -> dict[str, object]:
    """Both keys are null without a design; `changes` is empty if nothing differs from it."""
    if comparison is None:
        return {"design": None, "changes": None}
    report, result = comparison.design, comparison.design.governing
    assert result is not None
    design = {
        "file": report.path and report.path.name,
        "standard": result.standard,
        "verdict": report.verdict,
        "design_head_m": result.design_head_m,
        "required_head_m": result.required_head_m,
        "margin_m": result.margin_m,
    }
    return {"design": design, "changes": [_revision(revision, lang) for revision in comparison.revisions]}


def _revision(revision: Revision, lang: Lang) -> dict[str, object]:
    change = revision.change
    return {
        "number": revision.number,
        "kind": change.kind,
        "service": revision.service,
        "at": revision.at and list(revision.at),
        "message": wording.change_line(change, lang),
        "before": _side(change.before),
        "after": _side(change.after),
    }


def _side(side: Side) -> dict[str, object] | None:
    if not side.sections:
        return None
    device = side.device
    return {
        "sections": [
            {
                "from": s.start,
                "to": s.end,
                "material": s.material,
                "size_mm": s.size_mm,
                "length_m": s.length_m,
            }
            for s in side.sections
        ],
        "length_m": side.length_m,
        "rise_m": side.rise_m,
        "device": device and {"kind": device.kind, "size_mm": device.size_mm, "loss_m": device.loss_m},
        "fixtures": [outlet.kind for outlet in side.outlets if isinstance(outlet, Fixture)],
    }
