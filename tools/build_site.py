"""Build the book into site/ from the committed outputs. Any warning fails the build."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def build(site: Path, source: Path = ROOT) -> None:
    """Replace `site`, but only by a build that succeeded."""
    # Always from scratch, since Sphinx does not repeat the warnings of pages that it has cached.
    with tempfile.TemporaryDirectory() as scratch:
        pages, copy = Path(scratch, "pages"), Path(scratch, "source")
        # A copy, because autosummary writes the API's pages among the sources.
        unneeded = shutil.ignore_patterns(".*", "__pycache__", "output", "site", "tests")
        shutil.copytree(source, copy, ignore=unneeded)
        options = ["--quiet", "--fail-on-warning", "--nitpicky", "--conf-dir", ROOT / "tools/site"]
        options += ["--doctree-dir", Path(scratch, "doctrees")]
        subprocess.run([sys.executable, "-m", "sphinx", *options, copy, pages], check=True)
        shutil.rmtree(site, ignore_errors=True)
        shutil.move(pages, site)


if __name__ == "__main__":
    try:
        build(ROOT / "site")
    except subprocess.CalledProcessError:
        sys.exit("error: the site was not built. Mend what Sphinx reports above.")
    print("Open site/index.html")
