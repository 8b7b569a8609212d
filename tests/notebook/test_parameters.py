"""Parameters reach a notebook as typed, or are refused with a way to write them."""

import re

import pytest
import yaml

import ordinal_lib as ol
from ordinal_lib.datasets import project_folder
from ordinal_lib.notebook import check_parameters
from ordinal_lib.notebook.reproduce import choose, plan


def parsed(name, value, **others):
    namespace = {name: value, **others}
    check_parameters(namespace, " ".join(namespace))
    return namespace[name]


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("cells", "false", False),
        ("B", "199", 199),
        ("alpha", "0.1", 0.1),
        ("variable", "1_2", "1_2"),
        ("missing", "Don't know", ["Don't know"]),
        ("missing", "No answer", ["No answer"]),
        ("missing", "No sabe", ["No sabe"]),
        ("missing", "Prefer not to say", ["Prefer not to say"]),
        ("not_asked", "Not applicable", ["Not applicable"]),
        ("missing", "1_2", ["1_2"]),
        ("missing", "9", [9]),
        ("missing", "8 9 .d", ["8", "9", ".d"]),
        ("missing", "Refused DK", ["Refused", "DK"]),
        ("missing", "'No sabe' 9", ["No sabe", "9"]),
        ("missing", '"Don\'t know" 9', ["Don't know", "9"]),
        ("order", "Can't Might Will", ["Can't", "Might", "Will"]),
        ("groups", "a b", ["a", "b"]),
        ("order", [False, True], [False, True]),
        ("threshold_weights", "1 2.5", [1, 2.5]),
    ],
)
def test_text_is_taken_as_typed(name, typed, meant):
    assert parsed(name, typed) == meant


def test_a_name_that_is_misspelt_in_a_running_kernel_is_refused_but_other_variables_are_not():
    namespace = {"alpha": 0.1, "output": "out", "In": ["alpha = 0.1\noutput = 'out'"]}
    check_parameters(namespace, "alpha output")
    namespace["In"].append("mine = 3")
    check_parameters(namespace | {"mine": 3}, "alpha output")
    namespace["In"].append("alpah = 0.2\noutput = 'out'")
    with pytest.raises(ValueError, match="alpah. Did you mean alpha"):
        check_parameters(namespace | {"alpah": 0.2}, "alpha output")


def read(file, typed, variable="q"):
    """As notebook 8 does. Gives the first sample's counts and its nonresponse."""
    missing = parsed("missing", parsed("missing", typed))  # the cell may be run twice
    x, _ = ol.read_survey(
        [file], variable, order=["No", "Si"], missing=missing, by=variable and "g"
    )
    return x.counts.tolist(), x.missing


def survey(folder, *others):
    rows = [f"{group},{answer}" for group in "12" for answer in ("No", "No", "Si", *others)]
    (folder / "rows.csv").write_text("\n".join(["g,q", *rows]), encoding="utf-8")
    return folder / "rows.csv"


def counts(folder, *others):
    rows = ["category,a,b", "No,2,6", "Si,1,8", *(f"{answer},1,2" for answer in others)]
    (folder / "counts.csv").write_text("\n".join(rows), encoding="utf-8")
    return folder / "counts.csv"


@pytest.mark.parametrize("typed", ["Nem tudja", "J'ai oublié", "Don't know Refused"])
def test_words_that_could_be_one_value_or_several_are_refused(tmp_path, typed):
    with pytest.raises(ValueError, match="missing could be") as refusal:
        read(survey(tmp_path), typed)
    one, several = re.findall(r"\[.*?\]", str(refusal.value))
    assert (parsed("missing", one), parsed("missing", several)) == ([typed], typed.split())


@pytest.mark.parametrize(("write", "variable"), [(survey, "q"), (counts, "")])
def test_the_data_tell_one_value_from_several(tmp_path, write, variable):
    assert read(write(tmp_path, "No vino"), "No vino", variable) == ([2, 1], 1)
    assert read(write(tmp_path, "Ausente", "Nadie"), "Ausente Nadie 9", variable) == ([2, 1], 2)
    with pytest.raises(ValueError, match="missing could be"):
        read(write(tmp_path), "No consta", variable)


def test_no_tuple_is_left_for_papermill_to_turn_into_text():
    given = {"order": "[1, 2, (3, 4)]", "groups": "(1, (2, 3))", "where": "{'c': (1, 2)}"}
    (run,) = plan(choose(project_folder() / "notebooks", ["08"]), given).values()
    assert run == {"order": [1, 2, [3, 4]], "groups": [1, [2, 3]], "where": {"c": [1, 2]}}


@pytest.mark.parametrize(
    ("given", "templates"),
    [({}, ["08"]), ({"variable": "q"}, ["08"]), ({"questions": "q*"}, ["12"])],
)
def test_a_run_of_the_whole_book_gives_a_file_to_the_notebook_that_can_use_it(given, templates):
    notebooks = choose(project_folder() / "notebooks", [])
    runs = plan(notebooks, given | {"file": __file__})
    assert [path.name[:2] for path, run in runs.items() if "file" in run] == templates
    assert len(runs) == len(notebooks) - 1


def test_what_only_the_data_can_settle_reaches_the_notebook_as_it_was_given():
    notebook = choose(project_folder() / "notebooks", ["08"])[0]
    given = {"missing": "Ausente Nadie", "variable": 102}
    assert plan([notebook], given | {"B": "99"})[notebook] == given | {"B": 99}


@pytest.mark.parametrize(
    ("name", "text"),
    [("order", "[No, Maybe, Yes]"), ("labels", "[No, Yes]"), ("order", "[1, [2, Off]]")],
)
def test_what_yaml_turned_into_booleans_is_refused(name, text):
    with pytest.raises(ValueError, match="YAML.*in quotes"):
        parsed(name, yaml.safe_load(text))


def test_an_order_of_booleans_that_misses_the_answers_names_yaml():
    with pytest.raises(ValueError, match="YAML"):
        ol.Sample.from_responses(["No", "Yes"], order=parsed("order", yaml.safe_load("[No, Yes]")))


def test_a_column_name_that_papermill_made_a_number(tmp_path):
    (tmp_path / "both.csv").write_text("10_2,102\n1,2\n1,1\n2,2\n")
    (tmp_path / "one.csv").write_text("id,102\n1,2\n2,1\n3,2\n")

    def counted(file, given):
        return ol.read_survey(tmp_path / file, parsed("variable", given)).counts.tolist()

    with pytest.raises(ValueError, match="10_2.*-r"):
        counted("both.csv", int("10_2"))
    with pytest.raises(ValueError, match="10_2.*-r"):
        ol.read_survey(tmp_path / "both.csv", "10_2", by=parsed("by", 102))
    assert counted("both.csv", "10_2") == [2, 1]
    assert counted("both.csv", "102") == counted("one.csv", 102) == [1, 2]
    with pytest.raises(ValueError, match="-r in place of -p"):
        parsed("variable", 1.10)
