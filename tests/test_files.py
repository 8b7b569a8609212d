"""The paths that users give, and what writing does to a file that is there."""

import json
import os
import stat
from pathlib import Path

import pytest

import ordinal_lib as ol
from ordinal_lib._utils.files import write_whole
from ordinal_lib.cli import main
from ordinal_lib.notebook import Exhibits, load
from ordinal_lib.style import Picture

COUNTS = "category,a,b\nlow,30,10\nhigh,10,30\n"
posix = pytest.mark.skipif(os.name != "posix", reason="needs modes, links and pipes")


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    (tmp_path / "counts.csv").write_text(COUNTS)
    return tmp_path


def report(path, counts="~/counts.csv"):
    return main(["compare", counts, "--method", "direct", "--report", str(path)])


def test_a_tilde_is_the_home_folder(home):
    pair = load("~/counts.csv")
    record = ol.identify(pair.x, pair.y).to_dict()
    (home / "r.json").write_text(json.dumps(record))
    assert ol.load_result("~/r.json").to_dict() == record
    shares = pair.x.shares, pair.y.shares
    ol.coverage_study(*shares, n=9, methods="direct", replications=1, workers=1, checkpoint="~/c")
    Picture(1, 1).savefig(Path("~/f.png"))
    Exhibits("~/out", "00").figure("f", Picture(1, 1))
    assert all((home / name).is_file() for name in ("c", "f.png", "out/figures/00_f.png"))


@posix
def test_a_name_may_start_with_a_tilde(home):
    record = ol.identify(ol.Sample([1, 2]), ol.Sample([2, 1])).to_dict()
    Path("~draft.json").write_text(json.dumps(record))
    assert ol.load_result("~draft.json").to_dict() == record


def test_a_report_never_replaces_an_input_in_the_home_folder(home, capsys):
    (home / "counts.html").write_text(COUNTS)
    assert report(home / "counts.html", "~/counts.html") == 1
    assert "not an input" in capsys.readouterr().err


@posix
def test_a_report_keeps_the_link_and_the_mode(home):
    target, link = home / "private.html", Path("link.html")
    target.touch(0o600)
    link.symlink_to("../private.html")
    assert report("~/elsewhere/link.html") == 0
    assert link.is_symlink() and "<h1>" in target.read_text("utf-8")
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@posix
def test_a_link_that_leads_nowhere_is_refused_before_the_analysis(home, capsys):
    Path("link.html").symlink_to("no/such/folder.html")
    assert report("link.html") == 1
    out, err = capsys.readouterr()
    assert out == "" and "not a folder" in err


@posix
@pytest.mark.parametrize("mode", [0o640, 0o666, 0o444])
def test_any_mode_is_kept_and_a_new_file_has_the_usual_one(tmp_path, mode):
    usual, path = tmp_path / "usual", tmp_path / "file"
    usual.touch()
    write_whole(path, b"old")
    assert path.stat().st_mode == usual.stat().st_mode
    path.chmod(mode)
    write_whole(path, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", mode)


@posix
def test_a_write_that_fails_leaves_the_old_file_and_was_never_public(tmp_path, monkeypatch):
    target, link, modes = tmp_path / "file", tmp_path / "link", []
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)

    def fill_the_disk(path, content):
        path.write_text("half")
        modes.append(stat.S_IMODE(path.stat().st_mode))
        raise OSError("No space left")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        write_whole(link, b"new")
    assert (link.read_text(), modes) == ("old", [0o600])
    assert set(tmp_path.iterdir()) == {target, link}


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"new")
        assert reader.read() == b"new" and pipe.is_fifo()
