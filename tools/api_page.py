"""Rewrite the end of docs/api.md from the docstrings, as Markdown that reads well anywhere."""

import inspect
import textwrap
from pathlib import Path

import ordinal_lib as ol

PAGE = Path(__file__).resolve().parent.parent / "docs/api.md"
MARK = "<!-- make api writes the rest of this page from the docstrings. -->"
SECTIONS = {
    "Samples": ("samples", "readers", "checks"),
    "Known distributions": ("transport",),
    "Bounds": ("identification", "inference", "studies", "stored"),
    "Plots": ("plots",),
}


def public() -> dict:
    """Every public callable, by the name that a user writes."""
    found = {name: getattr(ol, name) for name in ol.__all__}
    found["Sample.from_responses"] = ol.Sample.from_responses
    return found | {f"plots.{name}": getattr(ol.plots, name) for name in ol.plots.__all__}


def call(name: str, thing) -> str:
    if inspect.isclass(thing) and issubclass(thing, Warning):
        return name
    parameters = inspect.signature(thing).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    return textwrap.fill(f"{name}{bare}", 80, subsequent_indent="    ")


def entry(name: str, thing) -> str:
    prose = inspect.getdoc(thing).split("\n\n>>>")[0]
    return f"### `{name}`\n\n```\n{call(name, thing)}\n```\n\n{prose}"


def page() -> str:
    parts = [PAGE.read_text(encoding="utf-8").split(MARK)[0] + MARK]
    for title, rooms in SECTIONS.items():
        parts.append(f"## {title}")
        for room in rooms:
            inside = [pair for pair in public().items() if pair[1].__module__.split(".")[1] == room]
            parts += [entry(name, thing) for name, thing in inside]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
