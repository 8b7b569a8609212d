"""The command reads each kind of pair as the library does, and picks the direct method for it."""

import json
import shlex

import pytest
from kinds import FILE, KINDS, LONG, PULSE

import ordinal_lib as ol
from ordinal_lib.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")

WIDE = f"{shlex.quote(str(FILE))} --missing 0 --variable pre"
WAVES = "long.csv --missing 0 --variable pre --by wave --person id"
LINES = {
    "transitions": f"{shlex.quote(str(PULSE))} --paired",
    "two columns": f"{WIDE} --variable post",
    "dropouts": f"{WAVES} --absent nonresponse",
    "rotating": f"{WAVES} --absent not_asked",
    "known second": "survey.csv census.csv --base 1000 known",
    "known first": "census.csv people.csv --variable '' --variable q --base known",
    "polls": "polls.csv --base 1004 1012",
    "weighted poll": "survey.csv weighted.csv --base 1000 1012 --design-effect 1 1.4",
    "replicates": f"{WIDE} --by sex --survey-weight w --replicate-weights 'sdr*' "
    "--replicate-scale 0.25",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    LONG[["id", "wave", "pre"]].to_csv("long.csv", index=False)
    people = zip(["1", "2", "3", "4", ""], [180, 330, 290, 190, 10])
    for name, text in {
        "polls": "category,a,b\n1,18,26\n2,27,33\n3,21,17\n4,29,20\nmissing,4,5\n",
        "survey": "category,a\n1,180\n2,330\n3,290\n4,190\nmissing,10\n",
        "census": "category,b\n1,20\n2,30\n3,30\n4,20\n",
        "weighted": "category,b\n1,26.2\n2,33.1\n3,17.4\n4,23.3\n",
        "people": "site,q\n" + "".join(f"a,{answer}\n" * count for answer, count in people),
    }.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.mark.parametrize("kind", LINES)
def test_compare(run, kind):
    status, out, err = run(f"compare {LINES[kind]} --json")
    assert status == 0 and "Using the direct method" in err
    expected = ol.infer(*KINDS[kind](), method="direct")
    assert ol.load_result(json.loads(out)).discrepancy == pytest.approx(expected.discrepancy)
    status, _, err = run(f"compare {LINES[kind]} --method paper")
    assert status == 1 and "--method direct" in err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (f"compare {LINES['transitions']}", "70.8% stayed"),
        (f"compare {LINES['polls']} --no-inference", "rounding of up to 0.5 points"),
        (f"compare {LINES['known first']} --scores first", "known exactly"),
        (f"sensitivity {LINES['replicates']}", "share their replicate weights"),
        (f"series {LINES['rotating']}", "dependent samples"),
    ],
    ids=lambda text: text.split()[0],
)
def test_the_report_says_what_is_assumed(run, tmp_path, line, said):
    assert run(f"{line} --report r.html")[0] == 0
    assert said in (tmp_path / "r.html").read_text("utf-8").partition("<details>")[0]


def test_one_file_named_twice_is_paired_or_warned_of(run):
    twice = f"compare {shlex.quote(str(FILE))} {WIDE} --variable post"
    assert "The samples are the same people" in run(f"{twice} --method direct")[1]
    status, out, err = run(f"{twice} --B 39 --budget 50 --no-cells")
    assert status == 0 and "Monte Carlo" in out and "The same people are in both" in err


def test_paired_takes_no_flag_that_it_would_ignore(run):
    status, _, err = run(f"compare {LINES['transitions']} --survey-weight w")
    assert status == 1 and "leave out --survey-weight" in err
