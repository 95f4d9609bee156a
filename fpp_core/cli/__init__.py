"""The `fpp` command."""

import errno
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from fpp_core.base import windows
from fpp_core.base.errors import CancelledError, FppError
from fpp_core.base.promptly import work_left_behind
from fpp_core.cli.flags import make_parser


def script() -> int:
    """Run `main` as a whole process, tuned for a quick start and a quick exit, and return its status."""
    gc.set_threshold(200_000)  # what libraries make as they load is no garbage, so looking for it wastes time
    # On Windows, redirected output has a code page that lacks most letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = main()
    if work_left_behind():  # a normal exit would wait for it, or pull libraries away from under it
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    gc.freeze()  # spares the collection at the exit
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its status: 0 for success, 2 after an error, and 130 after Ctrl-C."""
    try:
        arguments = make_parser().parse_args(argv)
        # By name, so that each command loads only its own libraries.
        importlib.import_module(f"fpp_core.cli.{arguments.command}").run(arguments)
        sys.stdout.flush()
    except (CancelledError, KeyboardInterrupt):
        print("fpp: cancelled; nothing was written.", file=sys.stderr)
        return 130
    except FppError as error:
        print(f"fpp: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("fpp: this computer ran out of memory. Choose a smaller area or a shorter walk.", file=sys.stderr)
        return 2
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit would flush, and fail, again
        if not _is_closed_pipe(error):
            what = f"use {error.filename}" if error.filename else "write the output"
            print(
                f"fpp: cannot {what}: {error.strerror or error}. Free some space, or choose another place.",
                file=sys.stderr,
            )
            return 2
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    """Tell whether the reader of our output has had enough, as in `fpp stations FILE | head`. That is no failure."""
    if windows.WINDOWS and error.errno == errno.EINVAL and not error.filename:
        return True
    return error.errno == errno.EPIPE
