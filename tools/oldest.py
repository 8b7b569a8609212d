"""Print requirements: the oldest version that we allow of each dependency, and the test tools."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
tested = dict(pin.partition(";")[0].split("==") for pin in extras["dev"])
floors = [need for need in [*project["dependencies"], *extras["dask"]] if ">=" in need]
for name, version in (tested | dict(need.partition(",")[0].split(">=") for need in floors)).items():
    print(f"{name}=={version}")
