import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import ordinal_lib as ol
from tools import api_page

ROOT = Path(__file__).parent.parent


def test_the_conda_environment_has_the_pinned_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pinned = project["optional-dependencies"]["dev"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda[-1]["pip"] == [*pinned, "--editable ."]
    assert conda[0].startswith(f"python{project['requires-python']},<")
    names = {pin.split("==")[0] for pin in pinned}
    assert {need.split(">=")[0] for need in project["dependencies"]} <= names


def test_no_version_is_allowed_that_is_known_to_fail():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    allowed = {need.name: need.specifier for need in map(Requirement, project["dependencies"])}
    assert "1.3.3" not in allowed["pyreadstat"]  # every read crashes
    assert "3.10.9" not in allowed["matplotlib"]  # Arabic is drawn backwards
    python = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][0]
    assert "3.15" not in Requirement(python).specifier  # the pins have no wheels


def test_every_public_name_loads():
    assert sorted(name for names in ol._HOMES.values() for name in names.split()) == sorted(
        ol.__all__
    )
    assert [getattr(ol, name).__name__ for name in ol.__all__] == ol.__all__


def test_the_api_page_is_that_of_the_docstrings():
    page = api_page.PAGE.read_text(encoding="utf-8")
    assert page == api_page.page(), "Run make api."
    assert [name for name in api_page.public() if f"```\n{name}" not in page] == []


def test_the_guide_to_the_source_names_files_that_exist():
    guide = (ROOT / "docs/source.md").read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)`", guide)
    assert named and [name for name in named if not (ROOT / "ordinal_lib" / name).exists()] == []
