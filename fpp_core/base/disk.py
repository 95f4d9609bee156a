"""Reading whole files within the limits, and writing them all or not at all."""

import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from fpp_core.base import limits, windows
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind

ARRIVING = ".arriving"  # a whole set of files, on their way into the folder around it
RENAME_TRIES = 40
FilePath = str | os.PathLike[str]


@contextmanager
def reading(path: FilePath) -> Iterator[None]:
    """Turn a failure of the system into an error that says that this path cannot be read."""
    try:
        yield
    except OSError as error:
        raise FppError(f"Cannot read {path}: {error.strerror or error}.", "Check the path.") from error


@contextmanager
def writing(path: FilePath) -> Iterator[None]:
    """Turn a failure of the system into an error that says that this path cannot be written."""
    try:
        yield
    except OSError as error:
        cause = f"Cannot write {path}: {error.strerror or error}."
        raise FppError(cause, "Choose another place.", Kind.SERVICE_FAILED) from error


def read_file(path: FilePath, limit: limits.Limit = limits.DATA_FILE) -> bytes:
    """Return a file's content. One that is over the limit is refused unread."""
    with reading(path):
        limit.check(Path(path).stat().st_size / limits.MB, str(path))
        return Path(path).read_bytes()


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file aside first, then move them into place: a failure or a kill leaves the old ones."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            with writing(path):
                _check_replaceable(path)
                if path.is_symlink():
                    path = path.resolve()
                if path.exists() and not path.is_file():  # a pipe or device must not be replaced
                    path.write_bytes(content)
                    continue
                path.parent.mkdir(parents=True, exist_ok=True)
                draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
                with draft.open("wb") as file:
                    drafts[path] = draft
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
        for path, draft in drafts.items():
            with writing(path):
                move_into_place(draft, path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def move_into_place(draft: Path, path: Path) -> None:
    """Rename the draft to `path`, in place of any file there.

    Windows cannot rename a file that is open, or over one. A virus scanner or a reader soon lets go, so it is tried
    again for a while.
    """
    if windows.WINDOWS:
        for _ in range(RENAME_TRIES):
            with suppress(PermissionError):
                draft.replace(path)
                return
            time.sleep(0.05)
    draft.replace(path)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a temporary folder, and remove it afterwards.

    On Windows, a library may still hold a file open in it, which is no reason to fail.
    """
    with writing("a temporary file"):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    with folder:
        yield windows.short_path(Path(folder.name))


def write_file(path: FilePath, content: bytes) -> None:
    """Write one file, whole or not at all."""
    write_files({Path(path): content})


def write_set(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Write files that only make sense together. After a kill, `in_set` finds all of the old ones or all of the new."""
    draft = folder / f"{ARRIVING}.part"
    with writing(folder):
        for name in contents:
            with writing(folder / name):
                _check_replaceable(folder / name)
        _finish_arrival(folder)
        shutil.rmtree(draft, ignore_errors=True)
        try:
            write_files({draft / name: content for name, content in contents.items()})
            move_into_place(draft, folder / ARRIVING)  # the one step that makes the new set count
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        _finish_arrival(folder)


def in_set(folder: Path, name: str) -> Path:
    """Return where to read a file that `write_set` wrote, even if that was killed half-way."""
    arriving = folder / ARRIVING / name
    return arriving if arriving.exists() else folder / name


def _finish_arrival(folder: Path) -> None:
    """Move the files of a set that has arrived to their places in the folder."""
    if (folder / ARRIVING).is_dir():
        for path in sorted((folder / ARRIVING).iterdir()):
            target = folder / path.name
            if target.is_symlink():  # perhaps to another disk
                shutil.move(path, target.resolve())
            else:
                move_into_place(path, target)
        (folder / ARRIVING).rmdir()


def check_writable(path: Path) -> None:
    """Raise an error if the file cannot be written, so that long work fails before it starts and not after."""
    with writing(path):
        _check_replaceable(path)
        if path.exists() and not path.is_file():
            return
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if not folder.is_dir():
            raise NotADirectoryError(f"{folder} is not a folder")
        if not os.access(folder, os.W_OK):
            raise PermissionError("permission denied")


def _check_replaceable(path: Path) -> None:
    """Raise an error if no file can take this path: it is a folder, has a forbidden name, or is held open."""
    if path.is_dir():
        raise IsADirectoryError("it is a folder")
    names = path.parts[1:] if path.anchor else path.parts  # a drive may have its colon
    if str(path).lower() != os.devnull and any(map(windows.is_forbidden, names)):
        raise OSError("Windows does not allow this name")
    if windows.WINDOWS and path.is_file():
        try:
            path.open("r+b").close()
        except PermissionError:
            cause = f"Cannot write {path}: it is open in another program, or read-only."
            raise FppError(cause, "Close it there.", Kind.SERVICE_FAILED) from None
