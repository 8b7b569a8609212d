"""What the commands compare, series, track and sensitivity do with their arguments."""

import json
import os
import shlex
import sys
import warnings
from argparse import Namespace
from collections import defaultdict
from dataclasses import replace
from itertools import chain, pairwise, starmap
from pathlib import Path
from typing import Any, TypeAlias

import ordinal_lib as ol
from ordinal_lib._utils.checks import DataWarning, warn
from ordinal_lib._utils.files import user_path, write_whole
from ordinal_lib.columns import as_list
from ordinal_lib.display import Block, Table, as_text, printable
from ordinal_lib.identification.result import MAX_PRINTED_CELLS, Identification
from ordinal_lib.inference.result import Inference
from ordinal_lib.inference.settings import DIRECT, MAX_INFERENCE_CATEGORIES, PAPER
from ordinal_lib.readers.questions import saving_a_draft
from ordinal_lib.readers.request import exactly_two, read_groups
from ordinal_lib.recoding.counts import side_by_side
from ordinal_lib.results import Result
from ordinal_lib.samples import Sample, needs_direct
from ordinal_lib.studies.questionnaires.tracking import Tracking

SLOW_SCALE = 8  # answers, from which a search can take minutes
# These change where and how a result is shown, and never the result. Each takes so many values.
OUTPUT_FLAGS = {"--json": 0, "--details": 0, "--report": 1, "--workers": 1}
NOT_FOR_TRANSITIONS = set(
    "--variable --not-asked --where --by --groups --within --person --absent --base "
    "--design-effect --survey-weight --psu --stratum --replicate-weights --replicate-method "
    "--replicate-scale --count".split()
)

Groups: TypeAlias = dict[str | None, list[Sample]]


def run(arguments: Namespace, words: list[str]) -> None:
    _refuse_clashes(arguments, words)
    inputs = [*arguments.files, *filter(None, _given(arguments, "codebook").values())]
    kinds = (".html", ".htm", ".xlsx")[: 3 if arguments.command == "track" else 2]
    reports = [
        _report_path(path, kinds, inputs) for path in as_list(arguments.report) if path is not None
    ]
    caught: dict[str, bool] = {}  # each warning, and whether it casts doubt on the result

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        if (text := printable(message)) not in caught:
            caught[text] = isinstance(message, DataWarning) and not message.minor
            print(f"Warning: {text}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = show_warning
        _check_repeats(arguments, words)
        questions: dict[str, Any] = {}
        if arguments.command == "track":
            questions = _read_questions(arguments)
            result, frequencies = _track(questions, arguments), _frequencies(questions)
        else:
            _choose_method(arguments, words, groups := _read(arguments))
            result = _analyse(groups, arguments)
            frequencies = side_by_side([s.tally for s in chain(*groups.values()) if s.tally])
        result = replace(result, title=arguments.title, command=_command(words, inputs))
        cells = _has_cells(result, arguments)
        in_appendix = reports and not questions  # a questionnaire's page makes its own
        details = _details(result, cells) if arguments.details or in_appendix else []
        shown = frequencies if arguments.details or not questions else []
        try:  # first, since a reader such as head may cut the printing short
            for path in reports:
                if isinstance(result, Tracking) and path.suffix.lower() == ".xlsx":
                    result.to_excel(path)
                else:
                    from .report import page

                    write_whole(path, page(result, cells, caught, details, frequencies, questions))
        finally:
            if arguments.json:
                print(as_text(shown), file=sys.stderr)
                print(json.dumps(result.to_dict(), indent=1, allow_nan=False))
            else:
                more = [*result.warning_blocks(), *details] if arguments.details else []
                print(as_text([*result.blocks(), *more, *shown]))


def _refuse_clashes(arguments: Namespace, words: list[str]) -> None:
    """A flag that would have no effect must not pass in silence."""
    given = _flags(words)
    if "--paired" in given and (clash := given & NOT_FOR_TRANSITIONS or arguments.files[1:]):
        raise ValueError(
            f"--paired reads one table of transitions, so leave out {min(clash)}. With a row for "
            "each person, leave out --paired, and give --variable twice or --person."
        )
    if "--no-inference" in given and (clash := given & {"--scores", "--margin"}):
        raise ValueError(f"{min(clash)} needs confidence bounds. Leave out --no-inference.")
    if "--scores" in given and "--threshold-weights" in given:
        raise ValueError(
            "--scores sets the distances between answers. Leave out --threshold-weights."
        )
    if "--scores" in given and "--method" in given and arguments.method != DIRECT:
        raise ValueError(f"--scores uses the direct method. Leave out --method {arguments.method}.")


def _check_repeats(arguments: Namespace, words: list[str]) -> None:
    """A script may override a setting by repeating it, but a second column is meant as well."""
    values = defaultdict(set)
    for word, following in pairwise([*words, ""]):
        flag, equals, value = word.partition("=")
        if flag.startswith("--") and isinstance(
            vars(arguments).get(flag[2:].replace("-", "_")), str
        ):
            values[flag].add(value if equals else following)
    for flag in (flag for flag, given in values.items() if len(given) > 1):
        if flag in ("--by", "--within"):
            raise ValueError(
                f"{flag} takes one column. Choose a value of the other with --where, or add a "
                "column that joins the two."
            )
        warn(f"{flag} takes one value, so only the last one is used.", minor=True)


def _flags(words: list[str]) -> set[str]:
    return {word.partition("=")[0] for word in words}


def _choose_method(arguments: Namespace, words: list[str], groups: Groups) -> None:
    """Unless the user chose, take the direct method for data that the paper's would refuse."""
    if _flags(words) & {"--method", "--scores", "--no-inference"}:
        return
    pairs = (pair for waves in groups.values() for pair in pairwise(waves))
    if kind := next(filter(None, starmap(needs_direct, pairs)), None):
        arguments.method = DIRECT
        print(f"Using the direct method, since the paper's cannot take {kind}.", file=sys.stderr)


def _command(words: list[str], files: list[str]) -> str:
    """The command that gives this result again, without the folders of the analyst's machine."""
    kept, remaining = ["ordinal-lib"], iter(words)
    for word in remaining:
        if word.partition("=")[0] not in OUTPUT_FLAGS:
            kept.append(Path(word).name if word in files and Path(word).is_absolute() else word)
        elif OUTPUT_FLAGS.get(word):
            next(remaining)
    return shlex.join(kept)


def _has_cells(result: Result, arguments: Namespace) -> bool:
    if isinstance(result, Identification):
        return not arguments.no_cells and len(result.labels) <= MAX_PRINTED_CELLS
    return isinstance(result, Inference) and result.settings.cells


def _details(result: Result, cells: bool) -> list[Block]:
    if isinstance(result, Identification):
        return result.further_blocks(cells)
    return result.further_blocks()


def _report_path(given: str, kinds: tuple[str, ...], inputs: list[str]) -> Path:
    """Checked first, so that a long run does not end with nowhere to write."""
    path, files = user_path(given), map(user_path, inputs)
    is_input = path.exists() and any(file.exists() and path.samefile(file) for file in files)
    if path.suffix.lower() not in kinds or path.is_dir() or is_input:
        kind = " or ".join(kinds[::2])
        raise ValueError(f"--report must name an {kind} file that is not an input, not {path}.")
    folder = Path(os.path.realpath(path)).parent if path.is_symlink() else path.parent
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise ValueError(f"--report: {folder} is not a folder that can be written to.")
    return path


def _given(arguments: Namespace, names: str) -> dict[str, Any]:
    """Those of the named options that this command has."""
    return {name: getattr(arguments, name) for name in names.split() if name in arguments}


def _reading_options(arguments: Namespace) -> dict[str, Any]:
    if len(where := dict(arguments.where)) < len(arguments.where):
        raise ValueError("--where names a column twice. Join its values as COLUMN='1|2'.")
    options = _given(arguments, "labels encoding sheet by within groups person absent count")
    options |= _given(arguments, "survey_weight psu stratum replicate_weights replicate_method")
    options |= {name: list(chain(*v)) for name, v in _given(arguments, "missing not_asked").items()}
    options |= {name: v or None for name, v in _given(arguments, "order replicate_scale").items()}
    return options | {"where": where}


def _read(arguments: Namespace) -> Groups:
    options = _reading_options(arguments)
    if arguments.paired:
        options = {name: options[name] for name in "order missing labels encoding sheet".split()}
        return {None: list(ol.paired(*arguments.files, **options, name=arguments.names))}
    options |= {"base": arguments.base or None, "design_effect": arguments.design_effect or 1}
    return read_groups(arguments.files, arguments.variable, names=arguments.names, **options)


def _read_questions(arguments: Namespace) -> dict[str, Any]:
    options = _reading_options(arguments) | {
        "codebook": arguments.codebook,
        "name": arguments.names,
    }
    with saving_a_draft(arguments.files[0], "--codebook "):
        return ol.read_questions(arguments.files, arguments.questions or None, **options)


def _frequencies(questions: dict[str, Any]) -> list[Table]:
    tables = []
    for question, waves in questions.items():
        samples = chain(*waves.values()) if isinstance(waves, dict) else waves
        each = side_by_side([replace(s.tally, title=s.name) for s in samples])
        tables += [table._replace(title=f"How {question} was read") for table in each]
    return tables


def _track(questions: dict[str, Any], arguments: Namespace) -> Result:
    options = _given(arguments, "against joint alpha nonrandom_share margin workers")
    return ol.track(questions, scores=arguments.scores and _scores(arguments.scores), **options)


def _analyse(groups: Groups, arguments: Namespace) -> Result:
    model = _given(arguments, "nonrandom_share")
    model["threshold_weights"] = arguments.threshold_weights or None
    options = _given(
        arguments, "B alpha seed method margin budget restarts search_seed workers against joint"
    )
    if arguments.command == "series":
        _say_if_slow(next(chain(*groups.values())), arguments.method)
        return ol.infer_many(groups, **model, **options)
    x, y = exactly_two(groups)
    if arguments.command == "sensitivity":
        _say_if_slow(x, arguments.method)
        return ol.sensitivity(x, y, **model, **options)
    if arguments.scores:
        options = _given(arguments, "alpha nonrandom_share margin")
        return ol.compare_means(x, y, scores=_scores(arguments.scores), **options)
    if arguments.no_inference:
        return ol.identify(x, y, **model)
    _say_if_slow(x, arguments.method, cells=not arguments.no_cells)
    return ol.infer(x, y, **model, **options, cells=not arguments.no_cells)


def _scores(words: list[str]) -> Any:
    try:
        return list(map(float, words))
    except ValueError:
        return " ".join(words)


def _say_if_slow(sample: Sample, method: str, cells: bool = False) -> None:
    if method != DIRECT and SLOW_SCALE <= (K := len(sample.labels)) <= MAX_INFERENCE_CATEGORIES:
        quick = "--method direct is quick"
        if cells and method == PAPER:
            quick += ", and --no-cells saves most of the time"
        print(f"With {K} answers this run can be long, often minutes. {quick}.", file=sys.stderr)
