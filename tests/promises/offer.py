"""What a checkout offers its users, as plain data. At a release, record it with

python tests/promises/offer.py . tests/promises/releases/COMMIT
"""

import argparse
import ast
import inspect
import json
import re
import sys
import tomllib
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np

import ordinal_lib as ol
from ordinal_lib.datasets import Pair
from ordinal_lib.display import Table

PAIRS = {
    "Lebanon, reconstructed": ([12, 32, 49, 41, 1366], [6, 216, 253, 108, 1816]),
    "tiny": ([1, 2, 0, 1], [0, 0, 3, 1]),
    "huge": ([9_000, 400_000, 91_000], [0, 30_000_000, 7_000_000]),
}
REGIONS = {
    "default": {},
    "other seed": {"B": 299, "seed": 7, "alpha": 0.1},
    "targeted": {"method": "targeted", "seed": 3},
    "targeted, milder": {"method": "targeted", "B": 199, "nonrandom_share": 0.5},
}


def parameters(thing):
    """{name: [position or None, default]}. A class without a constructor of ours has none."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return {}
    return {
        p.name: [at if p.kind is p.POSITIONAL_OR_KEYWORD else None, repr(p.default)]
        for at, p in enumerate(found)
        if not p.name.startswith("_")
    }


def resolve(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(import_module(module), name, None) or import_module(dotted)


def members(instance, offered=None):
    names = [name for name in dir(instance) if not name.startswith("_")]
    return {n: parameters(getattr(instance, n)) for n in names if offered is None or n in offered}


def documented(root):
    """The attributes that docs/api.md names, or docs/formats.md for settings and witnesses."""
    api, formats = ((root / f"docs/{n}.md").read_text("utf-8") for n in ("api", "formats"))
    listed = api[api.index("## Notation") : api.index("## Limits")]
    code = " ".join(re.findall(r"`(.+?)`", listed))
    stored = [line for line in formats.partition("## Results as JSON")[2].split("\n") if line]
    stored = [line for line in stored if re.match(r"\| `(settings|quantity|endpoint|lead)`", line)]
    attributes = set(re.findall(r"(?<!show)\.(\w+)", code)) | set(re.findall(r"(\w+)\(\)", code))
    attributes |= {"from_responses", "group", "result"}
    return attributes, attributes | set(re.findall(r"`(\w+)`", " ".join(stored)))


@cache
def results():
    x, y = ol.Sample.from_responses([1, 2, 2, None]), ol.Sample.from_responses([1, 1, 2])
    quick = {"B": 39, "budget": 50, "restarts": 2, "progress": False, "workers": 1}
    result, curve = ol.infer(x, y, **quick), ol.sensitivity(x, y, **quick)
    series = ol.infer_many([x, y], **quick)
    study = ol.coverage_study(x.shares, y.shares, n=5, replications=1, methods="paper", **quick)
    return {
        "sample": x,
        "tally": x.tally,
        "region": ol.ConfidenceRegion(x, y),
        "identify": result.identified,
        "infer": result,
        "direct": ol.infer(x, y, method="direct"),
        "settings": result.settings,
        "witness": result.witness("low"),
        "certified": result.certified,
        "interval": result.discrepancy,
        "cells": result.cells("lower"),
        "sensitivity": curve,
        "breakdown": curve.breakdown,
        "series": series,
        "comparison": series.comparisons[0],
        "coverage": study,
    }


def flags(root):
    """The parser is caught as the installed command builds it, wherever that is."""
    scripts = tomllib.loads((root / "pyproject.toml").read_text())["project"]["scripts"]
    main = resolve(scripts["ordinal-lib"].replace(":", "."))
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        try:
            main([])
        except SystemExit:
            top = parse.call_args.args[0]
    return {
        command: {
            name: {
                "takes": action.nargs,
                "default": repr(action.default),
                "choices": dict.fromkeys(action.choices or (), True),
            }
            for action in parser._actions
            for name in action.option_strings or [action.metavar]
        }
        for command, parser in top._actions[-1].choices.items()
    }


def code_cells(notebook):
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def notebook_code(root):
    """Each notebook's code cells. The first holds its parameters."""
    notebooks = sorted(root.glob("notebooks/*.ipynb"))
    return {path.stem: ["".join(cell["source"]) for cell in code_cells(path)] for path in notebooks}


def notebook_parameters(root):
    found = {}
    for notebook in sorted(root.glob("notebooks/*.ipynb")):
        for cell in code_cells(notebook):
            if "parameters" in cell["metadata"].get("tags", ()):
                exec("".join(cell["source"]), {}, found.setdefault(notebook.name, {}))
    return found


def notebook_imports(root):
    """Every dotted name that a notebook imports, or takes from an imported module."""
    used = set()
    for notebook in root.glob("notebooks/*.ipynb"):
        source = "\n".join("".join(cell["source"]) for cell in code_cells(notebook))
        nodes, names = list(ast.walk(ast.parse(source))), {}
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("ordinal_lib"):
                names |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
        used |= set(names.values())
        for node in nodes:
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in names:
                used.add(f"{names[node.value.id]}.{node.attr}")
    return sorted(used)


def signatures(dotted_names):
    return {name: parameters(resolve(name)) for name in dotted_names}


def helpers(offered=None):
    """What the notebooks get back from the helpers that they import."""
    notebook = import_module("ordinal_lib.notebook")
    pair = notebook.load("happiness")
    with patch("matplotlib.rcParams", {}):
        exhibits = notebook.Exhibits("output", "00")
    made = {"pair": pair, "table": notebook.counts_table(pair), "exhibits": exhibits}
    return {name: members(instance, offered) for name, instance in made.items()}


@cache
def p_values():
    """At fixed points that lie up to two standard errors from each estimate."""
    found = {}
    for pair, tables in PAIRS.items():
        samples = [ol.Sample(table[1:], missing=table[0]) for table in tables]
        counts = np.array(tables) + 0.5
        waves = [np.sin(step * np.arange(1, counts.size + 1)) for step in range(1, 9)]
        moved = [abs(counts + 2 * np.sqrt(counts) * w.reshape(counts.shape)) for w in waves]
        points = [table / table.sum(axis=1, keepdims=True) for table in moved]
        for name, options in REGIONS.items():
            region = ol.ConfidenceRegion(*samples, **options)
            found[f"{pair}; {name}"] = [region.p_value(*point) for point in points]
    return found


def record(root):
    public = [f"ordinal_lib.{name}" for name in ol.__all__]
    for module in filter(None, (getattr(ol, name, None) for name in ("plots", "reference"))):
        public += [f"{module.__name__}.{name}" for name in module.__all__]
    attributes, with_stored = documented(root)
    offered = defaultdict(lambda: attributes, settings=with_stored, witness=with_stored)
    offered["tally"] = {"rows", "title"}
    return {
        "public names": signatures(public),
        "results": {name: members(result, offered[name]) for name, result in results().items()},
        "flags": flags(root),
        "notebook parameters": notebook_parameters(root),
        "notebook imports": signatures(notebook_imports(root)),
        "notebook helpers": helpers({"figure", "table", "path", *Pair._fields, *Table._fields}),
        "p-values": p_values(),
    }


if __name__ == "__main__":
    root, release = map(Path, sys.argv[1:])
    release.mkdir(exist_ok=True)
    (release / "offer.json").write_text(json.dumps(record(root)) + "\n")
    (release / "notebooks.json").write_text(json.dumps(notebook_code(root), indent=0) + "\n")
