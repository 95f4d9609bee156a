"""From bytes to text, in whatever encoding a file was saved."""

import codecs
import re
from dataclasses import dataclass

from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind, Note, assumption
from fpp_core.tables.code_pages import CODE_PAGES, likeliest_page

_STRAY = re.compile("[\udc80-\udcff]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Decoded:
    """A file's text, the encoding in which it was read, and notes on what was guessed."""

    text: str
    encoding: str
    notes: tuple[Note, ...] = ()


def decode(content: bytes, name: str, encoding: str | None = None) -> Decoded:
    """Return a file's text. Without an `encoding`, Unicode is recognised, and a code page is guessed with a note."""
    encoding = encoding or _marked(content)
    try:
        return Decoded(content.decode(encoding or "utf-8").lstrip("\ufeff"), encoding or "utf-8")
    except LookupError:
        raise FppError(f"There is no encoding {encoding}.", "Use a name such as utf-8 or cp1252.") from None
    except ValueError:
        if encoding:
            raise FppError(f"{name} is not valid {encoding} text.", "Save it again as UTF-8.") from None
    return _decode_by_guess(content, name)


def _decode_by_guess(content: bytes, name: str) -> Decoded:
    """Decode bytes that name no encoding, and are not valid UTF-8."""
    mixed = content.decode(errors="surrogateescape")
    strays = len(_STRAY.findall(mixed))
    if len(re.findall(r"[^\0-\x7f]", mixed)) >= 2 * strays:  # UTF-8, with a few bytes pasted in
        line = mixed.count("\n", 0, next(_STRAY.finditer(mixed)).start()) + 1
        text = _STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
        note = assumption(f"{name} is UTF-8 with stray bytes, first in line {line}; those were read as cp1252.")
        return Decoded(text, "utf-8", (note,))
    page = likeliest_page(content)
    note = Note(
        Kind.ENCODING_GUESS,
        f"{name} is not Unicode and was read as {page} ({CODE_PAGES[page]}).",
        "If names look wrong, choose another encoding.",
    )
    return Decoded(content.decode(page, "replace"), page, (note,))


def _marked(content: bytes) -> str | None:
    """Return the encoding that a byte order mark, zero bytes or an XML declaration show, or None."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:  # digits and separators are half zero bytes in UTF-16
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None
