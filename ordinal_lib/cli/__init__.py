"""The ordinal-lib command: its flags and its help.

`commands` acts on them, and `report` writes the HTML page. Nothing heavy loads until the arguments
are parsed.
"""

import argparse
import atexit
import errno
import gc
import os
import re
import shlex
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from ordinal_lib import __version__
from ordinal_lib.display import printable
from ordinal_lib.inference.settings import METHODS, PAPER

MANY = ("series", "track")  # the commands that make many comparisons
SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}

COMPARE_EXAMPLES = """examples:
  ordinal-lib compare counts.csv --method direct
  ordinal-lib compare counts.csv --scores first2 --margin 5
  ordinal-lib compare counts.csv --details --names Men Women --labels Low Middle High
  ordinal-lib compare wave4.sav wave7.dta --variable q1017 --order 1 2 3 4 \\
      --missing 98 99 --where country=10
  ordinal-lib compare gss.csv --variable happy --by year --groups 2010 2014 \\
      --missing .d .n --not-asked .i --report happiness.html
  ordinal-lib compare long.csv --variable rating --by team --count n
  ordinal-lib compare panel.csv --variable pre --variable post
  ordinal-lib compare polls.csv --base 1004 1012
  ordinal-lib compare acs.csv --variable english --by sex --survey-weight pwgtp \\
      --replicate-weights 'pwgtp*' --replicate-method sdr

Values may be codes or labels. Join alternatives with |, as in --order 1 2 3 '4|No'."""

SERIES_EXAMPLES = """examples:
  ordinal-lib series gss.csv --variable polviews --by year --joint \\
      --survey-weight wtssps --psu vpsu --stratum vstrat
  ordinal-lib series gss.csv --variable happy --by year --groups 2010 2014 --within sex"""

TRACK_EXAMPLES = """examples:
  ordinal-lib track survey.sav --questions 'q*' --by wave --missing 98 99 --report changes.xlsx
  ordinal-lib track survey.csv --codebook codebook.csv --by wave --within region \\
      --survey-weight weight --scores first2 --margin 5 --report changes.html

--order, --labels, --missing and --not-asked apply to every question, unless the codebook says
otherwise. If some questions cannot be read, you get a draft codebook to edit."""

SENSITIVITY_EXAMPLES = """example:
  ordinal-lib sensitivity counts.csv --method direct --report curve.html"""

EXAMPLES = """examples:
  ordinal-lib compare counts.csv --method direct
  ordinal-lib compare survey.dta --variable health --by year --groups 2010 2014
  ordinal-lib track survey.sav --questions 'q*' --by wave --report changes.xlsx
  ordinal-lib reproduce tutorial -p B 9999"""


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    atexit.register(gc.freeze)  # collecting pandas' objects at exit would take a tenth of the run
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # for labels that the console lacks
    try:
        try:
            _run(parser().parse_args(words), words)
        finally:
            sys.stdout.flush()
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.ENOSPC, errno.EFBIG) and not error.filename:
            # Python would try again at exit to write what is left.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            error.filename = "standard output"
        if not isinstance(error, BrokenPipeError):
            text = f"{error.filename}: {error.strerror}." if error.filename else error
            print("error:", printable(text), file=sys.stderr)
        return 1
    except ValueError as error:
        from ordinal_lib._utils.checks import Problems

        lines = str(error).split("\n") if isinstance(error, Problems) else [error]
        print("error:", "\n".join(map(printable, lines)), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return 0


def _run(arguments: argparse.Namespace, words: list[str]) -> None:
    if arguments.command == "reproduce":
        from ordinal_lib.notebook.reproduce import copy_and_reproduce

        copy_and_reproduce(arguments.folder, dict(arguments.parameters), arguments.only)
    else:
        from .commands import run

        run(arguments, words)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: each one would become a flag that later ones must not clash with.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(**options, allow_abbrev=False, formatter_class=layout)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        arguments, strays = super().parse_known_args(args, namespace)
        for flag, _, stray in zip(args, args[1:], args[2:]):
            if flag.startswith("--") and stray in strays[:1] and not stray.startswith("-"):
                again = shlex.join([flag, stray])
                self.error(f"{flag} takes one value. For another, repeat it: {again}")
        return arguments, strays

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


def _add_data(options: Parser, command: str) -> None:
    options.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="CSV, TSV, Excel, Stata, SPSS, SAS or Parquet; the source first",
    )
    add = options.add_argument_group("data").add_argument
    if command == "track":
        add(
            "--questions",
            **SEVERAL,
            metavar="COLUMN",
            help="names, or patterns such as 'q*' (default: the codebook's)",
        )
        add(
            "--codebook",
            metavar="FILE",
            help="each question's title, order, labels, missing codes and scores",
        )
    else:
        add(
            "--variable",
            action="append",
            default=[],
            metavar="COLUMN",
            help="the question: once per file if its name differs, or twice in one file for the "
            "same people twice. Omit it for a table, or give '' for a table beside a survey file",
        )
    add("--order", **SEVERAL, type=alternatives, metavar="VALUE", help="the answers, in order")
    add("--missing", **SEVERAL, type=alternatives, metavar="VALUE", help="asked, but no answer")
    add("--not-asked", **SEVERAL, type=alternatives, metavar="VALUE", help="outside the sample")
    add("--where", **SEVERAL, type=row_filter, metavar="COLUMN=VALUE", help="keep only these rows")
    add("--by", metavar="COLUMN", help="split one file into samples by this column")
    add("--groups", **SEVERAL, metavar="VALUE", help="which values of --by, or columns of counts")
    if command in MANY:
        add("--within", metavar="COLUMN", help="compare the waves within each of its values")
    per_file: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
    add("--count", **per_file, help="how many people each row stands for, in counts in long form")
    add("--labels", **SEVERAL, metavar="TEXT", help="names to print for the answers")
    add("--names", **SEVERAL, metavar="TEXT", help="names to print for the samples")
    add("--encoding", help="of a file that is not UTF-8, UTF-16 or cp1252")
    add("--sheet", help="of a workbook with several")
    kinds = "panels" if command == "track" else "panels, polls and known distributions"
    add = options.add_argument_group(kinds).add_argument
    add("--person", **per_file, help="identifies people in a panel with a row for each wave")
    add(
        "--absent", metavar="ROLE", help="of people with no row in a wave: nonresponse or not_asked"
    )
    if command != "track":
        add("--paired", action="store_true", help="the file is a panel's table of transitions")
        add(
            "--base",
            **SEVERAL,
            metavar="N",
            help="the people behind each column of percentages, or known for a known distribution",
        )
        add("--design-effect", **SEVERAL, type=float, metavar="D", help="of each such column")
    add = options.add_argument_group(
        "survey designs, which make inference approximate"
    ).add_argument
    add("--survey-weight", **per_file, help="once per file if its name differs; '' for none")
    add("--psu", **per_file, help="the cluster, or primary sampling unit; likewise")
    add("--stratum", **per_file, help="likewise")
    add(
        "--replicate-weights",
        **SEVERAL,
        metavar="COLUMN",
        help="names, or a pattern such as 'rep*'",
    )
    add("--replicate-method", metavar="METHOD", help="jackknife, brr, fay (with k = 0.5) or sdr")
    add(
        "--replicate-scale",
        **SEVERAL,
        type=float,
        metavar="F",
        help="the multiplier of each squared deviation, if it is not the method's",
    )


def _add_analysis(options: Parser, command: str) -> None:
    add = options.add_argument_group("analysis").add_argument
    add("--alpha", type=float, default=0.05, metavar="A", help="default: 0.05, for 95%% confidence")
    if command != "sensitivity":
        add(
            "--nonrandom-share",
            type=float,
            default=1,
            metavar="S",
            help="of nonrespondents who may be anywhere (default: 1)",
        )
        add(
            "--margin",
            type=float,
            metavar="M",
            help="test whether D, or the difference in --scores, is under this",
        )
    if command in ("compare", "track"):
        add(
            "--scores",
            nargs="+",
            metavar="S",
            help="compare one mean or share, by the direct method: a number for each answer, "
            "or one of rank, first, first2, last, last2 (shares, in percent) and nps",
        )
    if command in MANY:
        add("--against", choices=("previous", "first"), default="previous", help="which wave")
        add("--joint", action="store_true", help="intervals that all hold together")
    add("--workers", type=int, metavar="N", help="cores to use (default: all)")
    if command == "track":  # which has only the direct method
        return
    add("--threshold-weights", **SEVERAL, type=float, metavar="W", help="default: all 1")
    add(
        "--method",
        choices=METHODS,
        default=PAPER,
        help="choose before seeing results. paper (the default): also bounds single moves. direct: "
        "usually shorter, and quick; the default for data that only it takes. targeted: not "
        "recommended",
    )
    add("--B", type=int, default=999, metavar="N", help="simulated samples (default: 999)")
    add("--seed", type=int, default=0, metavar="S", help="fixes the confidence region (default: 0)")
    add("--budget", type=int, default=10_000, metavar="N", help="proposals per start of the search")
    add("--restarts", type=int, default=4, metavar="N", help="starts per bound (default: 4)")
    add("--search-seed", type=int, default=0, metavar="S", help="fixes the search (default: 0)")
    if command == "compare":
        add("--no-cells", action="store_true", help="no bounds on single moves, which is quicker")
        add("--no-inference", action="store_true", help="plug-in bounds only")


def _add_output(options: Parser, command: str) -> None:
    add = options.add_argument_group("output").add_argument
    add("--details", action="store_true", help="print every table, not just the short answer")
    add(
        "--json", action="store_true", help="print JSON; the frequency table goes to standard error"
    )
    if command == "track":
        add(
            "--report",
            action="append",
            metavar="FILE",
            help="also write an .html page or an .xlsx workbook; repeat it for both",
        )
    else:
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
        (
            "track",
            "compare every question of a questionnaire, and rank the changes",
            TRACK_EXAMPLES,
        ),
        ("sensitivity", "vary the assumption about nonresponse", SENSITIVITY_EXAMPLES),
    ):
        options = commands.add_parser(command, help=summary, epilog=examples)
        for add in (_add_data, _add_analysis, _add_output):
            add(options, command)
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
