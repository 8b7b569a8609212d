"""The printed tables of a comparison, with or without confidence bounds."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, zip_longest

from ordinal_lib.display import Table, directions, moves, outward, sentences, span
from ordinal_lib.display.numbers import from_to
from ordinal_lib.transport.plans import CellBounds

from .finding import Finding
from .identified_set import Interval


def short_table(labels: Sequence[str], plug_in: Finding, others: Mapping[str, Finding]) -> Table:
    """D, then a share for each threshold, in the samples and with any confidence bounds."""
    answers = [share.answers for share in directions.shares(labels, plug_in.crossings or ())]
    names = [f"Change in {each}, points" for each in answers]
    columns = [["", f"Least average move D, {sentences.unit(plug_in.weights)}", *names]]
    for heading, finding in {sentences.PLUG_IN: plug_in, **others}.items():
        outwards = finding is not plug_in
        shares = directions.shares(labels, finding.crossings or ())
        changes = [from_to(share[1:], 1, outwards=outwards, sign="+") for share in shares]
        columns.append([heading, finding.bounds_on_d(outwards), *changes])
    return Table("", list(zip_longest(*columns, fillvalue="not stored")))


def crossings_table(
    labels: Sequence[str],
    confidence: Mapping[str, Sequence[Interval] | None],
    plug_in: Sequence[Interval] = (),
) -> Table:
    columns = [["threshold", *(f"{before} | {after}" for before, after in pairwise(labels))]]
    if plug_in:
        columns.append(["plug-in", *map(span, plug_in)])
    for heading, bounds in confidence.items():
        if bounds:
            columns.append([heading, *(outward(each, 3) for each in bounds)])
    title = f'Crossings: the net share that crossed each threshold, positive towards "{labels[-1]}"'
    return Table(title, list(zip(*columns)))


def cell_table(
    title: str, labels: Sequence[str], bounds: CellBounds, proven: CellBounds | None
) -> Table:
    """Sharp bounds are their own proof. Otherwise the proven ones get rows of their own."""
    rows = [["from \\ to", *labels]]
    for i, words in enumerate(moves.words(bounds.verdicts, proven and proven.verdicts)):
        ends = zip(bounds.low[i], bounds.high[i])
        rows.append([labels[i], *(f"{span(e, 3)} {word}" for e, word in zip(ends, words))])
        if proven and proven is not bounds:
            rows.append(["", *(outward(e, 3) for e in zip(proven.low[i], proven.high[i]))])
    return Table(title, rows)
