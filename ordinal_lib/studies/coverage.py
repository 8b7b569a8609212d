"""Coverage studies: how often each interval covers the truth, on simulated surveys."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import ROUNDING
from ordinal_lib._utils.files import user_path
from ordinal_lib._utils.parallel import in_processes, progress_bar, worker_count
from ordinal_lib.display import Block, Printable, Table, from_to, span
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.inference.infer import check_level, compile_ahead
from ordinal_lib.inference.settings import MAX_INFERENCE_CATEGORIES, MAX_SIZE

from .trials import BASE_METHODS, Outcome, Setup, covers, replicate

if TYPE_CHECKING:
    import pandas as pd

CHECKPOINT_FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Study(Printable):
    """The outcome of a coverage study, as `coverage_study` returns it.

    Attributes
    ----------
    truth : Interval
        The populations' identified interval for D.
    outcomes : ndarray
        For each replication and each method, the low and the high bound, and whether the
        confidence region held the true shares. For the direct method the third is whether all
        its bounds held, and for a method with no region it is NaN.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> qx, qy = [0.1, 0.6, 0.3], [0.05, 0.25, 0.7]
    >>> study = ol.coverage_study(qx, qy, n=200, replications=5, methods="direct", workers=1)
    >>> study.outcomes.shape
    (5, 1, 3)
    """

    setup: Setup
    outcomes: checks.Array

    @property
    def truth(self) -> Interval:
        """The populations' identified interval for D."""
        found = self.setup.truth()
        return Interval(found.endpoint("lower"), found.endpoint("upper"))

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each method, with its coverage and its mean width.

        If the true interval includes zero, ``false_change`` is how often the method excluded it.
        """
        import pandas as pd

        low, high, held = self.outcomes.T
        truth, runs = self.truth, len(self.outcomes)
        coverage = covers(low, high, *truth).mean(axis=1)
        columns = {
            "method": self.setup.methods,
            "coverage": coverage,
            "standard_error": np.sqrt(coverage * (1 - coverage) / runs),
            "width": np.nan_to_num(high - low).mean(axis=1),
            "region_coverage": held.mean(axis=1),
            "replications": runs,
            "false_change": (low > ROUNDING).mean(axis=1) if truth.low <= ROUNDING else np.nan,
        }
        return pd.DataFrame(columns)

    def blocks(self) -> list[Block]:
        setup = self.setup

        def rate(share: float) -> str:
            if np.isnan(share):
                return ""
            # A standard error would claim certainty for a rate of 100%.
            test = scipy.stats.binomtest(round(share * len(self.outcomes)), len(self.outcomes))
            ends = 100 * np.array(test.proportion_ci())
            return f"{share:.1%} ({from_to(ends.tolist(), 1, outwards=True)})"

        frame = self.to_frame()
        columns = {
            "method": frame.method,
            "covers D": map(rate, frame.coverage),
            "mean width": map("{:.3f}".format, frame.width),
            "region covers": map(rate, frame.region_coverage),
        }
        if frame.false_change.notna().any():
            columns["false change"] = map(rate, frame.false_change)
        rows = [list(columns), *zip(*columns.values())]
        return [
            Table(f"Coverage of the true interval {span(self.truth)}", rows),
            f"From {len(self.outcomes):,} simulated pairs of surveys, with "
            f"alpha = {setup.alpha:g}, B = {setup.B}, seed = {setup.seed} "
            f"and budget = {setup.budget}. In brackets is each rate's own 95% confidence interval.",
        ]


def coverage_study(
    qx: ArrayLike,
    qy: ArrayLike,
    *,
    n: int | tuple[int, int],
    replications: int = 1000,
    methods: Sequence[str] = ("paper", "targeted", "chi-squared", "bootstrap"),
    cluster_size: int = 1,
    icc: float = 0,
    oversampling: float = 1,
    B: int = 199,
    alpha: float = 0.05,
    seed: int = 0,
    budget: int = 1000,
    restarts: int = 2,
    workers: int | None = None,
    checkpoint: str | Path | None = None,
    progress: bool | None = None,
) -> Study:
    """Estimate by simulation how often each method's interval covers the identified interval.

    "paper" and "targeted" are scored on their inner bounds, which are shorter than the outer
    bounds that `infer` prints. Every replication has its own random streams, so the result is the
    same on any joblib backend.

    Parameters
    ----------
    qx, qy : array_like
        Each population's true observable shares, the missing share first.
    n : int or (int, int)
        The size of both samples, or of each.
    replications : int, default 1000
        The number of simulated pairs of surveys.
    methods : list of str, optional
        Any of "paper", "targeted", "direct", "chi-squared" (the asymptotic region), "bootstrap"
        (percentile) and "normal" (the usual design-based interval). "weights ignored",
        "clusters ignored" and "design ignored" are the paper's method without that part of the
        design. By default: paper, targeted, chi-squared and bootstrap.
    cluster_size : int, default 1
        The number of interviews in each cluster. It must divide n.
    icc : float, default 0
        The intraclass correlation within a cluster.
    oversampling : float, default 1
        How many times as likely to be drawn the people in the last category are as those in the
        first. The sampling weights undo it.
    B : int, default 199
        The number of simulated samples behind each Monte Carlo p-value.
    alpha : float, default 0.05
        One minus the confidence level.
    seed : int, default 0
        The seed of the whole study.
    budget : int, default 1000
        The number of proposals in each start of a search.
    restarts : int, default 2
        The number of independent starts for each bound.
    workers : int, optional
        The number of processes, by default one for each core.
    checkpoint : str or Path, optional
        A file to which each replication is added as it ends, so that a later call does only the
        rest.
    progress : bool, optional
        Whether to show a progress bar. By default one appears during a long run.

    Returns
    -------
    Study
        Each replication's intervals. Print it for the coverage rates.

    Raises
    ------
    ValueError
        If the checkpoint is from a study with other settings, or an argument is out of range.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> qx, qy = [0.1, 0.6, 0.3], [0.05, 0.25, 0.7]
    >>> study = ol.coverage_study(qx, qy, n=200, replications=5, methods="direct", workers=1)
    >>> study.to_frame().width.round(1).tolist()
    [0.3]
    """
    q = [tuple(checks.shares(shares, name).tolist()) for name, shares in (("qx", qx), ("qy", qy))]
    if not 3 <= len(q[0]) == len(q[1]) <= MAX_INFERENCE_CATEGORIES + 1:
        raise ValueError(
            "qx and qy must each hold the missing share and the same 2 to "
            f"{MAX_INFERENCE_CATEGORIES} categories."
        )
    sizes = list(n) if isinstance(n, tuple | list) and len(n) == 2 else [n, n]
    chosen = [methods] if isinstance(methods, str) else list(methods) or [""]
    for method in chosen:
        checks.choice(method, "methods", tuple(BASE_METHODS))
    setup = Setup(
        qx=q[0],
        qy=q[1],
        n=tuple(checks.whole_number(size, "n", 1, MAX_SIZE) for size in sizes),
        methods=tuple(chosen),
        cluster_size=checks.whole_number(cluster_size, "cluster_size", 1),
        icc=checks.fraction(icc, "icc", ends=True),
        oversampling=float(checks.nonnegative([oversampling], "oversampling")[0]),
        **checks.options(B=B, alpha=alpha, seed=seed, budget=budget, restarts=restarts),
    )
    if setup.oversampling == 0 or any(size % setup.cluster_size for size in setup.n):
        raise ValueError("oversampling must be positive, and n a multiple of cluster_size.")
    if setup.icc == 1 or (setup.icc > 0 and setup.cluster_size == 1):
        raise ValueError("icc must be below 1, and needs a cluster_size above 1.")
    return run_study(setup, replications, workers, checkpoint, progress)


def run_study(
    setup: Setup,
    replications: int,
    workers: int | None = None,
    checkpoint: str | Path | None = None,
    progress: bool | None = None,
) -> Study:
    used = sorted({BASE_METHODS[method] for method in setup.methods})
    check_level(setup.alpha, setup.B, *used)
    total = checks.option(replications, "replications")
    jobs = -1 if workers is None else worker_count(workers)
    with journal(checkpoint, setup) as (done, file):
        tasks = [(setup, number) for number in range(total) if number not in done]
        if tasks and jobs != 1:
            compile_ahead(*used)
        with progress_bar(progress, total=total, initial=total - len(tasks), desc="Surveys") as bar:
            for number, outcomes in in_processes(replicate, tasks, jobs, ordered=False):
                done[number] = outcomes
                if file:
                    print(json.dumps([number, outcomes]), file=file, flush=True)
                bar.update()
    return Study(setup, checks.frozen(np.array([done[number] for number in range(total)], float)))


@contextmanager
def journal(
    path: str | Path | None, setup: Setup
) -> Iterator[tuple[dict[int, list[Outcome]], Any]]:
    """The finished replications, and the file to add to: a line of settings, then one line each."""
    if path is None:
        yield {}, None
        return
    header = json.dumps({"format": CHECKPOINT_FORMAT, **asdict(setup)})
    with open(user_path(path), "a+", encoding="utf-8", errors="replace", newline="\n") as file:
        file.seek(0)
        text = file.read()
        first, *lines = text.split("\n")
        if text and first != header:
            raise ValueError(
                f"checkpoint {Path(path).name} is not from this study. Name a new file."
            )
        if not text.endswith("\n"):
            print("" if text else header, file=file, flush=True)
        # A line that an interruption cut short is redone.
        yield dict(json.loads(line) for line in lines if line.endswith("]]]")), file
