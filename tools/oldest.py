"""Print requirements: the oldest version that we allow of each dependency, and the test tools."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
tested = dict(pin.split("==") for pin in extras["dev"])
oldest = dict(need.split(">=") for need in [*project["dependencies"], *extras["dask"]])
for name, version in (tested | oldest).items():
    print(f"{name}=={version}")
