"""Every form of a file gives the numbers of the clean one, or an error that names the way out."""

import bz2
import gzip
import io
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.files import CLEAN, MONTHLY, SPRING, assert_clean, read, written

import ccgarch_py as cc
from ccgarch_py.reading import content

FROM_R = Path(__file__).parents[1] / "reference" / "files"
WHOLE = CLEAN.round().astype(int)
TOKYO = CLEAN.set_axis(["7203", "6758", "9984"], axis=1)
CSV = CLEAN.to_csv(lineterminator="\n")
HEADER, _, BODY = CSV.partition("\n")


def spelt(number, sep=";"):
    return written(CLEAN.map(number), sep=sep)


def zipped(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("prices.csv", text)
    return file.getvalue()


SPELLINGS = [
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d-%b-%y",
    "%Y-%m-%d 00:00:00+01",
    "%b %d, %Y",
    "%d %B %Y",
    "%A, %B %d, %Y",
    "%Y-%m-%dT00:00:00Z",
    "%m/%d/%Y 12:00:00 AM",
]
FORMS = {
    "clean": CSV,
    "tabs": written(sep="\t"),
    "semicolons": written(sep=";"),
    "bars": written(sep="|"),
    "spaces": written(sep=" "),
    "aligned": CLEAN.reset_index().to_string(index=False),
    "padded": CSV.replace(",", " , "),
    "quoted": written(quoting=1),
    "trailing separators": CSV.replace("\n", ",\n"),
    "Excel's hint": "sep=;\n" + written(sep=";"),
    "decimal commas": written(sep=";", decimal=","),
    "quoted decimal commas": written(decimal=","),
    "decimal commas and spaces": written(sep=" ", decimal=","),
    "thousands": spelt("{:,.2f}".format, ","),
    "German thousands": spelt(lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,"))),
    "French thousands": spelt(lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", "\u202f,"))),
    "Swiss thousands": spelt(lambda x: f"{x:,.2f}".replace(",", "'")),
    "dollars": spelt("${}".format, ","),
    "exponents": spelt("{:.6E}".format),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "titles": f"European stocks\nSource: Erste Bank, Vienna\n\n{CSV}",
    "padded titles": f"European stocks,,,\n,,,\n{CSV},,,\nEnd of file,,,\n",
    "blank rows": CSV.replace("\n", "\n\n"),
    "comments": f"# daily closes\n{HEADER}\n# in points\n{BODY}",
    "footer": f"{CSV}\nAll rights reserved.\n",
    "header repeated": CSV.replace("2021-03-15", f"{HEADER}\n2021-03-15"),
    "units": f"{HEADER}\n,points,points,points\n{BODY}",
    "units that differ": f"{HEADER}\n,$,(points),-\n{BODY}",
    "newest first": written(CLEAN.iloc[::-1]),
    "dates last": written(CLEAN.assign(date=CLEAN.index), index=False),
    "pandas' row numbers": written(CLEAN.reset_index()),
    "zones": written(CLEAN.tz_localize("America/New_York")),
    "as pandas prints": CLEAN.to_string(),
    "dates and times among spaces": written(sep=" ", date_format="%Y-%m-%dT00:00").replace(
        "T0", " 0"
    ),
    "German months": written(sep=";", date_format="%d. %b %Y").replace("Mar", "Mrz"),
    "year, month and day": written(
        CLEAN.assign(Year=2021, Month=3, Day=CLEAN.index.day), index=False
    ),
    "gzip": gzip.compress(CSV.encode()),
    "bzip2": bz2.compress(CSV.encode()),
    "zip": zipped(CSV),
    **{
        name: CSV.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    **{spelling: written(date_format=spelling) for spelling in SPELLINGS},
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize(
    "path", sorted(set(FROM_R.iterdir()) - {FROM_R / "two.rda"}), ids=lambda x: x.name
)
def test_what_r_writes(path):
    frame = cc.read_data(path)
    undated = path.name in ("matrix.rds", "ts.rds", "write.table.undated")
    assert_clean(frame.set_axis(CLEAN.index) if undated else frame)


def test_workbooks_and_choices_among_sheets(tmp_path):
    with pd.ExcelWriter(tmp_path / "one.xlsx") as book:
        CLEAN.to_excel(book, startrow=2, startcol=1)
    assert_clean(cc.read_data(tmp_path / "one.xlsx"))
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        (CLEAN / 1000).round(3).to_excel(book, sheet_name="prices")
        CLEAN.to_excel(book, sheet_name="frame")
    assert_clean(cc.read_data(tmp_path / "two.xlsx", sheet=0), (CLEAN / 1000).round(3))
    assert_clean(cc.read_data(tmp_path / "two.xlsx", sheet="1"))
    for path in tmp_path / "two.xlsx", FROM_R / "two.rda":
        with pytest.raises(ValueError, match=r"'frame'.*sheet="):
            cc.read_data(path)
        assert_clean(cc.read_data(path, sheet="frame"))


def test_without_the_extra_the_error_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(ImportError, match=r"ccgarch_py\[files\]"):
        cc.read_data(FROM_R / "frame.rds")


@pytest.mark.parametrize("sep", [",", ";", " "])
def test_no_header_and_no_dates(sep):
    names = ["V1", "V2", "V3"]
    assert_clean(read(written(header=False, sep=sep)), CLEAN.set_axis(names, axis=1))
    bare = read(written(header=False, index=False, sep=sep))
    assert_clean(bare, pd.DataFrame(CLEAN.to_numpy(), columns=names))
    assert (
        read(written(CLEAN.DAX, index=False, sep=";", decimal=",")).DAX.tolist()
        == CLEAN.DAX.tolist()
    )


def test_numbered_days_are_labels_wherever_they_stand():
    numbered = CLEAN.set_axis(pd.RangeIndex(1, 31, name="day"))
    assert_clean(read(written(numbered.assign(day=numbered.index), index=False)), numbered)
    for units in "no,EUR,CHF,EUR", "-,-,-,-":
        assert_clean(read(written(numbered).replace("CAC\n", f"CAC\n{units}\n")), numbered)


def test_numpys_header():
    np.savetxt(file := io.StringIO(), CLEAN, header="DAX SMI CAC")
    assert_clean(cc.read_data(io.StringIO(file.getvalue())), CLEAN.reset_index(drop=True))


def test_a_legacy_code_page_is_reported():
    text = CSV.replace("DAX", "Börse")
    with pytest.warns(cc.AssumptionWarning, match="encoding="):
        assert_clean(read(text.encode("cp1252")), CLEAN.rename(columns={"DAX": "Börse"}))
    assert read(CSV.replace("DAX", "Цена").encode("cp1251"), encoding="cp1251").columns[0] == "Цена"


@pytest.mark.parametrize(
    "mark", [".", "", "NA", "#N/A", "null", "ND", "-", "---", "—", "..", "#N/D"]
)
def test_missing_values_are_dropped_and_reported(mark):
    text = written(
        CLEAN.mask(CLEAN.index.day.isin([1, 9])[:, None] & (CLEAN.columns == "SMI")), na_rep=mark
    )
    with pytest.warns(cc.DroppedRowsWarning, match=r"2 of 30 rows.*2 in SMI.*2021-03-01"):
        assert_clean(read(text), CLEAN.drop(CLEAN.index[[0, 8]]))
    assert read(text, dropna=False).SMI.isna().sum() == 2
    assert_clean(read(text, columns=["CAC", "DAX"]), CLEAN[["CAC", "DAX"]])


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (f"{CSV}Total,1,2,3\n", cc.DroppedRowsWarning, "line 32"),
        (f"Rows,30\n{CSV}", cc.DroppedRowsWarning, "line 1"),
        (CSV + BODY.partition("\n")[0], cc.DroppedRowsWarning, "1 rows that repeat"),
        (written(CLEAN.sample(frac=1, random_state=0)), cc.AssumptionWarning, "sorted"),
        (written(CLEAN.assign(unit="points")), cc.AssumptionWarning, "'unit' holds no numbers"),
        (
            written(CLEAN.set_axis(pd.RangeIndex(44256, 44286, name="Date"))),
            cc.AssumptionWarning,
            "days from",
        ),
        (written(CLEAN.assign(FTSE=np.nan)), cc.AssumptionWarning, "'FTSE' has no values"),
    ],
    ids=range(7),
)
def test_what_is_left_out_is_reported(text, kind, message):
    with pytest.warns(kind, match=message):
        assert_clean(read(text))


def test_yahoos_layouts(tmp_path):
    fields = {
        "Open": CLEAN + 1,
        "High": CLEAN + 2,
        "Low": CLEAN - 1,
        "Close": CLEAN + 3,
        "Adj Close": CLEAN,
        "Volume": CLEAN * 0,
    }
    quotes = pd.concat(fields, axis=1, names=["Price", "Ticker"]).rename_axis("Date")
    assert_clean(read(written(quotes)))
    assert_clean(read(written(quotes.swaplevel(axis=1)), columns=CLEAN.columns))
    for name in CLEAN.columns:
        quotes.xs(name, axis=1, level=1).to_csv(tmp_path / f"{name}.csv")
    paths = [tmp_path / f"{name}.csv" for name in CLEAN.columns]
    assert_clean(cc.read_data(*paths))
    assert_clean(cc.read_data(*paths, columns=["Open"]), CLEAN + 1)
    page = paths[0].read_text().replace("2021-03-09", "2021-03-09,0.24 Dividend\n2021-03-09")
    with pytest.warns(cc.DroppedRowsWarning, match="line 10"):
        assert read(page).iloc[:, 0].tolist() == CLEAN.DAX.tolist()


def test_files_are_joined_on_their_dates():
    files = [
        io.StringIO(written(x)) for x in (CLEAN.DAX.iloc[2:], CLEAN[["SMI", "CAC"]].iloc[::-1])
    ]
    with pytest.warns(cc.DroppedRowsWarning, match="1 of 19 rows"):
        assert_clean(cc.read_data(*files, start="2021-03-02", end="2021-03-20"), CLEAN.iloc[2:20])


@pytest.mark.parametrize("name", ["Sentiment", "OBS_VALUE", "DAY", "ID", "NO"])
def test_a_series_whose_name_is_like_a_labels_is_kept(name):
    frame = CLEAN.rename(columns={"DAX": name})
    assert_clean(read(written(frame)), frame)
    assert_clean(read(written(frame, index=False)), frame.reset_index(drop=True))


def test_times_with_decimal_commas_are_labels():
    frame = CLEAN.set_axis(pd.Index(1991 + np.arange(30) / 16, name="time"))
    assert_clean(read(written(frame, sep=";", decimal=",")), frame)


def test_numbers_as_names():
    numbered = pd.DataFrame(CLEAN.to_numpy(), columns=["0", "1", "2"])
    for index in True, False:
        assert_clean(read(written(numbered, index=index)), numbered)
    assert_clean(read("Tokyo,a,b,c\n" + written(TOKYO, index_label="Code")), TOKYO)
    titled = read("Tokyo\n" + written(TOKYO, index=False), header=True)
    assert_clean(titled, TOKYO.reset_index(drop=True))
    assert read("0,1\n1,1.5\n2,1.25\n3,1.75\n4,1.5\n").V1.tolist() == [1, 1.5, 1.25, 1.75, 1.5]


def test_series_side_by_side_keep_their_own_dates():
    parts = CLEAN.DAX.iloc[:10], CLEAN[["SMI", "CAC"]].iloc[1:]
    text = written(pd.concat([x.reset_index() for x in parts], axis=1), index=False)
    with pytest.warns(cc.DroppedRowsWarning, match="21 of 30 rows"):
        assert_clean(read(text), CLEAN.iloc[1:10])


@pytest.mark.parametrize(
    "later", [written(MONTHLY * 2, date_format="%Y%m"), ",DAX,SMI,CAC\n2001,1,2,3\n"], ids=range(2)
)
def test_the_first_of_several_tables_is_read(later):
    with pytest.warns(cc.DroppedRowsWarning, match="line 35"):
        assert_clean(read(f"{written(MONTHLY, date_format='%Y%m')}\nOthers\n{later}"), MONTHLY)


@pytest.mark.parametrize(
    "names",
    [
        "open,high,low,close,adjusted_close",
        "open,high,low,close,adjClose",
        "Open,High,Low,Close,Adj.Close",
        "Open,High,Low,Close,Adj. Close",
        "<OPEN>,<HIGH>,<LOW>,<VOL>,<CLOSE>",
        "Eröffn.,Hoch,Tief,Vol.,Zuletzt",
    ],
)
def test_the_price_among_other_quotes(names):
    quotes = pd.concat([CLEAN.DAX + k for k in (4, 3, 2, 1, 0)], axis=1)
    frame = read(f"<DATE>,{names}\n{written(quotes, header=False)}")
    assert_clean(frame, CLEAN.DAX.to_frame("the stream"))


def test_a_missing_code_matches_however_it_is_written():
    text = CSV.replace("1613.63", "-999.00").replace("1628.75", "Closed")
    with pytest.warns(cc.DroppedRowsWarning, match="2 of 30 rows"):
        assert_clean(read(text, missing=[-999, "closed"]), CLEAN.iloc[2:])


def test_other_columns_like_dates_do_not_part_the_table():
    expiring = CLEAN.assign(expiry="2030-01-01")[["DAX", "expiry", "SMI", "CAC"]]
    assert_clean(read(written(expiring), columns=CLEAN.columns))
    volumes = CLEAN.assign(SMI=20100101 + np.arange(30))
    assert_clean(read(written(volumes)), volumes)


def test_a_series_that_starts_late():
    late = CLEAN.DAX.iloc[:2].reindex(pd.date_range(end="2021-03-02", periods=3002))
    assert read(written(late), dropna=False).DAX.dropna().tolist() == CLEAN.DAX.iloc[:2].tolist()


def test_a_long_run_of_spaces_in_a_cell():
    assert_clean(read(CSV.replace(",1613.63", ",1613.63" + " " * 100_000 + "€")))
    with pytest.raises(ValueError, match="is not a number"):
        read(CSV.replace("1613.63", "1" + " " * 100_000 + "x"))


@pytest.mark.parametrize(
    "option", [{"sep": 1}, {"encoding": 1}, {"date_format": 1}, {"date_format": "%d.%m.%Y"}]
)
def test_a_wrong_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        read(CSV, **option)


@pytest.mark.parametrize(
    ("text", "option", "expected"),
    [
        (written(CLEAN.iloc[:12], date_format="%d/%m/%Y"), {"dayfirst": True}, CLEAN.iloc[:12]),
        (written(CLEAN.iloc[:12], date_format="%m/%d/%Y"), {"dayfirst": False}, CLEAN.iloc[:12]),
        (written(WHOLE.map("{:,}".format)), {"decimal": "."}, WHOLE),
        (written(WHOLE.map("{:,}".format), sep="\t"), {"decimal": ","}, WHOLE / 1000),
        (written(WHOLE.map("{:,}".format), sep=";").replace(",", "."), {"decimal": ","}, WHOLE),
        (written(date_format="%d/%m/%y"), {"dayfirst": True}, CLEAN),
        ("DAX, close\n1,5\n2,25\n", {"sep": ";"}, pd.DataFrame({"DAX, close": [1.5, 2.25]})),
        (written(TOKYO, index=False), {"header": True}, TOKYO.reset_index(drop=True)),
        (written(SPRING, date_format="%d%m%Y"), {"date_format": "%d%m%Y"}, SPRING),
        ("1,5\n2,25\n3,5\n", {"sep": ";"}, pd.DataFrame({"V1": [1.5, 2.25, 3.5]})),
    ],
    ids=range(10),
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, expected):
    with pytest.raises(ValueError, match=f"{next(iter(option))}="):
        read(text)
    assert_clean(read(text, **option), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV.replace("1613.63", "16l3.63"), "'16l3.63' in column 'DAX', line 3 is not a number"),
        (CSV.replace("1628.75", "oops"), "'oops' in column 'DAX', line 2"),
        (written(index=False).replace("1628.75", "oops"), "'oops' in column 'DAX', line 2"),
        (CSV.replace("1613.63", '"1613,63"'), "'1613,63' in column 'DAX', line 3 does not have"),
        (CSV.replace("1613.63", "1,613.63"), "line 3 has 5 fields"),
        (CSV.replace("1613.63", '"1613.63'), "quotation mark in line 3"),
        (CSV.replace(".", ","), "header has 4 fields"),
        (CSV.replace("03-09", "02-30"), "'2021-02-30' in line 10 is not a date"),
        (CSV.replace("03-09", "03-08"), "2021-03-08 00:00:00 has several rows"),
        (CSV.replace("SMI", "DAX"), "two columns are named 'DAX'"),
        (written(sep=" ").replace(" 1613.63", ""), "line 3 has 3 fields"),
        (CSV.replace("03-30", "03-3x"), "'2021-03-3x' in line 31 is not a date"),
        (BODY.replace("1628.75", "oops"), "'oops' in column 'V1', line 1"),
        (written(header=False, index=False).replace("1628.75", "oops"), "'oops' in column 'V1'"),
        (CSV.replace("2021-03-01", "oops"), "'oops' in line 2 is not a date"),
        (HEADER, "no rows of numbers"),
        ("", "empty"),
        ("<!DOCTYPE html>", "HTML"),
        (gzip.compress(CSV.encode())[:-30], "cannot be unpacked"),
        (bytes(range(256)), "not text"),
        (CSV.replace("1613.63", "16\0\0\0"), "line 3 holds a NUL"),
    ],
    ids=range(21),
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("pack", [str.encode, zipped, lambda text: gzip.compress(text.encode())])
def test_the_size_limit_holds_after_decompression(pack, monkeypatch):
    monkeypatch.setattr(content, "MOST_BYTES", 2**20)
    with pytest.raises(ValueError, match="limit of 1 MiB"):
        read(pack("1,2\n" * 2**19))


def test_a_short_row_is_reported_even_if_its_gap_is_not_wanted():
    with pytest.warns(cc.AssumptionWarning, match="line 3 lacks"):
        assert_clean(read(CSV.replace(",1750.5", ""), columns=["DAX"]), CLEAN[["DAX"]])


def test_early_rows_may_lack_the_last_field():
    lines = written(CLEAN.assign(Volume=[np.nan] * 25 + [700.0] * 5)).replace(",\n", "\n")
    with pytest.warns(cc.AssumptionWarning, match="line 2 lacks"):
        assert_clean(read(lines, columns=CLEAN.columns))


def test_a_minus_sign_may_follow_its_number():
    assert_clean(read(spelt("{}-".format, ",")), -CLEAN)


def test_a_lone_series_before_its_dates():
    text = written(CLEAN.reset_index()[["DAX", "date"]], index=False, sep=";", decimal=",")
    assert_clean(read(text), CLEAN[["DAX"]])
