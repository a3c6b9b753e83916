"""Untidy files and pipes on the command line, whose advice must work when it is pasted."""

import json
import os
import re
import select
import shlex
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from support.files import LONG, quotes, written
from support.fits import RETURNS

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
