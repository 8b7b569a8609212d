"""Figures with controls, as Vega-Lite 5, which JupyterLab draws with no extension.

A chapter computes every state of a figure beforehand, as rows of tables. Moving a control only
chooses among those rows, so the browser does no mathematics and needs no kernel.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

MIME_TYPE = "application/vnd.vegalite.v5+json"
VEGA_LITE = "5.21"
_LOOK = {
    "view": {"stroke": None},
    "axis": {"grid": False, "labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal"},
    "legend": {"orient": "bottom", "title": None, "labelFontSize": 12},
    "text": {"fontSize": 12, "lineBreak": "\n"},
    "title": {"fontSize": 13, "fontWeight": "normal"},
}

Spec = dict[str, Any]


def layer(table: pd.DataFrame, mark: Spec, **channels: str | Spec) -> Spec:
    """A mark for each row. A channel is a column's name, or a Vega-Lite encoding of one."""
    encoding = {k: {"field": v} if isinstance(v, str) else v for k, v in channels.items()}
    for name, channel in encoding.items():
        if name not in ("x2", "y2"):
            is_number = pd.api.types.is_numeric_dtype(table[channel["field"]])
            encoding[name] = {"type": "quantitative" if is_number else "nominal", **channel}
    return {"data": table, "mark": mark, "encoding": encoding}


def panel(title: str, *layers: Spec, width: int = 250, height: int = 220) -> Spec:
    """Layers on common axes. The default size fits a phone."""
    return {"title": title, "width": width, "height": height, "layer": layers}


class Chart:
    """Panels under a readout, which follow the controls.

    `controls` maps a column's name to its label, its values and the one to start from. A range of
    values gets a slider, and a list gets buttons. A table with that column shows only the rows that
    have the chosen value. `readout` is such a table, with a few short lines in its column "text".
    """

    def __init__(
        self,
        controls: Mapping[str, tuple[str, Sequence, Any]],
        readout: pd.DataFrame,
        *panels: Spec,
    ) -> None:
        self.alt = ""  # what it shows, for those who cannot see it
        self._controls = controls
        words = {"type": "text", "align": "left", "baseline": "top", "x": 0, "y": 0, "size": 13}
        heading = self._chosen_rows(layer(readout, words, text="text")) | {"height": 20}
        drawn = [each | {"layer": list(map(self._chosen_rows, each["layer"]))} for each in panels]
        apart = {"scale": {"color": "independent"}}  # each legend stays under its own panel
        self.spec = {
            "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
            "params": [_parameter(name, *control) for name, control in controls.items()],
            "vconcat": [heading, {"concat": drawn, "columns": 2, "spacing": 30, "resolve": apart}],
            "config": _LOOK,
            # No theme, so that it is on white in a dark JupyterLab too, like the other figures.
            "usermeta": {"embedOptions": {"renderer": "svg", "actions": False, "theme": None}},
        }

    def _chosen_rows(self, layer: Spec) -> Spec:
        table = layer["data"]
        numbers = dict.fromkeys(table.select_dtypes("number"), "number")
        # As text, which a notebook stores far more compactly than a list of records.
        rows = table.to_csv(index=False, lineterminator="\n", float_format=_rounded)
        return layer | {
            "data": {"values": rows, "format": {"type": "csv", "parse": numbers}},
            "transform": [{"filter": f"datum.{c} == {c}"} for c in self._controls if c in table],
        }

    def render(self, kind: str) -> bytes:
        """The starting state, as "png" or "pdf"."""
        import vl_convert

        if kind == "pdf":
            return vl_convert.vegalite_to_pdf(self.spec, vl_version=VEGA_LITE)
        return vl_convert.vegalite_to_png(self.spec, vl_version=VEGA_LITE, scale=1.5)

    def _repr_mimebundle_(self, **_: Any) -> tuple[Spec, Spec]:
        # The picture is for previews, and for a notebook that JupyterLab does not yet trust.
        forms = {MIME_TYPE: self.spec, "image/png": self.render("png")}
        return forms, {"image/png": {"alt": self.alt}}

    def __repr__(self) -> str:
        digest = hashlib.sha256(json.dumps(self.spec).encode()).hexdigest()
        return f"<Interactive figure of data {digest[:8]}>"


def _rounded(value: float) -> str:
    return f"{round(value + 1e-9, 3):g}"  # so that a half rounds the same way on every machine


def _parameter(name: str, label: str, values: Sequence, start: Any) -> Spec:
    control: Spec = {"input": "radio", "options": list(values)}
    if isinstance(values, range):
        control = {"input": "range", "min": values[0], "max": values[-1], "step": values.step}
    return {"name": name, "value": start, "bind": control | {"name": f"{label} "}}
