"""The ordinal-lib command: its flags and its help.

`commands` acts on them, and `report` writes the HTML page. Nothing heavy loads until the arguments
are parsed.
"""

import argparse
import atexit
import gc
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from ordinal_lib import __version__
from ordinal_lib.display import printable
from ordinal_lib.inference.settings import METHODS, PAPER

COMPARE_EXAMPLES = """examples:
  ordinal-lib compare counts.csv --method direct
  ordinal-lib compare counts.csv --scores first2 --margin 5
  ordinal-lib compare counts.csv --details --names Men Women --labels Low Middle High
  ordinal-lib compare wave4.sav wave7.dta --variable q1017 --order 1 2 3 4 \\
      --missing 98 99 --where country=10
  ordinal-lib compare gss.csv --variable happy --by year --groups 2010 2014 \\
      --missing .d .n --not-asked .i --report happiness.html
  ordinal-lib compare panel.csv --variable pre --variable post
  ordinal-lib compare polls.csv --base 1004 1012
  ordinal-lib compare acs.csv --variable english --by sex --survey-weight pwgtp \\
      --replicate-weights 'pwgtp*' --replicate-method sdr

Values may be codes or labels. Join alternatives with |, as in --order 1 2 3 '4|No'."""

SERIES_EXAMPLES = """examples:
  ordinal-lib series gss.csv --variable polviews --by year --joint \\
      --survey-weight wtssps --psu vpsu --stratum vstrat
  ordinal-lib series gss.csv --variable happy --by year --groups 2010 2014 --within sex"""

SENSITIVITY_EXAMPLES = """example:
  ordinal-lib sensitivity counts.csv --method direct --report curve.html"""

EXAMPLES = """examples:
  ordinal-lib compare counts.csv --method direct
  ordinal-lib compare survey.dta --variable health --by year --groups 2010 2014
  ordinal-lib reproduce tutorial -p B 9999"""


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = parser().parse_args(words)
    atexit.register(gc.freeze)  # collecting pandas' objects at exit would take a tenth of the run
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # for labels that the console lacks
    try:
        if arguments.command == "reproduce":
            from ordinal_lib.notebook.reproduce import copy_and_reproduce

            copy_and_reproduce(arguments.folder, dict(arguments.parameters), arguments.only)
        else:
            from .commands import run

            run(arguments, words)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"error: {printable(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return 0


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: each one would become a flag that later ones must not clash with.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(**options, allow_abbrev=False, formatter_class=layout)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}. See {self.prog} --help.\n")


def alternatives(text: str) -> list[str]:
    if re.fullmatch(r"-?\d+(,-?\d+)+", text):
        raise argparse.ArgumentTypeError(f"separate the values in {text} by spaces, not commas")
    return text.split("|")


def row_filter(text: str) -> tuple[str, list[str]]:
    column, equals, value = text.partition("=")
    if not (column and equals):
        raise argparse.ArgumentTypeError(f"write COLUMN=VALUE, not {text!r}")
    return column, alternatives(value)


def _add_analysis(options: Parser, command: str) -> None:
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    options.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="CSV, TSV, Excel, Stata, SPSS, SAS or Parquet; the source first",
    )
    add = options.add_argument_group("data").add_argument
    add(
        "--variable",
        action="append",
        default=[],
        metavar="COLUMN",
        help="the question: once per file if its name differs, or twice in one file for the same "
        "people twice. Omit it for a table, or give '' for a table beside a survey file",
    )
    add("--order", **several, type=alternatives, metavar="VALUE", help="the answers, in order")
    add("--missing", **several, type=alternatives, metavar="VALUE", help="asked, but no answer")
    add("--not-asked", **several, type=alternatives, metavar="VALUE", help="outside the sample")
    add("--where", **several, type=row_filter, metavar="COLUMN=VALUE", help="keep only these rows")
    add("--by", metavar="COLUMN", help="split one file into samples by this column")
    add("--groups", **several, metavar="VALUE", help="which values of --by, or columns of counts")
    if command == "series":
        add("--within", metavar="COLUMN", help="compare the waves within each of its values")
    per_file: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
    add("--labels", **several, metavar="TEXT", help="names to print for the answers")
    add("--names", **several, metavar="TEXT", help="names to print for the samples")
    add("--encoding", help="of a file that is not UTF-8, UTF-16 or cp1252")
    add("--sheet", help="of a workbook with several")
    add = options.add_argument_group("panels, polls and known distributions").add_argument
    add("--paired", action="store_true", help="the file is a panel's table of transitions")
    add("--person", **per_file, help="identifies people in a panel with a row for each wave")
    add(
        "--absent", metavar="ROLE", help="of people with no row in a wave: nonresponse or not_asked"
    )
    add(
        "--base",
        **several,
        metavar="N",
        help="the people behind each column of percentages, or known for a known distribution",
    )
    add("--design-effect", **several, type=float, metavar="D", help="of each such column")
    add = options.add_argument_group(
        "survey designs, which make inference approximate"
    ).add_argument
    add("--survey-weight", **per_file, help="once per file if its name differs; '' for none")
    add("--psu", **per_file, help="the cluster, or primary sampling unit; likewise")
    add("--stratum", **per_file, help="likewise")
    add(
        "--replicate-weights",
        **several,
        metavar="COLUMN",
        help="names, or a pattern such as 'rep*'",
    )
    add("--replicate-method", metavar="METHOD", help="jackknife, brr, fay (with k = 0.5) or sdr")
    add(
        "--replicate-scale",
        **several,
        type=float,
        metavar="F",
        help="the multiplier of each squared deviation, if it is not the method's",
    )
    add = options.add_argument_group("analysis").add_argument
    add("--threshold-weights", **several, type=float, metavar="W", help="default: all 1")
    add("--B", type=int, default=999, metavar="N", help="simulated samples (default: 999)")
    add("--alpha", type=float, default=0.05, metavar="A", help="default: 0.05, for 95%% confidence")
    add("--seed", type=int, default=0, metavar="S", help="fixes the confidence region (default: 0)")
    add("--budget", type=int, default=10_000, metavar="N", help="proposals per start of the search")
    add("--restarts", type=int, default=4, metavar="N", help="starts per bound (default: 4)")
    add("--search-seed", type=int, default=0, metavar="S", help="fixes the search (default: 0)")
    add("--workers", type=int, metavar="N", help="threads (default: one per core)")
    if command != "sensitivity":
        add(
            "--nonrandom-share",
            type=float,
            default=1,
            metavar="S",
            help="of nonrespondents who may be anywhere (default: 1)",
        )
    add(
        "--method",
        choices=METHODS,
        default=PAPER,
        help="choose before seeing results. paper (the default): also bounds single moves. direct: "
        "usually shorter, and quick; the default for data that only it takes. targeted: not "
        "recommended",
    )
    if command != "sensitivity":
        add(
            "--margin",
            type=float,
            metavar="M",
            help="test whether D, or the difference in --scores, is under this",
        )
    if command == "compare":
        add(
            "--scores",
            nargs="+",
            metavar="S",
            help="compare one mean or share, by the direct method: a number for each answer, "
            "or one of rank, first, first2, last, last2 (shares, in percent) and nps",
        )
        add("--no-cells", action="store_true", help="no bounds on single moves, which is quicker")
        add("--no-inference", action="store_true", help="plug-in bounds only")
    if command == "series":
        add("--against", choices=("previous", "first"), default="previous", help="which wave")
        add("--joint", action="store_true", help="intervals that all hold together")
    add = options.add_argument_group("output").add_argument
    add("--details", action="store_true", help="print every table, not just the short answer")
    add(
        "--json", action="store_true", help="print JSON; the frequency table goes to standard error"
    )
    add("--report", metavar="FILE.html", help="also write a page to send to your readers")
    add("--title", metavar="TEXT", help="a heading for the answer and the report")


def parser() -> Parser:
    about = "How much must the answers to an ordered question have changed?"
    main = Parser(prog="ordinal-lib", description=about, epilog=EXAMPLES)
    main.add_argument("--version", action="version", version=f"ordinal-lib {__version__}")
    commands = main.add_subparsers(dest="command", required=True)
    for command, summary, examples in (
        ("compare", "bound the change between two samples", COMPARE_EXAMPLES),
        ("series", "compare many waves, or two within each group", SERIES_EXAMPLES),
        ("sensitivity", "vary the assumption about nonresponse", SENSITIVITY_EXAMPLES),
    ):
        _add_analysis(commands.add_parser(command, help=summary, epilog=examples), command)
    reproduce = commands.add_parser(
        "reproduce",
        help="copy the notebooks and data to a folder and run them",
        epilog="example:\n  ordinal-lib reproduce tutorial --only 06 -p data happiness -p B 9999",
    )
    reproduce.add_argument(
        "folder",
        metavar="FOLDER",
        help="your copies there are kept; in FOLDER/output, a notebook's earlier results are "
        "replaced (to keep them, add -p output ELSEWHERE)",
    )
    reproduce.add_argument(
        "-p",
        nargs=2,
        action="append",
        default=[],
        dest="parameters",
        metavar=("NAME", "VALUE"),
        help="set a notebook parameter",
    )
    reproduce.add_argument("--only", nargs="+", default=[], metavar="NN", help="which notebooks")
    return main
