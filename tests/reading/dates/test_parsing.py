"""Dates and times of day are read as they are written."""

import pandas as pd
import pytest
from support.files import CLEAN, LONG, MONTHLY, SPRING, assert_clean, read, written

import ccgarch_py as cc


def days_with(spelling, odd_one=None):
    """Give 60 times and their file, in which one far from either end may be spelt otherwise."""
    times = pd.date_range("2021-03-01 09:00", periods=60, freq="D").strftime(spelling).tolist()
    times[30] = odd_one or times[30]
    return times, "date,x\n" + "".join(f"{x},{k % 7}.5\n" for k, x in enumerate(times))


@pytest.mark.parametrize(
    ("spelling", "odd_one"),
    [
        ("%Y-%m-%d", None),
        ("%Y-%m-%d %H:%M", None),
        ("%Y-%m-%dT%H:%M:%S", None),
        ("%Y-%m-%d", "2021-03-31 12:30"),
        ("%Y-%m-%d %H:%M:%S", "2021-03-31 09:00:00.25"),
        ("%Y-%m-%d %H:%M:%S", "2021-03-31 09:00:00+02:00"),
    ],
)
def test_iso_dates_are_read_to_their_last_character(spelling, odd_one):
    times, text = days_with(spelling, odd_one)
    expected = [pd.to_datetime(time, utc=True).tz_convert(None) for time in times]
    assert read(text).index.tolist() == expected


@pytest.mark.parametrize(
    "odd_one", ["2021-04-31 09:00", "2021-13-01 09:00", "2021-03-31 09:60", "2021-03-31 25:00"]
)
def test_an_impossible_iso_date_is_named(odd_one):
    with pytest.raises(ValueError, match=f"{odd_one}' in line 32 is not a date"):
        read(days_with("%Y-%m-%d %H:%M", odd_one)[1])


def test_times_of_day():
    hourly = CLEAN.set_axis(pd.date_range("2021-03-01 09:30", periods=30, freq="h"))
    assert_clean(read(written(hourly)), hourly)
    hours = CLEAN.set_axis(pd.date_range("2021-03-12 09:30", periods=30, freq="h"))
    for spelling in "%m/%d/%Y %H:%M", "%d.%m.%Y %H:%M:%S", "%Y/%m/%d %H:%M":
        assert_clean(read(written(hours, date_format=spelling).replace(" 0", " ")), hours)
    assert_clean(read("Date,Time" + written(hourly).replace(" ", ",")), hourly)
    assert_clean(read(written(hourly.tz_localize("UTC").tz_convert("Asia/Tokyo"))), hourly)


@pytest.mark.parametrize("spelling", ["%Y%m", "%m.%Y", "%b-%y", "%Y %b"])
def test_months_newest_first(spelling):
    assert_clean(read(written(MONTHLY.iloc[::-1], date_format=spelling)), MONTHLY)


def test_french_months():
    text = written(SPRING, date_format="%d %b %Y").replace("Mar", "mars").replace("Apr", "avr.")
    assert_clean(read(text), SPRING)


@pytest.mark.parametrize("start", ["1962-01-13", "1968-10-13", "1999-10-13"])
def test_two_digit_years_lie_in_the_past(start):
    weekly = CLEAN.set_axis(pd.date_range(start, periods=30, freq="7D"))
    assert_clean(read(written(weekly, date_format="%d-%b-%y")), weekly)


def test_unix_times():
    seconds = pd.Index(CLEAN.index.as_unit("s").astype("int64"), name="timestamp")
    with pytest.warns(cc.AssumptionWarning, match="seconds from 1970"):
        assert_clean(read(written(CLEAN.set_axis(seconds))))


YEAR = CLEAN.set_axis(pd.date_range("2021-01-14", periods=30, freq="12D"))
MONTHS = {
    "es": "ene feb mar abr may jun jul ago sept oct nov dic",
    "es, in full": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre "
    "diciembre",
    "pt": "jan fev mar abr mai jun jul ago set out nov dez",
    "it": "Gen Feb Mar Apr Mag Giu Lug Ago Set Ott Nov Dic",
    "id": "Jan Feb Mar Apr Mei Jun Jul Ags Sep Okt Nop Des",
    "nl": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "fi": "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
    "pl": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "hr": "sij velj ožu tra svi lip srp kol ruj lis stu pro",
    "tr": "OCAK ŞUBAT MART NİSAN MAYIS HAZİRAN TEMMUZ AĞUSTOS EYLÜL EKİM KASIM ARALIK",
    "ru": "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
}


def in_language(language, spelling, frame=YEAR):
    names = MONTHS[language].split()
    days = [day.strftime(spelling).replace("@", names[day.month - 1]) for day in frame.index]
    return written(frame.set_axis(days).iloc[::-1])


@pytest.mark.parametrize("language", MONTHS)
@pytest.mark.parametrize("spelling", ["%d-@-%Y", "%d@%Y", "%d. @ %Y", "@ %d, %Y", "%Y. @ %d."])
def test_months_in_other_languages(language, spelling):
    assert_clean(read(in_language(language, spelling)), YEAR)


@pytest.mark.parametrize(
    ("language", "spelling"),
    [
        ("es, in full", "%d de @ de %Y"),
        ("es, in full", "miércoles, %d de @ del %Y"),
        ("pt", "segunda-feira, %dº de @. de %Y"),
        ("ru", "%d @ %Y г."),
    ],
)
def test_dates_in_words(language, spelling):
    assert_clean(read(in_language(language, spelling)), YEAR)


@pytest.mark.parametrize("spelling", ["@-%y", "@ de %Y", "@ %Y", "%Y @"])
def test_whole_months_in_spanish(spelling):
    assert_clean(read(in_language("es", spelling, MONTHLY)), MONTHLY)


@pytest.mark.parametrize("language", ["es, in full", "pl"])
def test_a_format_reads_months_in_any_language(language):
    assert_clean(read(in_language(language, "%Y_@_%d"), date_format="%Y_%B_%d"), YEAR)


def test_a_month_that_languages_disagree_on():
    with pytest.raises(ValueError, match=r"'lip' names different months.*June and July"):
        read(written(CLEAN, date_format="%d lip %Y"))


def test_a_ticker_that_starts_like_a_month_is_no_date():
    names = {"DAX": "SET50", "SMI": "SET 30", "CAC": "AGO21"}
    table = LONG.assign(name=LONG.name.map(names))[["name", "date", "value"]]
    assert_clean(read(written(table, index=False)), CLEAN.rename(columns=names))
