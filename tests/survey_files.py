"""Small Excel and labelled files for the readers' tests, and what is counted in them."""

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

import ordinal_lib as ol


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def written_by_xlsxwriter(path, rows, then=lambda sheet: None, calculated=False):
    with xlsxwriter.Workbook(path) as book:
        book.calc_on_load = not calculated
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        then(sheet)
    return path


def labelled(path, values, labels, **options):
    write = pyreadstat.write_sav if path.suffix == ".sav" else pyreadstat.write_dta
    write(pd.DataFrame({"Q1": values}), str(path), variable_value_labels={"Q1": labels}, **options)
    return path


def skip_unless_writable(suffix):
    if suffix == "sas7bdat" and not hasattr(pyreadstat, "write_sas7bdat"):
        pytest.skip("This pyreadstat can read SAS files, but cannot write one to test on.")


def counted(source, variable="q1", **options):
    sample = ol.read_survey(source, variable, **options)
    return sample.counts.tolist(), sample.missing
