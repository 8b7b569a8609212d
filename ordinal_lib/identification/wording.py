"""Phrases and notes that several kinds of result share, and what is said of a plan's cells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ordinal_lib._utils.checks import Array
from ordinal_lib.display import Table, counted, listing, outward, percent, span
from ordinal_lib.recoding.percentages import MOST_DECIMALS
from ordinal_lib.results import shared_fact
from ordinal_lib.samples import Sample, link_between, pair_names
from ordinal_lib.transport import CellBounds

from .identified_set import Interval

UNSETTLED = "The search had NOT settled: raise the budget."
WHATEVER = "whatever the nonrespondents would have said"
NOT_THE_SAME = "which does not mean that there is no difference"
NO_SAMPLING_ERROR = "These bounds describe the samples alone, and ignore sampling error."
DESIGN_COLUMNS = {
    "survey_weight": "weights",
    "psu": "clusters",
    "stratum": "strata",
    "replicate_weights": "replicate weights",
}

NONE_FOUND, INNER_REQUIRED = "none found", "required (unproven)"
NO_VERDICT = (
    "D may be 0, and then nobody need move. So there is no verdict on moves: each table only "
    "describes one endpoint of D."
)
ROUNDED_CELLS = (
    "The percentages were rounded, and each table of cells is for one set of counts that attains "
    "its endpoint. Other counts that round to the same figures may need other moves."
)
CAVEAT = (
    "This holds at the two endpoints only: other answers from the nonrespondents may need other "
    "moves. The direction of the difference comes from the cumulative shares. These plans are "
    "benchmarks, not estimates of who really moved."
)


def sign(bounds: Interval | None) -> int:
    """1 or -1 if the bounds exclude zero, and otherwise 0."""
    return int(bounds.low > 0) - int(bounds.high < 0) if bounds else 0


def unit(weights: Sequence[float]) -> str:
    return "steps" if set(weights) == {1} else "weighted steps"


def weighting(weights: Sequence[float]) -> list[str]:
    if set(weights) == {1}:
        return []
    return [f"The threshold weights are {', '.join(f'{weight:g}' for weight in weights)}."]


def meaning_of_d(weights: Sequence[float]) -> str:
    return (
        f"D, the Wasserstein distance, is the least average number of {unit(weights)} along the "
        "scale that turns one distribution into the other."
    )


def level(alpha: float, approximate: bool) -> str:
    return f"{'approximate ' if approximate else ''}{percent(1 - alpha)} confidence"


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def search_alone(where: str = "") -> str:
    return f"The inner bound on D excludes zero{where}, but the outer bound does not."


def unsettled_for(what: str) -> str:
    return f"The search had not settled for {what}. Raise budget."


def nonresponse(share: float) -> str:
    if share == 1:
        allowance = "allow for any answers by the nonrespondents, but not"
    else:
        allowance = f"assume that {like_respondents(share)}, and do not allow"
    return f"The bounds {allowance} for people who refused the whole survey."


def like_respondents(share: float) -> str:
    rest = percent(1 - share) if share == 0 or share > 1e-9 else f"all but {100 * share:g}%"
    return f"{rest} of the nonrespondents are like the respondents"


def answers(samples: Sequence[Sample]) -> str:
    first, *others = {len(sample.labels) for sample in samples}
    return "the answers on each scale" if others else f"these {first} answers"


def inferred_scale(samples: Sequence[Sample]) -> list[str]:
    if not all(sample.provenance.inferred_scale for sample in samples):
        return []
    return [
        f"The scale was inferred from the data, so this assumes that {answers(samples)} are the "
        "only ones."
    ]


def about_the_data(pairs: Sequence[tuple[Sample, Sample]]) -> list[str]:
    """A paragraph on what kind of samples these are and how they were taken, unless they are
    independent samples of plain counts."""
    samples = [sample for pair in pairs for sample in pair]
    true_of: dict[str, dict[str, None]] = defaultdict(dict)
    for sample, name in zip(samples, (name for pair in pairs for name in pair_names(*pair))):
        for sentence in _how_taken(sample):
            true_of[sentence][name] = None
    columns = {noun: shared_fact(samples, role) for role, noun in DESIGN_COLUMNS.items()}
    named = listing(f"{noun} from {column}" for noun, column in columns.items() if column)
    said = [f"The design has {named.replace(' from ', ' from the column ', 1)}."] if named else []
    said += [sentence.format(listing(names, 6)) for sentence, names in true_of.items()]
    said += _dependence(*pairs[0]) if len(pairs) == 1 else ()
    return [" ".join(said)] if said else []


def _how_taken(sample: Sample) -> Iterator[str]:
    """Sentences with a place for the names of the samples that they are true of."""
    if sample.provenance.equal_weights:
        yield "The weights are all equal for {}, which we take as a simple random sample."
    if sample.is_known:
        yield "We take {} as known exactly, with no sampling error."
    elif given := sample.published:
        if (most := max(given.rounding)) > 10.0**-MOST_DECIMALS:
            yield f"The bounds allow for rounding of up to {most:g} points in the figures for {{}}."
        if given.is_exact:
            yield "We take {} as unweighted; for a weighted poll, give its design effect."
        elif given.design_effect == 1:
            yield (
                "No whole counts give the figures for {}. Either an answer was left out, or they "
                "are weighted and need their design effect."
            )
        else:
            yield f"We take the design effect of {{}} as {given.design_effect:.3g}."
        if not given.rounding[0]:
            yield (
                "No nonresponse is given for {}, so we take the base to leave it out, and the "
                "result is about those who answered."
            )


def _dependence(x: Sample, y: Sample) -> Iterator[str]:
    if not (link := link_between(x, y)):
        return
    matched = f", matched by {person}" if (person := x.provenance.person) else ""
    if link.people == x.n == y.n:
        yield f"The samples are the same people{matched}."
    elif link.people:
        yield f"The samples have {link.people:,} of their people in common{matched}."
    elif link.design and link.design.clusters:
        yield f"The samples share {counted(link.design.clusters, 'cluster')}."
    else:
        shared = "replicate weights" if x.provenance.replicate_weights else "strata"
        yield f"The samples share their {shared}."


def cell_table(
    title: str, labels: Sequence[str], bounds: CellBounds, outer: CellBounds | None
) -> Table:
    """Outer bounds get rows of their own, unless the bounds are sharp and so equal to them."""
    rows = [["from \\ to", *labels]]
    for i, words in enumerate(cell_words(bounds.verdicts, outer and outer.verdicts)):
        ends = zip(bounds.low[i], bounds.high[i])
        rows.append([labels[i], *(f"{span(e, 3)} {word}" for e, word in zip(ends, words))])
        if outer and outer is not bounds:
            rows.append(["", *(outward(e, 3) for e in zip(outer.low[i], outer.high[i]))])
    return Table(title, rows)


def cell_words(found: Array, outer: Array | None) -> Array:
    """What to call each cell, given the verdicts of the inner bounds and of any outer ones."""
    doubtful = np.select(
        [found == "excluded", found == "required"], [NONE_FOUND, INNER_REQUIRED], found
    )
    named = doubtful if outer is None else np.where(found == outer, found, doubtful)
    return np.where(np.eye(len(found), dtype=bool), "staying put", named)


def describe_moves(named: Array, labels: Sequence[str]) -> str:
    """Describe the moves, given the `cell_words` that hold at both endpoints of D."""
    K = len(labels)
    upward, excluded = np.triu(np.ones((K, K), bool), 1), named == "excluded"
    ruled_out = f"{excluded.sum()} of the {K * (K - 1)} moves"
    for end, side in ((-1, upward), (0, upward.T)):
        if (excluded == side).all():
            ruled_out = f'every move towards "{labels[end]}"'
    required = np.argwhere(named == "required")
    needed = listing(f'from "{labels[i]}" to "{labels[j]}"' for i, j in required)
    parts = [
        f"At both endpoints of D, the optimal transport plans exclude {ruled_out}."
        if excluded.any()
        else "No move is shown to be excluded at both endpoints of D.",
        f"At both, they require some movement {needed}."
        if needed
        else "No move is shown to be required at both.",
    ]
    if np.isin(named, [NONE_FOUND, INNER_REQUIRED]).any():
        parts.append(f'"{NONE_FOUND.capitalize()}" and "unproven" rest on the search alone.')
    return " ".join([*parts, CAVEAT])
