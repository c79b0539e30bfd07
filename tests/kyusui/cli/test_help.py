"""Help and wrong calls, in both languages."""

import re

import click
import pytest

from kyusui import __version__
from kyusui.cli import COMMANDS, base, language, program
from kyusui.terminal import width

JAPANESE = re.compile("[ぁ-ん]")


def every_command():
    waiting = [((), program)]
    for words, command in waiting:
        if isinstance(command, click.Group):
            ctx = click.Context(command)
            waiting += [
                ((*words, name), command.get_command(ctx, name)) for name in command.list_commands(ctx)
            ]
    return waiting


@pytest.mark.parametrize(("words", "command"), every_command(), ids=lambda x: getattr(x, "name", ""))
def test_every_command_has_help_in_both_languages(cli, words, command):
    assert isinstance(command, base.Command)
    assert all(isinstance(p, base.Option) and p.help for p in command.params if isinstance(p, click.Option))
    english, japanese = (cli(*words, "--help", "--lang", lang) for lang in ("en", "ja"))
    assert english.status == japanese.status == 0
    assert english.out.startswith("Usage:") and not JAPANESE.search(english.out)
    assert JAPANESE.search(japanese.out) and not re.search("Usage|Options|Commands|Show", japanese.out)
    lines = (english.out + japanese.out).splitlines()
    assert [line for line in lines if width(line) > 80 and not line.startswith("  kyusui ")] == []


def test_the_program_lists_every_command(cli):
    assert re.findall(r"^  (\w+)  ", cli("--help").out, re.MULTILINE) == list(COMMANDS)
    assert cli("--version").out == f"kyusui {__version__}\n"


@pytest.mark.parametrize(
    ("call", "named"),
    [
        ("", "calc"),
        ("clac a.dxf", "clac"),
        ("calc", "DRAWING"),
        ("a.dxf --presure 0.2", "--pressure"),
        ("a.dxf --pressure", "--pressure"),
        ("a.dxf --pressure nan", "nan"),
        ("a.dxf --pressure 0", "--pressure"),
        ("a.dxf --pressure 200", "200"),
        ("a.dxf --scale 1/0", "--scale"),
        ("a.dxf --demand many", "load-units"),
        ("a.dxf --json=1", "--json"),
        ("watch a.dxf b.dxf", "b.dxf"),
    ],
)
def test_a_wrong_call_exits_2_and_says_what_is_wrong(cli, call, named):
    for lang in ("ja", "en"):
        ran = cli("--lang", lang, *call.split())
        assert (ran.status, ran.out) == (2, "")
        assert named in ran.err
        assert bool(JAPANESE.search(ran.err)) == (lang == "ja")
        assert lang == "en" or not re.search("Usage|Error|Missing|Invalid|Try", ran.err)


@pytest.mark.parametrize(
    ("environment", "arguments", "expected"),
    [
        ({"LANG": "ja_JP.UTF-8"}, [], "ja"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "C"}, [], "en"),
        ({"LANG": "de_DE.UTF-8"}, [], "en"),
        ({"LANG": "C", "KYUSUI_LANG": "ja"}, [], "ja"),
        ({"LANG": "ja_JP.UTF-8", "KYUSUI_LANG": "ja"}, ["--lang", "en"], "en"),
        ({}, [], "ja"),
    ],
)
def test_the_language(monkeypatch, capsys, environment, arguments, expected):
    for name in ("KYUSUI_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr("locale.getlocale", lambda: ("Japanese_Japan", "932"))  # as on Windows
    assert language.choose(arguments) == expected
