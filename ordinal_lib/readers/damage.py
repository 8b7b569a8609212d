"""The errors for a file whose bytes cannot be read, whatever its kind."""

from pathlib import Path


def unreadable(path: Path, cause: object) -> ValueError:
    return ValueError(f"{path.name} could not be read ({cause}). Download or save it again.")


def undecodable(path: Path, encoding: str | None) -> ValueError:
    return ValueError(f"{path.name} has bytes that are not {encoding} text. Give its encoding.")
