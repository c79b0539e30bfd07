"""The catalogue is complete: both languages, the same placeholders, and exactly what the code uses."""

import ast
import re
import string
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from calc.findings import error
from kyusui import messages

FOLDER = Path(messages.__file__).parent
PACKAGES = [FOLDER.parents[1] / name for name in ("calc", "symbols", "dxfio", "kyusui")]
AREAS = sorted(FOLDER.glob("*.toml"))
FINDING_FILES = sorted((FOLDER / "findings").glob("*.toml"))
MAKERS = {"error", "warning", "note"}


def short(path):
    return path.relative_to(FOLDER).as_posix()


@cache
def entries(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def findings():
    return {code: entry for path in FINDING_FILES for code, entry in entries(path).items()}


@cache
def nodes():
    sources = [path.read_text(encoding="utf-8") for package in PACKAGES for path in package.rglob("*.py")]
    wanted = (ast.Call, ast.Constant, ast.JoinedStr)
    return [node for source in sources for node in ast.walk(ast.parse(source)) if isinstance(node, wanted)]


@cache
def literals():
    return {node.value for node in nodes() if isinstance(node, ast.Constant) and isinstance(node.value, str)}


def findings_made():
    """Each call such as error("code", size=…): its code, and its parameters unless it has a **."""
    for node in nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MAKERS and node.args:
            code = getattr(node.args[0], "value", None)
            names = {keyword.arg for keyword in node.keywords}
            if isinstance(code, str):
                yield code, None if None in names else names


def placeholders(template):
    return {re.split(r"[.\[]", name)[0] for _, name, _, _ in string.Formatter().parse(template) if name}


@pytest.mark.parametrize("path", AREAS + FINDING_FILES, ids=short)
def test_every_entry_has_both_languages_with_the_same_placeholders(path):
    pairs = [("ja", "en")] + [("remedy_ja", "remedy_en")] * (path in FINDING_FILES)
    for key, entry in entries(path).items():
        assert set(entry) == {name for pair in pairs for name in pair}, key
        for ja, en in pairs:
            assert entry[ja].strip() and entry[en].strip(), key
            assert placeholders(entry[ja]) == placeholders(entry[en]), key


@pytest.mark.parametrize("path", AREAS + FINDING_FILES, ids=short)
def test_a_japanese_windows_console_can_show_every_entry(path):
    used = {char for entry in entries(path).values() for template in entry.values() for char in template}
    assert {char for char in used if not char.encode("cp932", errors="ignore")} == set()


def test_no_code_is_worded_twice():
    counts = Counter(code for path in FINDING_FILES for code in entries(path))
    assert [code for code, count in counts.items() if count > 1] == []


def test_every_finding_made_is_worded_with_the_parameters_that_it_is_given():
    assert {code for code, _ in findings_made()} - set(findings()) == set()
    for code, given in findings_made():
        needed = set().union(*map(placeholders, findings()[code].values()))
        assert given is None or needed <= given, code


def test_every_finding_worded_is_made():
    assert set(findings()) - literals() == set()


def test_every_key_written_out_in_full_exists():
    areas = {path.stem: entries(path) for path in AREAS}
    calls = [node for node in nodes() if isinstance(node, ast.Call)]
    arguments = [c.args[0] for c in calls if c.args and getattr(c.func, "id", "") in ("text", "tell")]
    arguments += [keyword.value for call in calls for keyword in call.keywords if keyword.arg == "help"]
    keys = [argument.value.partition(".") for argument in arguments if isinstance(argument, ast.Constant)]
    assert [f"{area}.{name}" for area, _, name in keys if name not in areas.get(area, ())] == []


@pytest.mark.parametrize("path", [path for path in AREAS if path.stem != "terms"], ids=short)
def test_every_message_is_used(path):
    """A key is written in the code, with or without its area, or made by an f-string with a fixed part."""
    patterns = set()
    for node in (node for node in nodes() if isinstance(node, ast.JoinedStr)):
        parts = [re.escape(part.value) if isinstance(part, ast.Constant) else ".+" for part in node.values]
        pattern = "".join(parts).removeprefix(rf"{path.stem}\.")
        patterns |= {pattern} if re.search("[a-z]{2}", pattern) else set()
    written = {literal.replace("-", "_") for literal in literals()} | literals()
    made = re.compile("|".join(patterns))
    unused = [
        key for key in entries(path) if not ({key, f"{path.stem}.{key}"} & written or made.fullmatch(key))
    ]
    assert unused == []


def test_braces_in_a_parameter_stay_text():
    assert "{0.__class__}" in messages.describe(error("unknown-section", name="{0.__class__}"), "en")
