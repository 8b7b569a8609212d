"""The errors and warnings of many questions, gathered so that the user meets each only once."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import cast

from ordinal_lib._utils.checks import DataWarning, warn
from ordinal_lib.display import counted, listing

_SAMPLE = re.compile(r'sample "[^"]*"(?: \([^()]*\))?')
# What differs between two warnings of one kind: their labels, their numbers and their lists.
_PARTICULARS = re.compile(r'"[^"]*"|\([^()]*\)|\b(and|more|nonresponse)\b|[\W\d]')


class Digest:
    def __init__(self) -> None:
        self.questions: dict[str, None] = {}
        self.problems: dict[str, str] = {}
        self._warnings: list[tuple[str, Warning]] = []
        self._general: list[Warning] = []

    @contextmanager
    def about_all(self) -> Iterator[None]:
        """Take note of the warnings in this block, which are given all the same."""
        caught: list[warnings.WarningMessage] = []
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                yield
        finally:
            self._general = list(
                {str(w.message): cast(Warning, w.message) for w in caught}.values()
            )
            for warning in self._general:
                warn(str(warning), type(warning), minor=_is_minor(warning))

    @contextmanager
    def about(self, question: str) -> Iterator[None]:
        """Take note of any warnings or refusal in this block, and carry on after it."""
        self.questions[question] = None
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                yield
            except ValueError as error:
                self.problems[question] = str(error)
        self._warnings += [(question, cast(Warning, w.message)) for w in caught]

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
            warn(text, type(first), minor=_is_minor(first))

    def serious(self, question: str) -> tuple[tuple[bool, str], ...]:
        """The warnings that cast doubt on this question, and whether each concerns them all."""
        own = (warning for each, warning in self._warnings if each == question)
        both = [*((True, w) for w in self._general), *((False, w) for w in own)]
        return tuple((of_all, str(w)) for of_all, w in both if not _is_minor(w))

    def merged(self, messages: Sequence[tuple[str | None, str]]) -> tuple[str, ...]:
        """The texts that would be given for these warnings, each of a question or else of all."""
        general = dict.fromkeys(text for question, text in messages if question is None)
        own = self._merged((q, Warning(text)) for q, text in messages if q is not None)
        return (*general, *(text for _, text in own))

    def _merged(self, given: Iterable[tuple[str, Warning]]) -> Iterator[tuple[Warning, str]]:
        """The first warning of each kind in full, with the questions and samples of the rest."""
        kinds = defaultdict(list)
        for question, warning in given:
            kinds[_PARTICULARS.sub("", _without(question, str(warning)))].append(
                (question, warning)
            )
        for (question, first), *others in kinds.values():
            text = _headed(question, str(first))
            others = [(q, w) for q, w in others if (q, str(w)) != (question, str(first))]
            if others:
                text += (
                    f" A warning like this applies to {self._places([(question, first), *others])}."
                )
            yield first, text

    def _places(self, given: Iterable[tuple[str, Warning]]) -> str:
        """The questions, grouped by the samples that their warnings name."""
        samples: dict[str, dict[str, None]] = defaultdict(dict)
        for question, warning in given:
            samples[question] |= dict.fromkeys(_SAMPLE.findall(str(warning)))
        alike = defaultdict(list)
        for question, names in samples.items():
            alike[f" in {listing(names)}" if names else ""].append(question)
        return "; and to ".join(
            ("every question" if len(each) == len(self.questions) > 1 else listing(each, len(each)))
            + place
            for place, each in alike.items()
        )


def _is_minor(warning: Warning) -> bool:
    return not isinstance(warning, DataWarning) or warning.minor


def _without(question: str, text: str) -> str:
    """The text without the question's name, where it opens with that or speaks "of" it."""
    return re.sub(rf"(^|(?<=\bof )){re.escape(question)}(?!\w)", "", text)


def _headed(question: str, text: str) -> str:
    return text if re.match(rf"{re.escape(question)}(?!\w)", text) else f"{question}: {text}"
