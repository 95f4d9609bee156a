"""Tells the column of all residents from those of a density, a share or a group."""

import re

from fpp_core.tables.headers import by_header, header_keys
from fpp_core.tables.table import key, words

RESIDENTS = header_keys(
    "population pop residents inhabitants einwohner einwohnerzahl ew ewz einw bevölkerung bevoelkerung "
    "habitants habitantes población população popolazione abitanti inwoners asukkaita befolkning ludność obyvatel "
    "人口 인구 pob inw"
)
# The totals of statistical offices: the USA's, Switzerland's, France's and Eurostat's, and common short forms.
_CODES = re.compile(
    r"b0100[13]001e|dp050001e|p1001n|p0+10+1|pop(10|20|100)|b(b|\d\d)tot|p\d\dpop|ind|totp(\d{4})?|(tot|total)pop\d*"
    r"|pop(tot|total)\d*|gesamtbevo?e?lkerung"
)
_TOTAL = header_keys("total totale totaal tot gesamt insgesamt summe all")
# Words that do not narrow a header to a group.
_PLAIN = [
    *_TOTAL,
    *header_keys(
        "number of count anzahl aantal aant municipale hauptwohnsitz hauptwohnung stand jahr year am mit est "
        "estimate estimated census resident 総 총"
    ),
]
_DATE_OR_CELL = re.compile(r"\d\d?[_.-]\d\d?[_.-]\d{4}|\d{4}[_.-]\d\d[_.-]\d\d(?!\d)|\d+ ?k?m\b")
_NOT_A_COUNT = re.compile(
    r"dens.*|.*dicht.*|rank|thousands?|tsd|millions?|km|sqkm|qkm|sqmi|ha|per|pro|je"
    r"|pct|perc.*|prozent|anteil|share|rate|ratio|change|growth|index|moe"
)
_A_GROUP = re.compile(
    r"m|f|w|male|female|men|women|mannlich|weiblich|manner|frauen|hommes|femmes|hombres|mujeres|age|aged|alter|jahren?"
    r"|years|ans|plus|under|over|unter|uber|bis|ab|u|child.*|kinder|youth|senior.*|elderly|foreign.*|ausl.*|white|black"
    r"|asian|hisp.*|urban|rural|[6-9][05]|\d{4}(?<!19\d\d)(?<!20\d\d)"
)


def doubt_about(column: str) -> str:
    """Return what a header says that its column holds instead of all residents, or an empty string."""
    if _CODES.fullmatch(key(column)):
        return ""
    column = _DATE_OR_CELL.sub(" ", column)
    parts = words(column)
    if "%" in column or any(map(_NOT_A_COUNT.fullmatch, parts)):
        return "a density, a share or a scaled figure"
    ages = re.search(r"(?<![\d.-])\d\d?(\+|[_-]\d\d?(?![\d.-]))", column)
    if ages or any(map(_A_GROUP.fullmatch, parts)):
        return "one group of the residents"
    return ""


def likely_columns(numeric: list[str]) -> list[str]:
    """Return those of the numeric columns that may hold all residents. It is a single one where that is clear."""
    possible = [column for column in numeric if not doubt_about(column)]
    if plain := [column for column in possible if _plainly_holds_residents(column)]:
        whole = [column for column in plain if key(column) in RESIDENTS]
        return by_header(whole, RESIDENTS) or plain
    # A further word may narrow a header to a group, but a short code passes, as in EW_HW.
    worded = [
        column
        for column in by_header(possible, RESIDENTS)
        if all(len(word) < 4 for word in _telling_words(column) if word not in RESIDENTS)
    ]
    if not worded:
        return []
    return [column for column in possible if key(column) in _TOTAL] + worded


def _plainly_holds_residents(column: str) -> bool:
    return "".join(_telling_words(column)) in RESIDENTS or bool(_CODES.fullmatch(key(column)))


def _telling_words(column: str) -> list[str]:
    """Return a header's words without dates, cell sizes, and words such as "total" or "number of"."""
    parts = words(_DATE_OR_CELL.sub(" ", column))
    return [word for word in parts if word not in _PLAIN and not re.fullmatch(r"(19|20)\d\d", word)]
