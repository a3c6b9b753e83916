"""No command replaces one of its inputs, and no file's ending lies about its content."""

import json
import os
import sys
import zipfile
from pathlib import Path

import pytest
from support.fits import RETURNS, fitted

import ccgarch_py as cc
from ccgarch_py.cli import main
from ccgarch_py.cli.sample import BUNDLED


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "r.csv", "r", "r.png":
        RETURNS[:300].to_csv(name)
    Path("links.csv").write_text("from,to\nSMI,CAC\n")
    fitted("adcc-t").save("fit")


@pytest.fixture
def refusal(capsys):
    def refusal(command):
        before = contents()
        assert main(command.split()) == 2
        assert contents() == before
        return capsys.readouterr().err

    return refusal


@pytest.mark.parametrize(
    "command",
    [
        "describe r.csv -o ./r.csv",
        "fit r --save r",
        "network r.png --plot r.png",
        "fit r.csv --spillovers links.csv -o links.csv",
        "forecast r.csv --spillovers links.csv -o links.csv",
        "simulate r.csv --spillovers links.csv --save links.csv",
        "connectedness --load fit -o fit",
        "forecast --load fit --save fit -o fit",
        "fit r.csv -o new --save new",
        f"describe -o {BUNDLED}",
    ],
)
def test_no_input_or_other_output_is_replaced(refusal, command):
    assert "would replace" in refusal(command)


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("command", ["r.csv -o alias.csv", "alias.csv -o r.csv"])
def test_nor_under_another_name(refusal, link, command):
    link("r.csv", "alias.csv")
    assert "would replace" in refusal(f"describe {command}")


@pytest.mark.parametrize("files", ["", "-"])
def test_nor_redirected_standard_input(refusal, monkeypatch, files):
    with Path("r.csv").open() as stdin, monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", stdin)
        assert "would replace" in refusal(f"describe {files} -o r.csv")


@pytest.mark.parametrize(
    ("command", "message"),
    [("describe r", "standard output goes to"), ("fit r.csv --save r", "would replace")],
)
def test_redirected_standard_output_counts_too(refusal, monkeypatch, command, message):
    with Path("r").open("a") as stdout, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        assert message in refusal(command)


def test_a_saved_fit_can_be_brought_up_to_date_in_place():
    RETURNS[:320].to_csv("later.csv")
    assert main(["fit", "r.csv", "--save", "own"]) == 0
    assert main(["forecast", "later.csv", "--load", "own", "--save", "own"]) == 0
    assert len(cc.load("own").h) == 320


@pytest.mark.parametrize("option", ["-o r", "--save r", "--plot r.png"])
def test_a_read_only_file_stays(refusal, option):
    Path(option.split()[1]).chmod(0o444)
    assert "read-only" in refusal(f"fit nowhere.csv {option}")


def test_a_read_only_file_stays_in_python():
    Path("r").chmod(0o444)
    before = contents()
    with pytest.raises(PermissionError, match="read-only"):
        fitted("adcc-t").save("r")
    assert contents() == before


@pytest.mark.parametrize(
    "name",
    ["x.xlsx", "x.DOCX", "x.pdf", "x.parquet", "x.csv.gz", "x.zip", "x.tsv", "x.ccgarch", ".rds"],
)
@pytest.mark.parametrize("flag", ["", "--csv"])
def test_a_form_that_cannot_be_written_is_refused_before_any_work(refusal, name, flag):
    assert ".txt, .csv, .json, .html or .tex" in refusal(f"describe nowhere.csv -o {name} {flag}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("fit --json -o x.csv", "contradicts --json; end its name in .json"),
        ("fit --csv -o x.json", "contradicts --csv"),
        ("fit --csv -o x.html", "contradicts --csv"),
        ("connectedness --html -o x.tex", "contradicts --html"),
        ("connectedness --latex -o x.csv", "contradicts --latex"),
        ("fit --save x.csv", "in .ccgarch or .zip"),
        ("fit --save x.txt", "in .ccgarch or .zip"),
        ("fit --save x.rds", "in .ccgarch or .zip"),
        ("fit --plot x.png.gz", "--plot must end in"),
        ("fit -o link.txt", "cannot be written as .xlsx"),
        ("fit -o folder/", "must name a file"),
    ],
)
def test_an_ending_must_fit_the_content(refusal, options, message):
    os.symlink("book.xlsx", "link.txt")
    assert message in refusal(options)


def test_endings_that_fit_or_promise_nothing():
    assert main(["fit", "r.csv", "--json", "-o", "x.txt", "--save", "x.zip"]) == 0
    assert json.loads(Path("x.txt").read_text())["nobs"] == 300
    assert zipfile.is_zipfile("x.zip")
    assert main(["fit", "r.csv", "-o", "report.2024", "--save", os.devnull]) == 0
    assert Path("report.2024").read_text("utf-8").startswith("Data: r.csv")
