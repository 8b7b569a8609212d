"""The notebooks' data: the shipped tables, and the paper's own survey files."""

from pathlib import Path
from typing import NamedTuple

from ordinal_lib.readers.request import exactly_two, read_groups, read_survey
from ordinal_lib.recoding.counts import Provenance
from ordinal_lib.samples import Sample

SHIPPED = {
    "lebanon": (
        "lebanon_remittances_reconstructed.csv",
        "Remittances in Lebanon (reconstructed counts)",
    ),
    "economy": ("lebanon_economy.csv", "Rating of Lebanon's economy (Arab Barometer)"),
    "happiness": ("gss_happiness.csv", "Happiness in the US (General Social Survey)"),
}

_REMITTANCES = [
    ("Monthly", 1, "Yes, monthly"),
    ("A few times a year", 2, "Yes, a few times a year"),
    ("Once a year", 3, "Yes, once a year"),
    ("Never", 4, "We do not receive anything", "No"),
]
_NO_ANSWER = [98, 99, 100, "Don't know", "Don't know (Do not read)"]
_NO_ANSWER += ["Refused to answer", "Decline to answer (Do not read)"]
_PLAIN_TABLE = (
    "Only chapter 8 has options for reading a file. For this chapter, edit the table so that it "
    "has a column of counts for each of two samples, a row for each answer in order, and one row "
    "named missing for all who did not answer."
)
_PAPER_SIZES = {"Wave 4": (1500, 12), "Wave 7": (2399, 6)}


class Pair(NamedTuple):
    x: Sample
    y: Sample
    title: str


def project_folder() -> Path:
    """Where notebooks/, data/ and docs/ are: inside the package, or in a checkout beside it."""
    package = Path(__file__).parent
    return package / "bundled" if (package / "bundled").is_dir() else package.parent


def shipped(file: str) -> Path:
    # Users' copies of chapters 9 and 10 assert the figures of the study that they were written for.
    as_released = {"coverage_study.csv": "coverage_study_first_edition.csv"}
    return project_folder() / "data" / as_released.get(file, file)


def coverage_results() -> Path:
    """The results of `make coverage`, for the methods as they are today."""
    return project_folder() / "data" / "coverage_study.csv"


def commentary(passage: str) -> str:
    """The Markdown that chapter 6 shows for its default data, under the comment with this name."""
    text = (project_folder() / "notebooks" / "06_commentary.md").read_text("utf-8")
    return text.partition(f"<!-- {passage} -->")[2].partition("<!--")[0].strip()


def load(data: str) -> Pair:
    """A shipped data set by name, or a table of counts with two samples."""
    path = shipped(SHIPPED[data][0]) if data in SHIPPED else Path(data)
    title = dict(SHIPPED.values()).get(path.name, path.stem)
    try:
        samples = exactly_two(read_groups([path]))
    except ValueError as error:  # whose advice may name options that only chapter 8 has
        raise ValueError(f"{error}\n{_PLAIN_TABLE}") from None
    x, y = (s._replace(provenance=Provenance(title)) for s in samples)
    return Pair(x, y, title)


def arab_barometer(wave4_file: str, wave7_file: str) -> Pair:
    """The paper's samples from the release files, which must give the paper's sizes."""
    samples = []
    for path, (name, sizes) in zip((wave4_file, wave7_file), _PAPER_SIZES.items()):
        where = {"country": [10, "Lebanon"]}
        sample = read_survey(
            path, "q1017", order=_REMITTANCES, missing=_NO_ANSWER, where=where, name=name
        )
        if (sample.n, sample.missing) != sizes:
            raise ValueError(
                f"{Path(path).name} gives n = {sample.n} with {sample.missing} missing, but the "
                f"paper's {name} has {sizes[0]} with {sizes[1]}. Check that it is that wave's "
                "release file; notebook 8 takes any other."
            )
        samples.append(sample)
    return Pair(samples[0], samples[1], "Remittances in Lebanon (Arab Barometer)")
