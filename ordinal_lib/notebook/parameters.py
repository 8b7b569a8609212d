"""The notebooks' parameters: parsed from text where need be, and checked before anything runs."""

import ast
import difflib
import math
import re
import shlex
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ordinal_lib._utils import checks
from ordinal_lib._utils.files import user_path
from ordinal_lib.datasets import SHIPPED
from ordinal_lib.display import listing
from ordinal_lib.identification.scores import NAMED_SCORES
from ordinal_lib.inference.infer import check_level
from ordinal_lib.inference.settings import METHODS
from ordinal_lib.readers.layout import NumberedName
from ordinal_lib.recoding.labels import PhraseOrWords, is_one_phrase, stands_alone
from ordinal_lib.studies.series import AGAINST

Rule = Callable[[Any, str], Any]


def _parsed(value: Any) -> Any:
    """Papermill and the shell hand over numbers and lists as text."""
    try:
        return ast.literal_eval(value) if isinstance(value, str) else value
    except (ValueError, SyntaxError):
        return value


def _text(value: Any, name: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Path | int):
        raise ValueError(
            f"{name} must be text, not {value!r}. With papermill, write -r in place of -p; "
            "in YAML or Python, put it in quotes."
        )
    return str(value)


def _column(value: Any, name: str) -> str:
    text = _text(value, name)
    return NumberedName(text) if isinstance(value, int | NumberedName) else text


def _columns(value: Any, name: str) -> str | list[str]:
    """One column, whose name may have spaces, or a list with one for each file or occasion."""
    if isinstance(parsed := _parsed(value), list):
        return [_text(each, name) for each in parsed]
    return _column(value, name)


def _folder(value: Any, name: str) -> str:
    if not _text(value, name).strip() or Path(str(value)).is_file():
        raise ValueError(f"{name} must name a folder, not {value!r}.")
    return str(value)


def _file(value: Any, name: str) -> str:
    if _text(value, name) and not user_path(str(value)).is_file():
        raise ValueError(f"{name} must be the path of a file, and there is none at {value!r}.")
    return str(value)


def _data(value: Any, name: str) -> str:
    if _text(value, name) not in SHIPPED and not user_path(str(value)).is_file():
        raise ValueError(
            f"{name} must be one of {', '.join(SHIPPED)} or the path of a table of counts, "
            f"not {value!r}."
        )
    return str(value)


def _flag(value: Any, name: str) -> bool:
    return checks.flag({"true": True, "false": False}.get(str(value).lower(), value), name)


def _number(value: Any, name: str) -> Any:
    return checks.option(_parsed(value), name)


def _numbers(value: Any, name: str) -> list[Any]:
    return [_parsed(each) for each in _list(value, name)]


def _scores(value: Any, name: str) -> str | list[Any]:
    if isinstance(value, str) and (not value or value.isidentifier()):
        return value and _one_of(*NAMED_SCORES)(value, name)
    return _numbers(value, name)


def _margin(value: Any, name: str) -> float | None:
    return checks.margin(None if value == "" else _parsed(value), math.inf, "steps or points")


def _list(value: Any, name: str) -> list[Any]:
    parsed = _parsed(value)
    if isinstance(parsed, list | tuple):
        _refuse_yaml_booleans(parsed, name)
        return _without_tuples(parsed)
    # Python reads 1_2 as 12 and 0x10 as 16, so a number counts only if it prints as typed.
    if type(parsed) in (int, float) and str(parsed) == str(value).strip():
        return [parsed]
    if isinstance(value, str) and not set(value) & set("[](){},"):
        return _words(value, name)
    raise ValueError(f'{name} must be a list, such as [8, 9] or ["Low", "High"], not {value!r}.')


def _non_answers(value: Any, name: str) -> list[Any]:
    """The other lists need several values, so only here can "No sabe" be one value or two."""
    values = value if type(value) is PhraseOrWords else _list(value, name)  # a cell may run twice
    if not isinstance(value, str) or values != value.split() or all(map(stands_alone, values)):
        return values
    phrase = value.strip()
    return [phrase] if len(values) == 1 or is_one_phrase(phrase) else PhraseOrWords([phrase])


def _refuse_yaml_booleans(values: list[Any] | tuple[Any, ...], name: str) -> None:
    """YAML turns a bare No into False. A column of True and False has just those two values."""
    flat = [v for entry in values for v in (entry if isinstance(entry, list | tuple) else [entry])]
    booleans = [value for value in flat if isinstance(value, bool)]
    if booleans and not (len(booleans) == len(flat) and name in ("order", "groups")):
        raise ValueError(
            f"{name} holds {booleans[0]}, which is how YAML reads a bare Yes, No, On or Off. "
            'Put each value in quotes, as in ["No", "Maybe", "Yes"].'
        )


def _words(text: str, name: str) -> list[str]:
    """Values with spaces between them. Quotes hold a value together; an apostrophe is a letter."""
    if re.search(r"""(^|\s)["']|\\ """, text):
        try:
            return shlex.split(text)
        except ValueError:
            raise ValueError(
                f'{name} has a quote that is not closed. Write a list, such as ["Don\'t know", 9].'
            ) from None
    return text.split()


def _one_of(*options: str) -> Rule:
    return lambda value, name: options[checks.choice(value, name, options)]


def _mapping(value: Any, name: str) -> dict[str, Any]:
    if not isinstance(parsed := _parsed(value), dict):
        raise ValueError(f'{name} must be a dictionary, such as {{"country": 10}}, not {value!r}.')
    return {column: _without_tuples(values) for column, values in parsed.items()}


def _without_tuples(value: Any) -> Any:
    """Papermill would hand a tuple or a set to the notebook as text."""
    return list(map(_without_tuples, value)) if isinstance(value, list | tuple | set) else value


RULES: dict[str, Rule] = {
    "data": _data,
    "output": _folder,
    **dict.fromkeys(["B", "B_large", "alpha", "nonrandom_share", "replications"], _number),
    **dict.fromkeys(["budget", "restarts", "seed", "search_seed", "other_seeds"], _number),
    "against": _one_of(*AGAINST),
    **dict.fromkeys(["cells", "sensitivity", "joint", "paired"], _flag),
    "method": _one_of(*METHODS),
    "where": _mapping,
    **dict.fromkeys(["file", "second_file", "codebook", "wave4_file", "wave7_file"], _file),
    **dict.fromkeys(["by", "within", "count", "person"], _column),
    **dict.fromkeys(["variable", "survey_weight", "psu", "stratum"], _columns),
    **dict.fromkeys(["encoding", "sheet", "absent", "replicate_method"], _text),
    **dict.fromkeys(["order", "groups", "labels", "names"], _list),
    **dict.fromkeys(["questions", "replicate_weights"], _list),
    **dict.fromkeys(["missing", "not_asked"], _non_answers),
    **dict.fromkeys(["threshold_weights", "replicate_scale", "base", "design_effect"], _numbers),
    "scores": _scores,
    "margin": _margin,
}
# A parameter that would have no effect must not pass in silence.
ABOUT_ROWS = (
    "variable by groups second_file count not_asked where within person absent base design_effect "
    "survey_weight psu stratum replicate_weights replicate_method replicate_scale"
)
ABOUT_A_FILE = f"{ABOUT_ROWS} order missing labels names encoding sheet paired questions codebook"
CLASHES = {"scores": "threshold_weights", "paired": ABOUT_ROWS}


def parse(given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: RULES[name](value, name) for name, value in given.items()}


def check_together(parameters: dict[str, Any]) -> None:
    for name in ("B", "B_large"):
        if parameters.get(name) and "alpha" in parameters:
            check_level(parameters["alpha"], parameters[name], parameters.get("method", "paper"))
    if bool(parameters.get("wave4_file")) != bool(parameters.get("wave7_file")):
        raise ValueError("Give both wave4_file and wave7_file, or neither.")
    if parameters.get("wave4_file") and parameters["data"] != "lebanon":
        raise ValueError("Give either data or the two wave files, not both.")
    if parameters.get("second_file") and not parameters["file"]:
        raise ValueError("second_file needs file, which holds the source sample.")
    for name, others in CLASHES.items():
        if parameters.get(name) and (clash := [n for n in others.split() if parameters.get(n)]):
            raise ValueError(
                f"{name} cannot be used with {listing(clash)}. Leave out one or the other."
            )


_IPYTHON_NAMES = {"In", "Out", "get_ipython", "exit", "quit", "open"}


def refuse_unknown(names: list[str], valid: list[str]) -> None:
    if names:
        alike = [match for name in names for match in difflib.get_close_matches(name, valid, 1)]
        guess = f" Did you mean {listing(dict.fromkeys(alike))}?" if alike else ""
        raise ValueError(
            f"Unknown parameter {listing(names)}.{guess} The parameters are "
            f"{listing(valid, len(valid))}."
        )


def _last_parameters_cell(namespace: Mapping[str, Any], valid: list[str]) -> list[str]:
    """The names in the last cell that Jupyter ran which set most of the parameters."""
    cells = (re.findall(r"(?m)^(\w+) *=(?!=)", cell) for cell in reversed(namespace.get("In", [])))
    return next((names for names in cells if 2 * len({*names} & {*valid}) >= len(valid)), [])


def check_parameters(namespace: dict[str, Any], names: str) -> None:
    """Parse a notebook's parameters in place, and stop on a wrong or misspelt one."""
    valid = names.split()
    # Papermill only warns of a misspelt name, and defines it. Before the first check nothing
    # else is defined; after it, only the cell of parameters is any business of ours.
    is_first = "_parameters_checked" not in namespace
    strays = [
        name
        for name in (namespace if is_first else _last_parameters_cell(namespace, valid))
        if name not in {*valid, *_IPYTHON_NAMES}
        and not name.startswith(("_", "PAPERMILL_"))
        and isinstance(namespace.get(name), str | int | float | list | dict | None)
    ]
    refuse_unknown(strays, valid)
    parsed = parse({name: namespace[name] for name in valid})
    check_together(parsed)
    namespace.update(parsed)
    namespace["_parameters_checked"] = True
