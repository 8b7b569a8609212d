"""What every result with confidence bounds says of its method, its designs and its p-value."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ordinal_lib.display import Table, rounded
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import least_size
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.summary import NOT_STORED
from ordinal_lib.samples import Sample, is_approximate, link_between, pair_names

from .direct.bounds import Problems, answer_scores, threshold_problems
from .direct.pairs import effective_sizes
from .monte_carlo.procedures import PROCEDURES
from .settings import PAPER, TITLES, Settings

ADVICE = (
    'The method "direct" usually gives shorter intervals, but no bounds on the moves. '
    "Choose a method before you look at results."
)
SOURCES = (
    "D and the Monte Carlo test are those of Rami V. Tabri, Ordinal Distributional Change and "
    "Conservative Transition Benchmarks (arXiv 2604.12611). The outer bounds and the direct method "
    "are ordinal-lib's own, and the latter rests on Vlassis and Thomas (arXiv 2607.08415)."
)
HEADINGS = ("clusters", "strata", "degrees of freedom", "effective sizes")
NONE, NOT_NEEDED = "none", "not needed"
LEAST_PRINTED_P = 0.0001


def printed_p(p_value: float, alpha: float) -> str:
    """Rounded up to two digits, but never across alpha."""
    if p_value < LEAST_PRINTED_P <= alpha:
        return f"< {LEAST_PRINTED_P}"
    shown = float(rounded(p_value, 1 - math.floor(math.log10(p_value)), math.ceil))
    return f"{p_value if p_value <= alpha < shown else shown:g}"


def p_value_note(p_value: float | None, alpha: float, name: str = "p") -> str:
    if p_value is None:
        return ""
    text = printed_p(p_value, alpha)
    return f" ({name} {text})" if text.startswith("<") else f" ({name} = {text})"


def with_equivalence(
    finding: str, shown: bool | None, bounds: Interval, margin: float | None, unit: str, of: str
) -> str:
    """Add the verdict of equivalence, if there is one. When it is shown, it is the main finding."""
    if margin is None:
        return finding
    size = f"the margin of {margin:g}{unit}"
    if shown:
        return (
            f"Any difference is negligible: equivalence is shown, since the confidence bounds on "
            f"{of} lie within {size}. {finding}"
        )
    if least_size(bounds) > margin:
        return f"{finding} The two are not equivalent: {of} is significantly larger than {size}."
    return f"{finding} Equivalence is not shown: {of} may be larger than {size}."


def is_equivalent(bounds: Interval, margin: float | None) -> bool | None:
    return None if margin is None else bool(max(-bounds.low, bounds.high) < margin)


def method_notes(
    settings: Settings,
    pairs: Sequence[tuple[Sample, Sample]],
    coverage: str,
    has_outer: bool = True,
) -> list[str]:
    """What kind of number the printed confidence bounds are, and what they assume."""
    samples = [sample for pair in pairs for sample in pair]
    approximate = any(is_approximate(*pair) for pair in pairs)
    kind = "approximate" if approximate else "finite-sample"
    drawn = " or ".join(dict.fromkeys(_drawn(*pair, approximate) for pair in pairs))
    method, bounds = TITLES[settings.method], f"{coverage} {kind} bounds".lstrip()
    if settings.searched:
        method += f" (alpha = {settings.alpha:g}, B = {settings.B}, seed = {settings.seed})"
        if has_outer and not approximate:
            bounds = f"{coverage} {kind} outer bounds".lstrip()
        else:
            bounds += " (for D, an inner bound from the search)"
    inferred = wording.inferred_scale(samples)
    answers = "" if inferred else f" and {wording.answers(samples)}"
    return [" ".join([f"{method} gives {bounds}, for {drawn}{answers}.", *inferred])]


def _drawn(x: Sample, y: Sample, approximate: bool) -> str:
    random = "" if approximate else "random "
    if link := link_between(x, y):
        return "dependent samples" if link.design else f"one {random}sample of people asked twice"
    return f"one {random}sample" if x.is_known or y.is_known else f"independent {random}samples"


def advice(settings: Settings) -> list[str]:
    return [ADVICE] if settings.method == PAPER else []


class DesignRow(NamedTuple):
    clusters: str
    strata: str
    degrees_of_freedom: str
    effective_size: str


def design_row(
    sample: Sample, settings: Settings, shares: Sequence[float], problems: Problems | None = None
) -> DesignRow:
    """A sample's design, with the effective sizes that the method uses at these nonrandom shares.

    The direct method has one for each problem, by default each side of each CDF difference. They
    are rounded down, as the Monte Carlo test takes them.
    """
    if not (design := sample.design) or sample.published:
        size = NOT_NEEDED if sample.is_known else f"{math.floor(sample.effective_size):,}"
        return DesignRow(NONE, NONE, NOT_NEEDED, size)
    if settings.searched:
        sizes = [PROCEDURES[settings.method].effective_size(design)]
    else:
        slopes, level = problems or threshold_problems(len(sample.labels) - 1, settings.alpha)
        values = answer_scores(slopes)[0]
        sizes = [n for share in shares for n in effective_sizes(design, values, share, level)]
    size = " to ".join(dict.fromkeys(f"{math.floor(n):,}" for n in (min(sizes), max(sizes))))
    if not (layout := design.layout):
        return DesignRow(NOT_STORED, NOT_STORED, NOT_STORED, size)
    clusters = f"{layout.clusters:,}" if layout.clusters else NONE
    strata = f"{layout.strata:,}" if layout.strata > 1 else NONE
    return DesignRow(clusters, strata, f"{layout.degrees_of_freedom:,}", size)


def design_note(
    x: Sample,
    y: Sample,
    settings: Settings,
    shares: Sequence[float],
    problems: Problems | None = None,
) -> list[str]:
    """A short paragraph on both samples' designs, or none if they have none."""
    sentences, link = wording.about_the_data([(x, y)]), link_between(x, y)
    named = {name: s for name, s in zip(pair_names(x, y), (x, y)) if not s.is_known}
    if any(sample.design and not sample.published for sample in (x, y)):
        rows = [design_row(sample, settings, shares, problems) for sample in named.values()]
        parts = [
            f"{heading if rows[1:] else heading.replace('sizes', 'size')} {' and '.join(values)}"
            for heading, *values in zip(HEADINGS, *rows)
            if set(values) - {NONE, NOT_STORED, NOT_NEEDED}
        ]
        # Dependent samples have no sizes of their own, but one for each difference.
        sentences.append(f"For {' and '.join(named)}: {'; '.join(parts[:-1] if link else parts)}.")
    if link and link.design:
        sentences.append("The bounds allow for the covariance between the samples.")
    return [" ".join(sentences)] if sentences else []


def design_table(waves: Iterable[tuple[str, DesignRow]]) -> Table:
    return Table("", [["design", *HEADINGS], *([name, *row] for name, row in waves)])
