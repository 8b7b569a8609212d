"""The notebooks' parameters: parsed from text where need be, and checked before anything runs."""

import ast
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import checks
from .datasets import SHIPPED
from .display import listing
from .inference import projection, region
from .series import AGAINST

Rule = Callable[[Any, str], Any]


def _parsed(value: Any) -> Any:
    """Papermill and the shell hand over numbers and lists as text."""
    try:
        return ast.literal_eval(value) if isinstance(value, str) else value
    except (ValueError, SyntaxError):
        return value


def _text(value: Any, name: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Path | int):
        raise ValueError(f"{name} must be text, not {value!r}.")
    return str(value)


def _folder(value: Any, name: str) -> str:
    if not _text(value, name).strip() or Path(str(value)).is_file():
        raise ValueError(f"{name} must name a folder, not {value!r}.")
    return str(value)


def _file(value: Any, name: str) -> str:
    if _text(value, name) and not Path(str(value)).expanduser().is_file():
        raise ValueError(f"{name} must be the path of a file, and there is none at {value!r}.")
    return str(value)


def _data(value: Any, name: str) -> str:
    if _text(value, name) not in SHIPPED and not Path(str(value)).expanduser().is_file():
        raise ValueError(
            f"{name} must be one of {', '.join(SHIPPED)} or the path of a table of counts, "
            f"not {value!r}."
        )
    return str(value)


def _flag(value: Any, name: str) -> bool:
    return checks.flag({"true": True, "false": False}.get(str(value).lower(), value), name)


def _whole(least: int, most: int | None = None) -> Rule:
    return lambda value, name: checks.whole_number(_parsed(value), name, least, most)


def _list(value: Any, name: str) -> list[Any]:
    parsed = _parsed(value)
    if isinstance(parsed, list | tuple):
        return list(parsed)
    if isinstance(parsed, int | float) and not isinstance(parsed, bool):
        return [parsed]
    if isinstance(value, str) and not set(value) & set("[](){},"):
        return shlex.split(value)
    raise ValueError(f'{name} must be a list, such as [8, 9] or ["Low", "High"], not {value!r}.')


def _mapping(value: Any, name: str) -> dict[str, Any]:
    if not isinstance(parsed := _parsed(value), dict):
        raise ValueError(f'{name} must be a dictionary, such as {{"country": 10}}, not {value!r}.')
    return parsed


RULES: dict[str, Rule] = {
    "data": _data,
    "output": _folder,
    "B": _whole(1, region.MAX_B),
    "B_large": _whole(0, region.MAX_B),
    "alpha": lambda value, name: checks.fraction(_parsed(value), name, ends=False),
    "budget": _whole(1, projection.MAX_BUDGET),
    "restarts": _whole(1, projection.MAX_RESTARTS),
    "replications": _whole(1),
    "against": lambda value, name: AGAINST[checks.choice(value, name, AGAINST)],
    "nonrandom_share": lambda value, name: checks.fraction(_parsed(value), name, ends=True),
    **dict.fromkeys(["cells", "sensitivity", "joint"], _flag),
    "method": lambda value, name: region.METHODS[checks.choice(value, name, region.METHODS)],
    "where": _mapping,
    **dict.fromkeys(["seed", "search_seed", "other_seeds"], _whole(0)),
    **dict.fromkeys(["file", "second_file", "wave4_file", "wave7_file"], _file),
    **dict.fromkeys(
        ["variable", "by", "within", "survey_weight", "psu", "stratum", "encoding", "sheet"], _text
    ),
    **dict.fromkeys(
        ["order", "missing", "not_asked", "groups", "labels", "threshold_weights"], _list
    ),
}


def check_together(parameters: dict[str, Any]) -> None:
    for name in ("B", "B_large"):
        if parameters.get(name) and "alpha" in parameters:
            region.require_rejections(
                parameters["alpha"], parameters[name], parameters.get("method", "paper")
            )
    if bool(parameters.get("wave4_file")) != bool(parameters.get("wave7_file")):
        raise ValueError("Give both wave4_file and wave7_file, or neither.")
    if parameters.get("wave4_file") and parameters["data"] != "lebanon":
        raise ValueError("Give either data or the two wave files, not both.")
    if parameters.get("second_file") and not parameters["file"]:
        raise ValueError("second_file needs file, which holds the source sample.")


_IPYTHON_NAMES = {"In", "Out", "get_ipython", "exit", "quit", "open"}


def check_parameters(namespace: dict[str, Any], names: str) -> None:
    """Parse a notebook's parameters in place, and stop on a wrong or misspelt one."""
    valid = names.split()
    # Papermill only warns of a misspelt name, and defines it. Before the first check nothing
    # else is defined; after it, an interactive user's own variables are no business of ours.
    if "_parameters_checked" not in namespace:
        strays = [
            name
            for name, value in namespace.items()
            if name not in {*valid, *_IPYTHON_NAMES}
            and not name.startswith(("_", "PAPERMILL_"))
            and isinstance(value, str | int | float | list | dict | None)
        ]
        if strays:
            raise ValueError(
                f"Unknown parameter {listing(strays)}. This notebook takes {listing(valid, 30)}."
            )
    namespace.update({name: RULES[name](namespace[name], name) for name in valid})
    check_together({name: namespace[name] for name in valid})
    namespace["_parameters_checked"] = True
