import json
import re
import subprocess
import sys

import nbformat
import pytest

import ordinal_lib as ol
from ordinal_lib.cli import main
from ordinal_lib.datasets import shipped
from ordinal_lib.notebook import reproduce

pytestmark = pytest.mark.filterwarnings("default::ordinal_lib.SearchWarning")
HOSTILE = "category,<i>a</i>,b\n=1+1,30,5\n$5 to $10,4,20\n<b>x</b>,1,9\n"
QUICK = "--B 99 --budget 500 --restarts 2"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.csv").write_text("year,q\n" + "1,1\n1,2\n1,9\n2,4\n2,3\n2,.i\n3,1\n" * 9)
    (tmp_path / "a.csv").write_text("id,q\n1,1\n2,2\n3,4\n")
    (tmp_path / "b.csv").write_text("id,R\n1,3\n")
    (tmp_path / "counts.csv").write_text(HOSTILE)

    def command(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return command


def test_one_file_split_by_a_column(run):
    status, out, err = run(
        "compare rows.csv --variable Q --by year --groups 1 2 --missing 9 --not-asked .i "
        f"--json {QUICK}"
    )
    record = json.loads(out)
    assert [(s["counts"], s["missing"]) for s in record["samples"]] == [
        ([9, 9, 0, 0], 9),
        ([0, 0, 9, 9], 0),
    ]
    assert status == 0 and "not asked" in err
    assert ol.load_result(record).to_dict() == record


def test_two_files_share_one_scale(run):
    _, out, _ = run("compare a.csv b.csv --variable q --variable r --no-inference --json")
    record = json.loads(out)
    assert [s["counts"] for s in record["samples"]] == [[1, 1, 0, 1], [0, 0, 1, 0]]
    assert record["confidence"] is None


def test_each_file_may_name_its_design_differently(run, tmp_path):
    (tmp_path / "a.csv").write_text("q,w,wt\n" + "1,3,1\n2,1,1\n" * 20)
    (tmp_path / "b.csv").write_text("q,w,wt\n" + "1,1,1\n2,1,4\n" * 20)

    def shares(flags):
        out = run(f"compare a.csv b.csv --variable q --no-inference --json {flags}")[1]
        return [s["design"] and s["design"]["shares"][1] for s in json.loads(out)["samples"]]

    assert shares("--survey-weight w --survey-weight wt") == [0.75, 0.2]
    assert shares("--survey-weight wt") == [None, 0.2]
    assert shares("--survey-weight w --survey-weight=") == [0.75, None]
    status, _, err = run("compare a.csv b.csv --variable q --psu w --psu wt --psu q")
    assert status and "psu" in err


def test_with_one_file_the_last_of_a_repeated_design_flag_counts(run, tmp_path):
    (tmp_path / "a.csv").write_text("g,q,w,wt\n" + "1,1,3,1\n1,2,1,4\n2,1,1,1\n2,2,1,1\n" * 20)
    flags = "--survey-weight w --survey-weight wt --no-inference --json"
    _, out, err = run(f"compare a.csv --variable q --by g {flags}")
    assert json.loads(out)["samples"][0]["design"]["shares"][1] == 0.2 and "only the last" in err


def test_the_report_is_self_contained_opens_with_the_finding_and_keeps_text_as_text(run, tmp_path):
    status, out, _ = run(f"compare counts.csv --report r.html {QUICK}")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert status == 0 and "category 3" in out and "The distributions differ" in out
    assert page.count('src="data:image/png') == page.count("src=") == 3
    assert "&lt;b&gt;x" in page and "<b>" not in page and "<i>" not in page
    shown, folded = page.split("<details>", 1)
    assert shown.index("The distributions differ") < shown.index("<svg") < shown.index("<table>")
    assert "Cells at" in folded and "Cells at" not in shown


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("nowhere.csv", "no file nowhere.csv"),
        ("rows.csv --variable q --by year --groups 1 2", "do not continue its scale: 9"),
        ("rows.csv --variable q --by year --groups 1 1", "given twice"),
        ("b.csv --variable r", "needs two samples"),
        ("counts.csv --where a=1", "Name the variable"),
        ("counts.csv --B 9", "B = 19 or more"),
        ("counts.csv --scores 1 2", "3 finite numbers"),
        ("counts.csv --scores 1,2,3", "3 finite numbers"),
        ("counts.csv --scores rank --method=paper", "Leave out --method"),
        ("counts.csv --scores rank --threshold-weights 1 2", "Leave out --threshold-weights"),
        ("counts.csv --margin 0.1 --no-inference", "Leave out --no-inference"),
        ("counts.csv --margin -1", "positive number"),
        ("counts.csv --report counts.csv", "--report must name"),
        ("counts.csv --report nowhere/r.html", "not a folder"),
    ],
)
def test_errors_are_short_and_change_nothing(run, tmp_path, line, message):
    (tmp_path / "old.html").write_text("kept")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(f"compare --report old.html {line}")
    assert (status, out) == (1, "") and message in err.splitlines()[-1]
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("flag", ["--within", "--by"])
def test_a_second_column_is_not_dropped_in_silence(run, flag):
    status, _, err = run(f"series rows.csv --variable q --by year {flag} id {flag}=q")
    assert status == 1 and f"{flag} takes one column" in err


def test_another_repeated_flag_overrides_and_says_so(run):
    status, _, err = run("compare counts.csv --no-inference --encoding cp1250 --encoding utf-8")
    assert status == 0 and "--encoding takes one value, so only the last" in err


@pytest.mark.parametrize("second", ["", "w2"])
def test_a_flag_for_each_file_says_that_it_must_be_repeated(capsys, second):
    with pytest.raises(SystemExit):
        main(["compare", "a.csv", "b.csv", "--psu", "psu", second, "--variable", "q"])
    assert f"repeat it: --psu {second or repr(second)}" in capsys.readouterr().err


def test_groups_may_be_joined_but_not_repeated(run, tmp_path):
    def counts(line):
        return [
            s["counts"]
            for s in json.loads(run(f"compare {line} --no-inference --json")[1])["samples"]
        ]

    (tmp_path / "t.csv").write_text("category,a,b,c\nLow,1,2,3\nHigh,10,20,30\n")
    (tmp_path / "p.csv").write_text("g,q\na,1\nb,2\nc,2\nb|c,1\n")
    assert counts("t.csv --groups c a|b") == [[3, 30], [3, 30]]
    assert counts("p.csv --variable q --by g --groups a|b b|c") == [[1, 1], [1, 0]]
    for groups in ("a a", "a a|b"):
        assert "a different column" in run(f"compare t.csv --groups {groups}")[2]


def test_help_has_examples_and_loads_nothing_heavy():
    script = (
        "import atexit, sys; from ordinal_lib.cli import main\n"
        "atexit.register(lambda: print({'numba', 'numpy', 'pandas'} & set(sys.modules)))\n"
        "main(['compare', '--help'])"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "examples:" in out and out.endswith("set()\n")


def test_reproduce_keeps_the_users_files(run, tmp_path, monkeypatch):
    # The check of the wheel has this command run a notebook.
    monkeypatch.setattr(reproduce, "execute", lambda path, *_: nbformat.read(path, as_version=4))
    (tmp_path / "copy/data").mkdir(parents=True)
    (tmp_path / "copy/data/README.md").write_text("mine")
    assert run("reproduce copy --only 02")[0] == 0
    assert (tmp_path / "copy/data/README.md").read_text() == "mine"
    assert (tmp_path / "copy/output/notebooks/02_example.ipynb").exists()
    assert run("reproduce other -p budgte 1")[0] == 1 and not (tmp_path / "other").exists()


@pytest.mark.parametrize(
    "line",
    [
        "series rows.csv --variable q --by year --missing 9 --not-asked .i --joint --workers 1",
        "series counts.csv --method direct --details",
        "sensitivity counts.csv",
        "sensitivity counts.csv --method direct",
        "compare counts.csv --method direct --nonrandom-share 0.5 --threshold-weights 1 2",
        "compare counts.csv --no-inference",
        "compare counts.csv --scores -1 0 2.5 --margin 0.5",
        "compare counts.csv --scores last2 --method direct --names Men Women --labels a b c",
        "series counts.csv --method direct --margin 0.5",
        "compare counts.csv --method targeted --nonrandom-share 0.5 --threshold-weights 1 2",
    ],
)
def test_every_analysis_gives_json_that_loads_and_a_report(run, tmp_path, line):
    status, out, _ = run(f"{line} {QUICK} --json --report r.html")
    assert status == 0 and ol.load_result(json.loads(out)).to_dict() == json.loads(out)
    assert "<figure>" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_script_that_the_font_lacks_gets_one_warning(run, tmp_path):
    (tmp_path / "zh.csv").write_text("category,a,b\n满意,30,10\n一般,10,30\n", encoding="utf-8")
    status, _, err = run("compare zh.csv --method direct --report r.html")
    assert status == 0 and err.count("Warning") == 1 and "font lacks" in err


def test_the_first_command_says_which_way(run):
    _, out, _ = run(f"compare {shipped('gss_happiness.csv')} --method direct")
    assert '"Very happy" is higher for 2014 (31.1% against 26.4%' in " ".join(out.split())
    assert "  Very happy     category 1   538    786" in out.splitlines()


@pytest.mark.parametrize("options", ["", "--method direct", "--no-inference"])
def test_the_answer_fits_a_screen_and_the_details_hold_the_rest(run, options):
    line = f"compare {shipped('lebanon_remittances_reconstructed.csv')} {QUICK} {options}"
    short, long = run(line)[1], run(f"{line} --details")[1]
    assert len(short.splitlines()) < 32 and max(map(len, short.splitlines())) <= 96
    assert set(short.splitlines()) < set(long.splitlines())
    assert "level movement" in long and "level movement" not in short
    assert ("Cells at" in long) == ("direct" not in options)
    assert ('"direct" usually gives shorter' in short) == (not options)


def test_the_tally_shows_what_only_one_sample_has(run):
    _, out, _ = run(
        "series rows.csv --variable q --by year --missing 9 --not-asked .i --method direct"
    )
    assert [line.split() for line in out.splitlines()[-3:]] == [
        ["4", "category", "4", "0", "9", "0"],
        ["9", "nonresponse", "9", "0", "0"],
        [".i", "not", "asked", "0", "9", "0"],
    ]


def test_a_long_run_is_announced_before_it_starts(run, tmp_path, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    (tmp_path / "nps.csv").write_text("answer,a,b\n" + "".join(f"{k},50,70\n" for k in range(11)))
    assert "minutes" not in run("compare nps.csv --method direct")[2]
    monkeypatch.setattr("ordinal_lib.inference.infer.infer", interrupted)
    assert re.search("minutes.*--method direct.*--no-cells", run("compare nps.csv")[2])


def test_names_that_swap_the_samples_are_questioned(run, tmp_path):
    (tmp_path / "sex.csv").write_text("answer,Women,Men\nNo,300,500\nYes,700,500\n")
    assert 'sample "Women" as "Men"' in run("compare sex.csv --scores first --names Men Women")[2]
    assert not run("compare sex.csv --scores first --groups Men Women --names Men Female")[2]
