"""``ccgarch network``, and the links that ``--spillovers`` names."""

from __future__ import annotations

import csv
import json
import re
from argparse import Namespace
from pathlib import Path

import ccgarch_py as cc
from ccgarch_py.cli.output import Report
from ccgarch_py.cli.sample import Sample, chosen, links_file, read_sample
from ccgarch_py.data.observations import listed
from ccgarch_py.parts.variance.links import Spillovers


def run(arguments: Namespace) -> Report:
    """Find the links."""
    sample = read_sample(arguments)
    network = _network(sample, arguments, "fdr", "leverage", "common_factor")
    fields = {
        "series": sample.returns.columns,
        "nobs": network.nobs,
        "fdr": network.fdr,
        "common_factor": network.common_factor,
        "links": network.links,
        "tests": network.tests,
    }
    text = network.summary().as_text
    return Report(sample.source, text, network.links, fields, network.plot, summary=network.summary)


def chosen_links(sample: Sample, arguments: Namespace) -> Spillovers:
    """Give what the estimators take for ``--spillovers``."""
    text, names = arguments.spillovers, {str(name): name for name in sample.returns.columns}
    if text == "arch":
        return "arch"
    if text == "network":
        return _network(sample, arguments, "common_factor")
    if (path := links_file(arguments)) is not None:
        pairs = _read_links(path)
    else:
        pairs = [_split(link.strip(), list(names)) for link in next(csv.reader([text]), [""])]
    # CSV output puts an apostrophe before a name that a spreadsheet would run as a formula.
    names = {f"'{text}": name for text, name in names.items()} | names
    unknown = [name for pair in pairs for name in pair if name not in names]
    if unknown:
        raise ValueError(
            f"--spillovers names {unknown[0]!r}, but the series are "
            f"{listed(map(repr, sample.returns.columns), 12)}"
        )
    return [(names[source], names[to]) for source, to in pairs]


def _network(sample: Sample, arguments: Namespace, *options: str) -> cc.Network:
    given = chosen(arguments, "mean", "lags", "jobs", *options)
    given.setdefault("mean", sample.usual_mean)
    return cc.spillover_network(sample.returns, **given)


def _split(link: str, names: list[str]) -> tuple[str, str]:
    """Part FROM:TO where it gives two series, since a name may hold a colon too."""
    marks = re.finditer(":|->|>", link)
    splits = [(link[: mark.start()].strip(), link[mark.end() :].strip()) for mark in marks]
    if not splits:
        raise ValueError(
            f"--spillovers must be FROM:TO pairs, network, auto, arch, all or a .csv or .json "
            f"file, got {link!r}"
        )
    return next((pair for pair in splits if set(pair) <= set(names)), splits[0])


def _read_links(path: Path) -> list[tuple[str, str]]:
    text = path.read_text(encoding="utf-8-sig")
    try:
        if path.suffix.lower() == ".json":
            rows = json.loads(text)["links"]
        else:
            rows = reader = csv.DictReader(text.splitlines())
            if not {"from", "to"} <= set(reader.fieldnames or ()):
                raise KeyError("from")
        return [(str(row["from"]), str(row["to"])) for row in rows]
    except (KeyError, TypeError, json.JSONDecodeError):
        raise ValueError(
            f"{path} must list links under 'from' and 'to', as ccgarch network writes them"
        ) from None
