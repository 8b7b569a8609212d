"""A program written against a release keeps working, and a seed keeps its region."""

import json
from pathlib import Path

import pytest
from promises import offer

import ordinal_lib as ol

ROOT = Path(__file__).parents[2]
RELEASES = sorted((Path(__file__).parent / "releases").glob("*/offer.json"))

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")


@pytest.fixture(params=RELEASES, ids=lambda path: path.parent.name)
def release(request):
    return json.loads(request.param.read_text())


def broken(then, now, path=""):
    """What a release offered that is gone or different. Additions break nothing."""
    if not isinstance(then, dict):
        return [] if then == now else [f"{path} was {then}, and is {now}"]
    gone = [f"{path}/{name} is gone" for name in then if name not in now]
    kept = [name for name in then if name in now]
    return gone + [
        fault for name in kept for fault in broken(then[name], now[name], f"{path}/{name}")
    ]


def test_a_break_is_told_from_an_addition():
    then = {"f": offer.parameters(lambda x, y, *, B=9: None)}
    assert not broken(then, {"f": offer.parameters(lambda x, y, *, new=1, B=9: None), "g": {}})
    for changed in (lambda y, x, *, B=9: None, lambda x, y, *, B=8: None, lambda x, y: None):
        assert broken(then, {"f": offer.parameters(changed)})
    assert broken(then, {}) == ["/f is gone"]


@pytest.mark.parametrize("part", ["public names", "notebook imports"])
def test_names_keep_their_places_and_arguments(release, part):
    now = offer.signatures(release[part])
    assert broken(release[part], now) == []
    required = "<class 'inspect._empty'>"
    for name, arguments in now.items():
        added = [new for new in arguments if new not in release[part][name]]
        assert [new for new in added if arguments[new][1] == required] == []


def test_public_names_stay_public(release):
    listed = {*ol.__all__, *ol.plots.__all__, *ol.reference.__all__}
    assert {name.rpartition(".")[2] for name in release["public names"]} <= listed


def test_results_keep_their_attributes(release):
    now = {name: offer.members(result) for name, result in offer.results().items()}
    assert broken(release["results"], now) == []


def test_the_command_keeps_its_flags(release):
    assert broken(release["flags"], offer.flags(ROOT)) == []


def test_notebooks_keep_their_parameters_and_helpers(release):
    assert broken(release["notebook parameters"], offer.notebook_parameters(ROOT)) == []
    assert broken(release["notebook helpers"], offer.helpers()) == []


def test_p_values_are_the_same_to_the_last_bit(release):
    assert broken(release["p-values"], offer.p_values()) == []
