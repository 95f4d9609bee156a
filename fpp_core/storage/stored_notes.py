"""How notes are stored: as sentences under their own key, as every release has done, with their fields beside them."""

import re
from collections.abc import Sequence
from typing import Any

from fpp_core.base.notes import Kind, Note, Weight, doubt, fact

DETAILS = "_details"  # ends the key under which the fields are
# Releases up to project format 2 stored sentences alone. These patterns are of those files, which never change.
_RELEASED_REMEDY = re.compile(" (?=Give (?:a|the) total|Spreading by)")
_RELEASED_FACT = "Also read"


def stored_notes(key: str, notes: Sequence[Note]) -> dict[str, Any]:
    """Return the entries of a JSON object that hold some notes."""
    return {key: [str(note) for note in notes], key + DETAILS: [vars(note) for note in notes]}


def restored_notes(record: dict[str, Any], key: str) -> list[Note]:
    """Return the notes under a key of a JSON object. The sentences count: somebody may have edited them."""
    sentences = record[key]
    if not (isinstance(sentences, list) and all(isinstance(sentence, str) for sentence in sentences)):
        raise TypeError(f"{key} is no list of sentences")
    notes = (
        Note(Kind(one["kind"]), str(one["cause"]), str(one["remedy"]), Weight(one["weight"]))
        for one in record.get(key + DETAILS, ())
    )
    detailed = {str(note): note for note in notes}
    return [detailed.get(sentence) or _from_a_release(sentence) for sentence in sentences]


def _from_a_release(sentence: str) -> Note:
    """Return the note for a sentence that was stored without its fields."""
    if sentence.startswith(_RELEASED_FACT):
        return fact(sentence)
    return doubt(*_RELEASED_REMEDY.split(sentence, maxsplit=1))
