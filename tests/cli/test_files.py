"""Untidy files and pipes on the command line, whose advice must work when it is pasted."""

import json
import os
import re
import select
import shlex
import shutil
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from support.awkward import AWKWARD
from support.files import LONG, quotes, written
from support.fits import RETURNS

import ccgarch_py as cc
from ccgarch_py.cli import describing, main, pipes

PRICES = 100 * np.exp(RETURNS.iloc[:50, :2].set_axis(["A", "B"], axis=1).cumsum() / 100)
PRICES = PRICES.set_axis(pd.bdate_range("2023-01-09", periods=50, name="Date")).round(2)
CSV = written(PRICES)
GAPPED = PRICES.drop(PRICES.index[5]).reindex(PRICES.index)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, x in zip(("spot", "future"), PRICES, strict=True):
        series = PRICES[x]
        series.to_frame("Price").assign(Change=series.diff().fillna(0)).to_csv(f"{name}.csv")

    def run(command, status=0):
        assert main(shlex.split(command)) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in command else err

    return run


def pasted(message):
    """Give the first options with values that a message advises."""
    return re.search(r"(?:--[a-z-]+ '(?:[^']|'\\'')*' ?)+", message)[0]


def shape(report):
    return report["nobs"], [row["series"] for row in report["statistics"]]


@pytest.mark.parametrize("command", ["fit", "test", "forecast"])
def test_one_column_of_two_files(run, command):
    report = run(f"{command} spot.csv future.csv --columns Price --json")
    assert (report["nobs"], report["series"]) == (49, ["spot", "future"])


def test_the_names_in_a_message_are_accepted(run):
    advice = pasted(run("describe spot.csv future.csv", 2))
    report = run(f"describe spot.csv future.csv {advice} --json")
    assert shape(report) == (49, ["spot Price", "future Price"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            written(GAPPED, na_rep="-x-"),
            (48, ["A", "B"]),
        ),
        (
            written(GAPPED, na_rep="n'a"),
            (48, ["A", "B"]),
        ),
        (
            written(GAPPED.fillna(0)),
            (48, ["A", "B"]),
        ),
        (written(PRICES.set_axis(["a, b", "a, b"], axis=1)), (49, ["a, b", "a, b.1"])),
        (written(PRICES.assign(OLD=PRICES.A[:10], NEW=PRICES.B[20:])), (29, ["A", "B", "NEW"])),
        (written(LONG.assign(other=LONG.value / 2)), (29, ["DAX", "SMI", "CAC"])),
    ],
    ids=["dashes", "a quote", "zeros", "one name twice", "no common row", "long"],
)
def test_advice_works_when_pasted(run, tmp_path, text, expected):
    (tmp_path / "a.csv").write_text(text)
    advice = pasted(run("describe a.csv", 2))
    assert shape(run(f"describe a.csv {advice} --json")) == expected


def test_a_mark_of_dashes_needs_no_quotes(run):
    assert run("describe spot.csv --columns Price --missing --- --json")["nobs"] == 49


def test_several_sheets(run):
    with pd.ExcelWriter("a.xlsx") as book:
        for name, series in PRICES.items():
            series.rename("Close").to_excel(book, sheet_name=name)
    assert "--sheet 'A' --sheet 'B'" in run("describe a.xlsx", 2)
    assert shape(run("describe a.xlsx --sheet A --sheet B --json")) == (49, ["A", "B"])


def test_a_price_in_cents(run):
    mistyped = PRICES.copy()
    mistyped.loc["2023-02-13", "A"] = 9876
    mistyped.to_csv("a.csv")
    for message in run("describe a.csv", 2), run("describe a.csv --prices"):
        assert re.search(r"A'? jumps from .* to 9876 at 2023-02-13", message)


@pytest.mark.parametrize("command", ["describe", "describe --prices", "connectedness"])
def test_all_the_prices_in_cents_are_named_at_once(capsys, command):
    main([*command.split(), str(AWKWARD / "three_prices_in_cents.csv")])
    dates = "2021-03-15, 2021-04-26 and 2021-05-24"
    assert re.search(f"3 of 80 dates .* {dates}", capsys.readouterr().err)


@pytest.mark.parametrize("rows", [20, 50])
@pytest.mark.parametrize("flag", ["", "--prices"])
def test_all_the_marks_among_prices_are_named_at_once(run, flag, rows):
    marked = PRICES[:rows].copy()
    marked.iloc[[3, 9], 0], marked.iloc[12, 1] = 0, -12345.678
    marked.to_csv("a.csv")
    message = run(f"describe a.csv {flag}", 2)
    assert re.search("3 of .* 2023-01-12, 2023-01-20 and 2023-01-25", message)
    assert shape(run(f"describe a.csv {flag} {pasted(message)} --json")) == (rows - 4, ["A", "B"])


@pytest.mark.parametrize("command", ["describe", "connectedness"])
@pytest.mark.parametrize("first", [None, 0, 1], ids=["clean", "a zero", "in cents"])
def test_the_columns_that_are_advised_are_the_prices(run, command, first):
    table = pd.read_csv(AWKWARD / "volume_and_change.csv")
    table.loc[30, "ALFA"] = table.ALFA[30] if first is None else first
    table["Smooth volume"] = table.Volume.rolling(2, min_periods=1).mean()
    table.to_csv("a.csv", index=False)
    advice = re.search("keep the prices with (.*?), (or|since) ", run(f"{command} a.csv", 2))[1]
    assert advice.startswith("--columns 'ALFA,BRAVO'")
    assert "taken for prices" in run(f"{command} a.csv {advice} --json")["data"]


def test_yields_through_zero_are_differenced(run):
    shutil.copy(AWKWARD / "yields_through_zero.csv", "a.csv")
    for words in "describe a.csv", "describe a.csv --prices", "connectedness a.csv":
        message = run(words, 2)
        assert "pass --differences" in message
        assert "--missing" not in message
    report = run("describe a.csv --differences --json")
    assert shape(report) == (119, ["Y10", "Y5"])
    assert [round(row["std. dev."], 4) for row in report["statistics"]] == [0.04, 0.0428]
    changes = cc.read_data("a.csv").diff().dropna()
    report = run("connectedness a.csv --differences --no-garch --json")
    assert report["total"] == pytest.approx(cc.connectedness(changes).total)
    run("fit a.csv --differences --end 2019-10 --save f")
    run("forecast a.csv --differences --load f --save g")
    saved = cc.load("g")
    assert np.allclose(saved.resid + np.asarray(saved.mean_params).ravel(), changes)


@pytest.mark.parametrize("command", ["describe", "fit"])
def test_levels_that_pass_for_returns_are_warned_of(run, command):
    (cc.read_data(AWKWARD / "yields_through_zero.csv") - 0.2).to_csv("a.csv")
    assert "--differences" in run(f"{command} a.csv --json")["warnings"][0]


def test_appending_another_column_than_was_fitted(run):
    for seed, name in enumerate("ab"):
        quotes(200, seed).set_axis(["Open", "High", "Low", "Close"], axis=1).to_csv(f"{name}.csv")
    run("fit a.csv b.csv --columns Open --model ccc --end 2021-10 --save f")
    assert "differs from the series that was fitted" in run("forecast a.csv b.csv --load f")
    assert "differs" not in run("forecast a.csv b.csv --load f --columns Open")


@pytest.mark.parametrize(
    "command",
    [
        "describe huge.csv",
        "describe across.csv",
        "fit spot.csv --columns Price --model dcc",
        "fit spot.csv future.csv --columns Price --returns",
        "fit spot.csv future.csv --columns Change --prices",
        "forecast --load f huge.csv",
        "forecast --load f huge.csv --columns A",
        "describe f",
    ],
)
def test_no_message_has_a_python_name(run, capsys, command):
    (1e40 * PRICES.diff().dropna()).to_csv("huge.csv")
    PRICES.diff().dropna().T.to_csv("across.csv")
    PRICES.to_csv("a.csv")
    run("fit a.csv --end 2023-02 --model ccc --save f")
    main(command.split())
    said = capsys.readouterr().err
    assert re.search("error|warning", said)
    assert not re.search(r"[a-z]_[a-z]|[a-z]=|\b(dvar|of x|new|of prices|with load)\b", said)


@pytest.fixture
def pipe(monkeypatch):
    if sys.platform == "win32":
        pytest.skip("Windows cannot wait on a pipe")
    monkeypatch.setattr(pipes, "PATIENCE", 0.01)
    reading, writing = os.pipe()
    with os.fdopen(reading) as stdin, os.fdopen(writing, "w") as writer:
        monkeypatch.setattr(sys, "stdin", stdin)
        yield writer


@pytest.mark.parametrize("is_closed", [False, True])
def test_an_idle_pipe_is_reported(run, pipe, is_closed):
    if is_closed:
        pipe.close()
    assert re.search("warning: .*bundled prices were used.* give - as the file", run("describe"))


@pytest.fixture
def no_select(monkeypatch):
    def as_on_windows(*arguments):
        raise OSError(10038, "An operation was attempted on something that is not a socket")

    monkeypatch.setattr(select, "select", as_on_windows)


@pytest.mark.usefixtures("no_select")
def test_a_pipe_that_cannot_be_waited_on_is_still_read(run, pipe, monkeypatch):
    assert "bundled prices were used" in run("describe")
    monkeypatch.setattr(pipes, "PATIENCE", 60)
    writer = threading.Timer(0.1, lambda: (pipe.write(CSV), pipe.close()))
    writer.start()
    assert shape(run("describe --json")) == (49, ["A", "B"])
    writer.join()


@pytest.mark.usefixtures("no_select")
def test_a_pipe_that_cannot_be_looked_into_needs_its_dash(run, pipe, monkeypatch):
    monkeypatch.delattr(os, "set_blocking")
    pipe.write(CSV)
    pipe.close()
    assert "give - as the file" in run("describe", 2)
    assert shape(run("describe - --json")) == (49, ["A", "B"])


def test_a_dash_never_falls_back(run, pipe):
    pipe.close()
    assert "it is empty" in run("describe -", 2)


def test_data_that_arrive_during_the_work_are_used(run, pipe, monkeypatch):
    describe = describing.run

    def late(arguments):
        if not pipe.closed:
            pipe.write(CSV)
            pipe.close()
        return describe(arguments)

    monkeypatch.setattr(describing, "run", late)
    report = run("describe --json")
    assert (shape(report), report["warnings"]) == ((49, ["A", "B"]), [])
