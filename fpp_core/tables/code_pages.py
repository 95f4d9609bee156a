"""Guesses the code page of text that is not Unicode.

charset-normalizer alone misreads most short lists, plain cp1252 among them. So each page is first rated by how much
of the text it turns into likely letters, and the library decides between other scripts that rate alike.
"""

import re
import unicodedata
from itertools import pairwise

LATIN = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "Western European, DOS",
    "mac_roman": "Western European, Mac",
}
OTHER_SCRIPTS = {
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp932": "Japanese, Shift JIS",
    "euc_jp": "Japanese, EUC",
    "cp950": "Traditional Chinese",
    "cp1256": "Arabic",
    "cp874": "Thai",
}
CODE_PAGES = LATIN | OTHER_SCRIPTS  # of equally likely ones, the first is taken
ENOUGH_BYTES = 200  # for the library's letter frequencies to mean something
# East Asian codes keep their everyday characters and punctuation together. These are their two bytes.
_EVERYDAY = {
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "euc_jp": rb"[\xa1\xa3-\xa5\xb0-\xcf].",
    "cp950": rb"[\xa1\xa4-\xc6].",
}
# For the other pages that are not Latin, this is how Unicode's names of their letters start.
_UNICODE_SCRIPTS = {"cp1251": "CYRILLIC", "cp1253": "GREEK", "cp1255": "HEBREW", "cp1256": "ARABIC", "cp874": "THAI"}
_WITHIN_WORDS = "’‘´–—·\xa0"
_BESIDE_WORDS = "°“”„«»€£§²³½¼•®©™…×"
# The letters beyond ASCII that go together in one language.
_ALPHABETS = (
    "äöüßé",
    "àâæçéèêëîïôœùûü",
    "áéíñóúüºªàèòçï",
    "áâãàçéêíóôõúºª",
    "àèéìòù",
    "åäöæøé",
    "áðéíóúýþæö",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýž",
    "áäčďéíĺľňóôŕšťúýž",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "çğıöşüâİ",
    "āčēģīķļņšūž",
    "ąčęėįšųūž",
    "äöõüšž",
)


def likeliest_page(content: bytes) -> str:
    """Return the key of `CODE_PAGES` under which the words with bytes beyond ASCII read best."""
    found = re.findall(rb"[A-Za-z]*[\x80-\xff][@-~\x80-\xff]*", content[:2_000_000])
    sample = b" ".join(list(dict.fromkeys(found))[:500])
    rating = {page: _everyday(sample, page) if page in _EVERYDAY else _lettered(sample, page) for page in CODE_PAGES}
    best = max(rating, key=rating.__getitem__)
    rivals = [page for page in OTHER_SCRIPTS if rating[page] >= 0.95 * rating[best]]
    if best in LATIN or len(rivals) == 1 or len(sample) < ENOUGH_BYTES:
        return best
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    match = from_bytes(sample, cp_isolation=rivals).best()
    return match.encoding if match else best


def _everyday(sample: bytes, page: str) -> float:
    """Return the share of the characters beyond ASCII that are everyday ones in an East Asian page."""
    special = [letter for letter in sample.decode(page, "replace") if not letter.isascii()]
    everyday = (re.fullmatch(_EVERYDAY[page], letter.encode(page, "replace")) for letter in special)
    return sum(map(bool, everyday)) / max(1, len(special))


def _lettered(sample: bytes, page: str) -> float:
    """Return the share of the characters beyond ASCII that are punctuation, or letters in likely words."""
    text = sample.decode(page, "replace")
    latin = ""
    likely = 0
    for word in text.split(" "):
        likely += sum(map(word.count, _WITHIN_WORDS))
        likely += len(re.findall(rf"(?<![^\W\d])[{_BESIDE_WORDS}]|[{_BESIDE_WORDS}](?![^\W\d])", word))
        special = [letter for letter in word if not letter.isascii() and letter not in _WITHIN_WORDS + _BESIDE_WORDS]
        if any(before.islower() and after.isupper() for before, after in pairwise(word)):
            continue
        if page in LATIN:
            if len(special) < max(3, len(word)):  # a word of only accented letters is misread
                latin += "".join(letter if letter == "İ" else letter.lower() for letter in special)
        elif not re.search("[A-Za-z]", word):
            likely += sum(unicodedata.name(letter, "").startswith(_UNICODE_SCRIPTS[page]) for letter in special)
            # Greek has this sigma only at a word's end, and no word starts with these Cyrillic letters.
            likely -= word[:-1].count("ς") + word.startswith(("ь", "ы", "ъ", "Ь", "Ы", "Ъ"))
    likely += max(sum(letter in alphabet for letter in latin) for alphabet in _ALPHABETS)
    return likely / max(1, sum(not letter.isascii() for letter in text))
