"""The names of months and weekdays, in full or cut short, in the reader's languages."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Collection, Iterator

from ccgarch_py.data.observations import listed
from ccgarch_py.reading.languages import LANGUAGES, folded

_SHORTEST = 3  # letters of a month's name
_ENGLISH_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def is_english_month(word: str) -> bool:
    """Tell whether a word names a month in English."""
    return word.lower() in _months("en")


@functools.lru_cache(maxsize=1024)
def is_month(word: str) -> bool:
    """Tell whether a word names a month in any language."""
    spelling = folded(word)
    return any(spelling in _months(language) for language in LANGUAGES)


@functools.lru_cache(maxsize=1024)
def is_weekday(word: str) -> bool:
    """Tell whether a word names a day of the week in any language."""
    spelling = folded(word)
    return spelling.startswith(_ENGLISH_WEEKDAYS) or any(
        name.startswith(spelling) for language in LANGUAGES for name in _weekdays(language)
    )


def in_english(names: Collection[str]) -> dict[str, str]:
    """Give the short English names of the months that one column names.

    A word may be two months: listopad is November in Polish and October in Croatian. The languages
    that have all the column's words decide.
    """
    spellings = {name: folded(name) for name in names}
    languages = ["en"]
    if not _has_all("en", spellings.values()):
        languages = [x for x in LANGUAGES if _has_all(x, spellings.values())] or list(LANGUAGES)
    english = {number: name for name, number in LANGUAGES["en"]["months"].items()}
    translated = {}
    for name, spelling in spellings.items():
        knowing = [language for language in languages if spelling in _months(language)]
        numbers = {_months(x)[spelling] for x in (["en"] if "en" in knowing else knowing)}
        if len(numbers) > 1:
            months = listed(english[number].title() for number in sorted(numbers))
            raise ValueError(
                f"{name!r} names different months in different languages ({months}): write the "
                "months as numbers"
            )
        translated[name] = english[numbers.pop()][:_SHORTEST]
    return translated


def _has_all(language: str, spellings: Collection[str]) -> bool:
    return all(spelling in _months(language) for spelling in spellings)


@functools.cache
def _months(language: str) -> dict[str, int]:
    """Give the months' numbers under their names, and under each start that only one name has."""
    names = {folded(x): number for x, number in LANGUAGES[language].get("months", {}).items()}
    if language != "en":
        # The last word, since Catalan's names start with "de".
        named = _cldr_names(language, "months")
        names |= {folded(x.replace("’", " ").split()[-1]): number for number, x in named}
    starts = defaultdict(set)
    for name, number in names.items():
        for end in range(_SHORTEST, len(name)):
            starts[name[:end]].add(number)
    return {start: min(numbers) for start, numbers in starts.items() if len(numbers) == 1} | names


@functools.cache
def _weekdays(language: str) -> set[str]:
    return {folded(name) for _, name in _cldr_names(language, "days")}


def _cldr_names(language: str, unit: str) -> Iterator[tuple[int, str]]:
    import babel  # here, since most files name no month

    names = getattr(babel.Locale(language), unit)
    for context in "format", "stand-alone":
        for width in "wide", "abbreviated":
            yield from names[context][width].items()
