"""Tables of counts or percentages: categories down the first column, one column per sample."""

from __future__ import annotations

from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import as_list, key, shown
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.recoding.scales import order_entries
from ordinal_lib.recoding.table_checks import CountTable
from ordinal_lib.recoding.tables import check_names, count_table
from ordinal_lib.samples import Sample

from .cells import counts_in
from .formats import name_of, read_grid, source_of
from .frames import has_ordered_rows
from .grids import check_holds_counts, header_and_body, names_a_dimension, without_margin
from .layout import refuse_formulas
from .percentages import Poll


def read_counts(
    path: str | Path | pd.DataFrame,
    *,
    order: Any = None,
    missing: Any = (),
    not_asked: Any = (),
    base: Any = None,
    design_effect: Any = 1,
    encoding: str | None = None,
    sheet: str | None = None,
) -> dict[str, Sample]:
    """Read the samples in a table of counts or of percentages.

    The table has the answers down its first column, in order, and a column for each sample. A
    row called ``missing`` holds the item nonresponse. Percentages need their `base`, and are taken
    as in `Sample.from_shares`.

    Parameters
    ----------
    path : str, Path or DataFrame
        A CSV or Excel file, or a data frame such as a crosstab.
    order : list, optional
        The answers from first to last, if the rows are not in that order. If it lists the
        column headings, each row is read as a sample.
    missing : list, optional
        Any other rows that are item nonresponse.
    not_asked : list, optional
        The rows of people who were not asked, who are left out of the samples.
    base : int, None or list, optional
        For a table of percentages, the unweighted number of people behind each column, or one
        number for all. A row called ``Base`` serves too. In place of a number, "known" (or None
        in a list) marks a known distribution, such as a census. A column of whole numbers that
        add up to its base is read as counts.
    design_effect : float or list, default 1
        The design effect of each column of percentages, or one for all. A row called
        ``Effective base`` gives it too.
    encoding : str, optional
        The encoding of a file that is not UTF-8, UTF-16 or cp1252.
    sheet : str, optional
        The sheet to read, if a workbook has data in several.

    Returns
    -------
    dict of str to Sample
        The samples, by the headings of their columns.

    Raises
    ------
    ValueError
        If a count is not a whole number, percentages do not add up, or the table is ambiguous.
    OSError
        If the file cannot be opened.

    Warns
    -----
    DataWarning
        If the data were read under an assumption that you should check.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> import pandas as pd
    >>> counts = {"Before": [40, 55, 7], "After": [62, 31, 0]}
    >>> table = pd.DataFrame(counts, index=["No", "Yes", "missing"])
    >>> ol.read_counts(table)["Before"]
    Sample([40, 55], missing=7, labels=['No', 'Yes'], name='Before')
    """
    source = source_of(path)
    order = None if order is None else order_entries(order)
    (grid, decimal_comma), file = read_grid(source, encoding, sheet), name_of(source)
    header, rows = header_and_body(
        grid, set(map(key, chain(*order or ()))), file, isinstance(source, Path)
    )
    refuse_formulas(chain(header, *rows), file)
    check_names("column", header[1:], file)
    table = CountTable(file, [row[0] for row in rows], list(map(shown, header[1:])), np.zeros(0))
    if isinstance(source, pd.DataFrame):
        table = table._replace(
            from_value_counts=tuple(header[1:]) == ("count",),
            ordered=order is None and has_ordered_rows(source),
        )
    classes = order, as_list(missing), as_list(not_asked)
    listed = set(map(key, chain(*order or (), *classes[1:])))
    poll = Poll(table, rows, listed, decimal_comma)
    if base is not None or poll.gives_its_base():
        samples = poll.samples(classes, base, design_effect)
    elif set(as_list(design_effect)) != {1}:
        raise ValueError("design_effect needs base, the number of people behind each column.")
    else:
        check_holds_counts(header, file)
        poll.warn_of_weights()
        names, counts = without_margin(
            list(table.names), counts_in(rows, header, decimal_comma, file).T
        )
        table = table._replace(names=names, counts=counts.T)
        _warn_of_running_totals(table)
        samples = list(map(Sample, count_table(table, *classes)))
    # The first cell may name the question. Failing that, the file's name is the best clue.
    question = source.stem.replace("_", " ") if isinstance(source, Path) else None
    about = Provenance(question if names_a_dimension(header[0]) else shown(header[0]))
    return {str(sample.name): sample._replace(provenance=about) for sample in samples}


def _warn_of_running_totals(table: CountTable) -> None:
    for name, (before, column) in zip(table.names[1:], pairwise(table.counts.T)):
        if np.count_nonzero(before) > 2 and (before.cumsum() == column).all():
            warn(
                f'{table.source}: the column "{name}" is the running total of the one before, but '
                "was read as a sample. Delete it if it is not one."
            )
