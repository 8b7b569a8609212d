"""The errors and warnings of many questions, gathered so that the user meets each only once."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ordinal_lib._utils.checks import warn
from ordinal_lib.display import counted, listing

_SAMPLE = re.compile(r'sample "[^"]*"(?: \([^()]*\))?')
# What differs between two warnings of one kind: their labels, their numbers and their lists.
_PARTICULARS = re.compile(r'"[^"]*"|\([^()]*\)|\b(and|more|nonresponse)\b|[\W\d]')


class Digest:
    def __init__(self) -> None:
        self.questions: dict[str, None] = {}
        self.problems: dict[str, str] = {}
        self._warnings: list[tuple[str, Warning]] = []

    @contextmanager
    def about(self, question: str) -> Iterator[None]:
        """Take note of any warnings or refusal in this block, and carry on after it."""
        self.questions[question] = None
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                yield
            except ValueError as error:
                self.problems[question] = str(error)
        self._warnings += [(question, w.message) for w in caught if isinstance(w.message, Warning)]

    def refusal(self, verb: str) -> str:
        """A line for each problem. Questions with the very same one share its line."""
        alike = defaultdict(list)
        for question, text in self.problems.items():
            alike[_without(question, text)].append(question)
        lines = [f"Of {counted(len(self.questions), 'question')}, {len(self.problems):,} {verb}."]
        for first, *others in alike.values():
            also = f" The same goes for {listing(others, len(others))}." if others else ""
            lines.append(f"- {_headed(first, self.problems[first])}{also}")
        return "\n".join(lines)

    def warn(self) -> None:
        for first, text in self._merged(self._warnings):
            warn(text, type(first), minor=getattr(first, "minor", False))

    def merged(self, messages: Iterable[tuple[str, str]]) -> tuple[str, ...]:
        """The same texts that `warn` would give, for these questions' warnings."""
        return tuple(text for _, text in self._merged((q, Warning(text)) for q, text in messages))

    def _merged(self, given: Iterable[tuple[str, Warning]]) -> Iterator[tuple[Warning, str]]:
        """The first warning of each kind in full, with the questions and samples of the rest."""
        kinds = defaultdict(list)
        for question, warning in given:
            kinds[_PARTICULARS.sub("", _without(question, str(warning)))].append(
                (question, warning)
            )
        for kind in kinds.values():
            question, first = kind[0]
            text, questions = _headed(question, str(first)), dict.fromkeys(q for q, _ in kind)
            samples = dict.fromkeys(name for _, w in kind for name in _SAMPLE.findall(str(w)))
            if len({(q, str(warning)) for q, warning in kind}) > 1:
                named = listing(questions, len(questions))
                named = "every question" if len(questions) == len(self.questions) > 1 else named
                places = f", in one or more of {listing(samples)}" if len(samples) > 1 else ""
                text += f" A warning like this applies to {named}{places}."
            yield first, text


def _without(question: str, text: str) -> str:
    """The text without the question's name, where it opens with that or speaks "of" it."""
    return re.sub(rf"(^|(?<=\bof )){re.escape(question)}(?!\w)", "", text)


def _headed(question: str, text: str) -> str:
    return text if re.match(rf"{re.escape(question)}(?!\w)", text) else f"{question}: {text}"
