"""What every result has: a short answer, further tables, and a record of where it came from."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from ordinal_lib._utils import __version__
from ordinal_lib.display import Block, Printable, Table, Text, as_latex, counted, listing
from ordinal_lib.samples import Sample, link_between

FORMAT = 1


class Answer(NamedTuple):
    """The short form of any result."""

    compared: str
    finding: str
    table: Table
    notes: Sequence[str]  # the assumptions and the method
    designs: Sequence[Table] = ()
    advice: Sequence[str] = ()  # for the analyst, and not for their readers


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Printable):
    """A result prints its short answer, and gives its other tables on request."""

    KIND: ClassVar[str]

    title: str | None = field(default=None, compare=False)
    command: str | None = field(default=None, compare=False)
    version: str | None = field(default=__version__, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)  # about the survey designs

    @abstractmethod
    def samples(self) -> Sequence[Sample]: ...

    @abstractmethod
    def answer(self) -> Answer: ...

    @abstractmethod
    def further_blocks(self) -> list[Block]: ...

    @abstractmethod
    def record(self) -> dict[str, Any]: ...

    def subject(self) -> str:
        # The question and any filter, so that a subgroup cannot pass for the whole survey.
        questions = dict.fromkeys(sample.provenance.question for sample in self.samples())
        where = shared_fact(self.samples(), "where")
        parts = [listing(filter(None, questions), 3), where and f"only those with {where}"]
        return ", ".join(filter(None, parts))

    def headed(self, text: str) -> str:
        return f"{subject}: {text}" if (subject := self.subject()) else text

    def caption(self, compared: str) -> str:
        return ". ".join(filter(None, [self.title, self.headed(compared)]))

    def credit(self) -> list[str]:
        made = f"Computed with ordinal-lib {self.version}"
        return [f"{made}: {self.command}" if self.command else f"{made}."] if self.version else []

    def cautions(self) -> list[str]:
        count = counted(len(self.warnings), "warning")
        return [f"See the details for {count} about the survey design."] if self.warnings else []

    def warning_blocks(self) -> list[str]:
        return [f"Warning: {message}" for message in self.warnings]

    def blocks(self) -> list[Block]:
        compared, finding, table, notes, designs, advice = self.answer()
        heading = [*filter(None, [self.title]), self.headed(compared)]
        closing = [*notes, *self.cautions(), *advice, *self.credit()]
        return [heading, finding, table, *designs, closing]

    def details(self) -> Text:
        """Return the short answer and every other table, to print or to show in Jupyter."""
        return Text(*self.blocks(), *self.warning_blocks(), *self.further_blocks())

    def to_latex(self) -> str:
        """Return the printed table, its title and its assumptions as LaTeX with no packages."""
        compared, _, table, notes, designs, _ = self.answer()
        return as_latex(
            self.caption(compared), [table, *designs], " ".join([*notes, *self.warnings])
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain JSON types, which `load_result` reads back."""
        about = {"title": self.title, "command": self.command, "version": self.version}
        header = {"format": FORMAT, "kind": self.KIND, **about, "warnings": list(self.warnings)}
        return header | self.record()


def samples_to_dict(samples: tuple[Sample, Sample]) -> dict[str, Any]:
    link = link_between(*samples)
    return {
        "samples": [sample.to_dict() for sample in samples],
        "sources": [sample.provenance._asdict() for sample in samples],
        "link": link and link.to_dict(),
    }


def shared_fact(samples: Sequence[Sample], name: str) -> str:
    """One fact about where the samples came from. If they differ in it, each is named."""
    holders: dict[str | None, dict[str, None]] = defaultdict(dict)
    for place, sample in enumerate(samples, 1):
        fact = getattr(sample.provenance, name)
        # A sample that is named after its filter says so itself.
        holders[None if fact == sample.name else fact][sample.name or f"sample {place}"] = None
    if len(holders) == 1:
        return next(iter(holders)) or ""
    return listing((f"{v} (for {listing(names, 3)})" for v, names in holders.items() if v), 3)
