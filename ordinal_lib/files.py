"""Writing that loses nothing."""

import os
import re
import uuid
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one or none."""
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def spreadsheet_safe(value: object) -> object:
    """Mark text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and re.match(r"\s*[=+\-@]", value):
        return value if re.fullmatch(r"[+-][\d.]+", value) else f"'{value}"
    return value
