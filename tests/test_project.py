import ast
import inspect
import re
import tomllib
from dataclasses import is_dataclass
from importlib import metadata
from pathlib import Path
from pydoc import locate

import pytest
import yaml
from numpydoc.docscrape import NumpyDocString
from packaging.requirements import Requirement

import ordinal_lib as ol

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
API = re.findall(r"^   ~?([\w.]+)$", (ROOT / "docs/api/index.rst").read_text(), re.MULTILINE)


def test_the_conda_environment_has_the_pinned_versions():
    pinned = PROJECT["optional-dependencies"]["dev"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda[-1]["pip"] == [*pinned, "--editable ."]
    assert conda[0].startswith(f"python{PROJECT['requires-python']},<")
    names = {pin.split("==")[0] for pin in pinned}
    assert {Requirement(need).name for need in PROJECT["dependencies"]} <= names


def allowed(name, version, **platform):
    needs = [need for need in map(Requirement, PROJECT["dependencies"]) if need.name == name]
    return all(version in n.specifier for n in needs if not n.marker or n.marker.evaluate(platform))


def test_no_version_is_allowed_that_is_known_to_fail():
    assert not allowed("pyreadstat", "1.3.6")  # SPSS's LO THRU 0 is read as answers
    assert not allowed("numba", "0.63", sys_platform="darwin", platform_machine="x86_64")
    assert allowed("numba", "0.63", sys_platform="darwin", platform_machine="arm64")
    python = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][0]
    assert "3.15" not in Requirement(python).specifier  # the pins have no wheels


def test_installing_on_colab_upgrades_neither_its_kernel_nor_its_matplotlib():
    assert allowed("ipykernel", "6.17.1") and allowed("matplotlib", "3.10.0")


def test_the_version_is_the_same_everywhere():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    assert cited == ol.__version__ == metadata.version("ordinal-lib")


def test_every_public_name_loads_and_is_known_to_type_checkers():
    assert [getattr(ol, name).__name__ for name in ol.__all__] == ol.__all__
    nodes = ast.walk(ast.parse(inspect.getsource(ol)))
    assert sorted(n.asname for n in nodes if getattr(n, "asname", None)) == ol.__all__


def test_both_lists_of_the_api_are_complete():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    names = [*ol.__all__]
    names += [f"{part}.{n}" for part in ("plots", "reference") for n in getattr(ol, part).__all__]
    assert [name for name in names if not re.search(rf"`{name}[`(]", page)] == []
    assert set(names) <= set(API)


@pytest.mark.parametrize("name", API)
def test_a_public_docstring_is_complete(name):
    """Each parameter, what is returned and an example; and the same for a class's methods."""
    thing = locate(f"ordinal_lib.{name}")
    parsed = NumpyDocString(thing.__doc__)
    assert parsed["Summary"] and parsed["Examples"]
    functions = [thing]
    if inspect.isclass(thing):
        methods = [getattr(thing, key) for key in vars(thing) if not key.startswith("_")]
        functions = [f for f in methods if inspect.isroutine(f) and f.__doc__ and callable(f)]
        functions = [f for f in functions if set(inspect.signature(f).parameters) - {"self"}]
        if is_dataclass(thing) or issubclass(thing, tuple):  # a result
            assert parsed["Attributes"]
        elif not issubclass(thing, Warning):
            functions.append(thing)
    for function in functions:
        parsed = NumpyDocString(function.__doc__)
        described = [n.strip("* ") for p in parsed["Parameters"] for n in p.name.split(",")]
        assert described == [p for p in inspect.signature(function).parameters if p != "self"]
        assert parsed["Returns"] or inspect.isclass(function)


def test_the_paper_maps_links_lead_to_the_lines_that_they_name():
    page = (ROOT / "docs/paper_map.md").read_text(encoding="utf-8")
    links = re.findall(r"\[`(\w+)`\]\(\.\./(\S+\.py)#L(\d+)\)", page)
    assert set(ol.reference.__all__) <= {name for name, *_ in links}
    for name, file, line in links:
        tree = ast.parse((ROOT / file).read_bytes())
        (now,) = (node.lineno for node in tree.body if getattr(node, "name", None) == name)
        assert int(line) == now, f"In docs/paper_map.md, link {name} to #L{now}."


def test_the_guide_to_the_source_names_files_that_exist():
    guide = (ROOT / "docs/source.md").read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)`", guide)
    assert named and [name for name in named if not (ROOT / "ordinal_lib" / name).exists()] == []
