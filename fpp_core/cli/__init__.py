"""The `fpp` command."""

import os
import sys
from collections.abc import Sequence

from fpp_core.base.errors import CancelledError, FppError
from fpp_core.cli import commands
from fpp_core.cli.flags import make_parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = make_parser().parse_args(argv)
        getattr(commands, arguments.command)(arguments)
    except (CancelledError, KeyboardInterrupt):
        print("fpp: cancelled; nothing was written.", file=sys.stderr)
        return 130
    except FppError as error:
        print(f"fpp: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("fpp: this computer ran out of memory. Choose a smaller area or a shorter walk.", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as in `fpp stations FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
