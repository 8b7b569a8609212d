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


@pytest.mark.parametrize("typed", ["Nem tudja", "J'ai oublié", "Don't know Refused"])
def test_words_that_could_be_one_value_or_several_are_refused(typed):
    with pytest.raises(ValueError, match="could be one value") as refusal:
        parsed("missing", typed)
    one, several = re.findall(r"\[.*?\]", str(refusal.value))
    assert (parsed("missing", one), parsed("missing", several)) == ([typed], typed.split())


def test_the_file_tells_one_value_from_several(tmp_path):
    file = tmp_path / "answers.csv"
    file.write_text("id,q\n1,No\n2,No vino\n3,Ausente\n4,Rechaza\n", encoding="utf-8")
    survey = {"file": str(file), "variable": "q"}
    assert parsed("missing", "No vino", **survey) == ["No vino"]
    assert parsed("missing", "Ausente Rechaza 9", **survey) == ["Ausente", "Rechaza", "9"]
    with pytest.raises(ValueError, match="could be one value"):
        parsed("missing", "No consta", **survey)
    notebook = choose(project_folder() / "notebooks", ["08"])[0]
    runs = plan([notebook], {"missing": "Ausente Rechaza", **survey})
    assert runs[notebook]["missing"] == ["Ausente", "Rechaza"]


def test_a_table_of_counts_tells_one_value_from_several(tmp_path):
    file = tmp_path / "counts.csv"
    file.write_text("category,a,b\nNo,5,6\nSi,7,8\nNo vino,1,2\nAusente,1,0\nRechaza,0,3\n")
    assert parsed("missing", "No vino", file=str(file)) == ["No vino"]
    assert parsed("missing", "Ausente Rechaza", file=str(file)) == ["Ausente", "Rechaza"]
    with pytest.raises(ValueError, match="could be one value"):
        parsed("missing", "No consta", file=str(file))


@pytest.mark.parametrize(
    ("name", "text"),
    [("order", "[No, Maybe, Yes]"), ("labels", "[No, Yes]"), ("order", "[1, [2, Off]]")],
)
def test_what_yaml_turned_into_booleans_is_refused(name, text):
    with pytest.raises(ValueError, match="YAML.*in quotes"):
        parsed(name, yaml.safe_load(text))


def test_an_order_of_booleans_that_misses_the_answers_names_yaml():
    with pytest.raises(ValueError, match='in YAML, put "Yes" and "No" in quotes'):
        ol.Sample.from_responses(["No", "Yes"], order=parsed("order", yaml.safe_load("[No, Yes]")))


@pytest.mark.parametrize("name", ["variable", "by"])
def test_a_column_name_that_papermill_made_a_number(tmp_path, name):
    (tmp_path / "both.csv").write_text("10_2,102\n1,2\n2,1\n")
    (tmp_path / "one.csv").write_text("id,102\n1,2\n2,1\n")
    with pytest.raises(ValueError, match=f"-r {name} 10_2"):
        parsed(name, int("10_2"), file=str(tmp_path / "both.csv"))
    assert parsed(name, "10_2", file=str(tmp_path / "both.csv")) == "10_2"
    assert parsed(name, 102, file=str(tmp_path / "one.csv")) == "102"
    with pytest.raises(ValueError, match="-r in place of -p"):
        parsed(name, 1.10)
