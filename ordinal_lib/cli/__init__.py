"""The ordinal-lib command. Not in the paper.

`arguments` has the flags, `commands` acts on them and `report` writes the HTML page. Nothing heavy
loads until the arguments are parsed.
"""

import os
import sys
from collections.abc import Sequence

from ordinal_lib.display import printable

from .arguments import parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # for labels that the console lacks
    try:
        if arguments.command == "reproduce":
            from ordinal_lib.notebook.reproduce import copy_and_reproduce

            copy_and_reproduce(arguments.folder, dict(arguments.parameters), arguments.only)
        else:
            from .commands import run

            run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"error: {printable(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return 0
