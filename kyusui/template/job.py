"""A job file in which every setting is explained and commented out."""

from kyusui.messages import Lang, text

# Each is the catalogue's explanation and the lines that it explains. Tables come last, as TOML demands.
_EXAMPLES = {
    "standard": ['standard = "kashiwa"'],
    "pressure": ["pressure_mpa = 0.25"],
    "cover": ["cover_m = 0.8"],
    "demand": ['demand = "fixtures"'],
    "worst_case": ["worst_case = true"],
    "building": ['building = "residential"'],
    "residents": ["residents_per_dwelling = 3.5"],
    "load_units": ['load_unit_use = "private"', 'load_unit_curve = "flush_tank"'],
    "true_bores": ["true_bores = true"],
    "fittings": ["count_fittings = true", "fitting_factor = 1.1"],
    "daily": ["daily_m3 = 1.0"],
    "locked": ['locked = ["A-B"]'],
    "symbols": ['symbols = "symbols.dxf"'],
    "layers": ['pipe_layers = ["給水*"]', 'ignore_layers = ["建物", "案内図"]'],
    "encoding": ['encoding = "cp932"'],
    "scale": ["scale = 100", "units_per_m = 1000"],
    "point_names": ['point_names = "ア"'],
    "font": ["font = 'C:\\Windows\\Fonts\\msgothic.ttc'"],
    "aliases": ["[aliases]", '"SV" = "仕切弁"'],
    "title": [
        "[title]",
        'project = "〇〇邸 給水装置新設工事"',
        'address = "〇〇市〇〇町1-2-3"',
        'applicant = "〇〇 〇〇"',
        'contractor = "〇〇設備"',
        'engineer = "〇〇 〇〇"',
        'date = "令和〇年〇月〇日"',
        'number = "0001"',
    ],
    "tank": [
        "[tank]",
        'building = "共同住宅"',
        "dwellings = 32",
        "people_per_dwelling = 3.5",
        "receiving_m3 = 14",
    ],
}


def job_text(lang: Lang) -> str:
    """An explanation starts with "##" and a setting with "#"."""
    lines = [*_explained("heading", lang), "format = 1"]
    for key, settings in _EXAMPLES.items():
        lines += ["", *_explained(key, lang), *(f"# {setting}" for setting in settings)]
    return "\n".join(lines) + "\n"


def _explained(key: str, lang: Lang) -> list[str]:
    return [f"## {line}" for line in text(f"template.job_{key}", lang).splitlines()]
