"""What the results of every method share: their settings, and their short answer."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from ordinal_lib.designs.variance import Design
from ordinal_lib.display import Answer, Result, Table
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import Finding, crossings_table, short_table
from ordinal_lib.identification.identified_set import Interval
from ordinal_lib.identification.result import Identification, intervals_to_list
from ordinal_lib.samples import Sample, has_design, pair_title
from ordinal_lib.transport import CellBounds

from .settings import DIRECT, PAPER, TITLES
from .wording import Used, design_line, used

if TYPE_CHECKING:
    import pandas as pd

ADVICE = (
    'If you need no cells, method "direct" is usually shorter. Choose it before looking at results.'
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The direct method has only alpha."""

    B: int | None = None
    alpha: float
    seed: int | None = None
    method: str
    cells: bool = False
    budget: int | None = None
    restarts: int | None = None
    search_seed: int | None = None

    def describe(self) -> str:
        draws = "" if self.method == DIRECT else f", B = {self.B}, seed = {self.seed}"
        return f"{TITLES[self.method]} (alpha = {self.alpha:g}{draws})"

    def kind(self, approximate: bool) -> str:
        """What kind of number `.discrepancy` is."""
        if approximate:
            return "approximate"
        return "proven" if self.method == DIRECT else "attained"

    def notes(self, finding: Finding, approximate: bool, coverage: str) -> list[str]:
        """What the printed confidence bounds assume, and what kind of number they are."""
        basis = "proven outer bounds" if finding.proven else "bounds attained by a search alone"
        if approximate:
            basis = "approximate bounds (for D, attained by a search)"
        if self.method == DIRECT:
            basis = "approximate bounds" if approximate else "finite-sample bounds"
        scope = [wording.sampling(approximate), wording.REFUSALS]
        return [*scope, f"{self.describe()} gives {basis}, which {coverage}."]

    def advice(self) -> list[str]:
        return [ADVICE] if self.method == PAPER else []


@dataclass(frozen=True, eq=False, repr=False)
class Confidence(Result):
    """Confidence bounds that hold together."""

    identified: Identification
    settings: Settings
    crossings: tuple[Interval, ...] | None  # None if loaded from a record that holds none

    def finding(self) -> Finding:
        raise NotImplementedError

    @property
    def settled(self) -> bool:
        raise NotImplementedError

    def cells(self, endpoint: str) -> CellBounds:
        raise NotImplementedError

    def frame(self, cells: bool) -> "pd.DataFrame":
        raise NotImplementedError

    def bounds_to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    @staticmethod
    def sizes_used(design: Design, settings: Settings, shares: Sequence[float]) -> list[float]:
        """The effective sizes that this method gives a design, at these nonrandom shares."""
        raise NotImplementedError

    @property
    def discrepancy(self) -> Interval:
        return self.finding().discrepancy

    @property
    def approximate(self) -> bool:
        return has_design(self.identified.x, self.identified.y)

    @property
    def kind(self) -> str:
        return self.settings.kind(self.approximate)

    def designs_used(self) -> list[Used]:
        found = self.identified
        return self.designs_of((found.x, found.y), self.settings, [found.nonrandom_share])

    @classmethod
    def designs_of(
        cls, samples: Sequence[Sample], settings: Settings, shares: Sequence[float]
    ) -> list[Used]:
        return [
            used(s, cls.sizes_used(s.design, settings, shares) if s.design else [s.n])
            for s in samples
        ]

    def level(self) -> str:
        return wording.level(self.settings.alpha, self.approximate)

    def reading(self) -> str:
        """The result in plain sentences, to start a paragraph from."""
        paragraph = self.identified.paragraph(self.finding(), self.level())
        return f"{paragraph} {wording.sampling(self.approximate)}"

    def to_frame(self) -> "pd.DataFrame":
        """One row per bounded quantity, with the plug-in bounds beside the confidence bounds."""
        return self.frame(self.settings.cells)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types, in the format of docs/formats.md."""
        record = self.identified.to_dict()
        record["settings"] = asdict(self.settings) | record["settings"]
        record["confidence"] = {
            "kind": self.kind,
            "discrepancy": list(self.discrepancy),
            "crossings": intervals_to_list(self.crossings),
            "settled": self.settled,
            **self.bounds_to_dict(),
        }
        return record

    def crossings_table(self) -> Table:
        found = self.identified
        return crossings_table(found.labels, {self.level(): self.crossings}, found.crossings)

    def answer(self) -> Answer:
        found, finding = self.identified, self.finding()
        note = [
            found.assumptions(),
            *self.settings.notes(finding, self.approximate, "hold together"),
            *([] if self.settled else [wording.UNSETTLED]),
        ]
        by_crossing = self.settings.method == DIRECT
        design = [design_line(self.designs_used(), by_crossing)] if self.approximate else []
        return Answer(
            pair_title(found.x, found.y),
            finding.sentences(found.labels, self.level()),
            short_table(found.labels, found.finding(), {self.level(): finding}),
            [*design, " ".join(note)],
            self.settings.advice(),
        )


def plug_in_of(result: Identification | Confidence) -> Identification:
    if not isinstance(result, Identification | Confidence):
        raise ValueError(
            f"This needs one comparison, from identify() or infer(), not a {type(result).__name__}."
            " For a series use plots.forest, and for a sensitivity curve plots.sensitivity."
        )
    return result.identified if isinstance(result, Confidence) else result
