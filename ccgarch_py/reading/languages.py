"""The words for dates and quotes in each language, which ``languages.toml`` lists."""

from __future__ import annotations

import functools
import re
import tomllib
import unicodedata
from importlib import resources
from typing import Any

LANGUAGES: dict[str, dict[str, Any]] = tomllib.loads(
    resources.files("ccgarch_py.reading").joinpath("languages.toml").read_text("utf-8")
)
# Letters that Unicode does not split into a base and an accent.
_PLAIN_LETTERS = str.maketrans("ıłøđ", "ilod")


def words(kind: str) -> list[str]:
    """List the words of one kind in all languages, as they are written."""
    return [word for language in LANGUAGES.values() for word in language.get(kind, ())]


def any_of(kind: str) -> str:
    """Give a regular expression for the words of one kind, as they are written."""
    return "|".join(map(re.escape, sorted(set(words(kind)), key=lambda x: (-len(x), x))))


def folded(text: str) -> str:
    """Spell a name without its case, accents, spaces and punctuation. A percent sign stays."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return "".join(x for x in letters if x.isalnum() or x == "%")


def meaning(name: str, *kinds: str, language: str | None = None) -> str | None:
    """Tell which of some kinds of word a column's name is, in one language or in any."""
    spelling = folded(name)
    return next((kind for kind in kinds if _spellings(kind, language).fullmatch(spelling)), None)


@functools.cache
def _spellings(kind: str, language: str | None) -> re.Pattern[str]:
    known = words(kind) if language is None else LANGUAGES[language][kind]
    return re.compile("|".join(folded(x) + ".*" * x.endswith("*") for x in known))


# What a column is called that labels the rows, and is no series.
LABEL_NAME = re.compile(
    r"|unnamed: 0|\.\.\.1|#|t|id|no\.?|rows?|row\.?names|index|days?|weeks?|months?|quarters?"
    r"|years?|obs(?:ervations?)?|period|\w*dates?"
    rf"|(?!(?:{any_of('also_series')})$)(?:{any_of('date')})"
    r"|(?:date ?|\w+_)?time(?:_?stamp|_\w+)?",
    re.IGNORECASE,
)
