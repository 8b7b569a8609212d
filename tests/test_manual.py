"""The commands that the manual shows print what it says. pytest runs its Python as doctests."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from ordinal_lib.cli import main

ROOT = Path(__file__).parent.parent
SESSION = re.compile(r"```console\n\$ ordinal-lib ((?:.*\\\n)*.*)\n((?s:.*?))```")
PAGES = {p.name: p.read_text("utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
SESSIONS = {
    f"{page} {command.split()[0]}": (command.replace("\\\n", ""), output)
    for page, text in PAGES.items()
    for command, output in SESSION.findall(text)
}


def test_no_session_is_overlooked():
    assert len(SESSIONS) == sum(text.count("```console") for text in PAGES.values()) > 0


@pytest.mark.parametrize("name", sorted(SESSIONS))
def test_a_command_prints_what_the_manual_says(name, tmp_path, monkeypatch, capsys):
    command, expected = SESSIONS[name]
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command)) == 0
    printed = capsys.readouterr().out
    assert len(expected.split()) > 5
    assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed
