"""The calls recorded from R's ccgarch by the scripts in reference/, and their comparison."""

import gzip
import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

OWN_RECORDING = Path(__file__).parents[1] / "reference" / "ccgarch-0.2.3.jsonl.gz"
OWN_UNTIDY_RECORDING = OWN_RECORDING.with_name("ccgarch-untidy.jsonl.gz")

_TOLERANCES = {
    "eccc.estimation": 1e-3,
    **dict.fromkeys(["dcc.estimation", "dcc.estimation1", "dcc.estimation2"], 1e-5),
    **dict.fromkeys(["nt.test", "hh.test"], 1e-5),
    **dict.fromkeys(["grad.dcc2", "grad.dcc.full"], 1e-6),
}
# Rounding in the last line search moves these.
_UNSTABLE = ("counts", "barrier.value")
# The recording keeps only the end of these.
_TRIMMED = ("h", "DCC", "std.resid")


@dataclass(frozen=True)
class Call:
    name: str
    args: dict
    value: object  # None where R stops
    seed: int | None = None

    @property
    def python_name(self):
        return self.name.replace(".", "_")

    def run(self, namespace, **changes):
        if self.seed is not None:
            namespace.set_seed(self.seed)
        return getattr(namespace, self.python_name)(**{**self.args, **changes})

    def check(self, ours):
        if self.name == "rt":
            ours = ours[-len(self.value) :]
        assert_matches(ours, self.value, _TOLERANCES.get(self.name, 1e-8), self.name)

    def __repr__(self):
        return f"<{self.name} call>"


def decode(value):
    if isinstance(value, dict):
        if set(value) == {"index", "columns", "data"}:
            return pd.DataFrame(value["data"], value["index"], value["columns"], dtype=float)
        return {name: decode(part) for name, part in value.items()}
    return np.array(value, dtype=float) if isinstance(value, list) else value


def read_calls(path):
    datasets, calls = {}, []
    with gzip.open(path, "rt") as lines:
        for line in map(json.loads, lines):
            if "dataset" in line:
                datasets["@" + line["dataset"]] = decode(line["data"])
                continue
            args = {
                name.replace(".", "_"): datasets.get(x, x) if isinstance(x, str) else decode(x)
                for name, x in line["args"].items()
            }
            calls.append(Call(line["call"], args, decode(line.get("value")), line["seed"]))
    return calls


CALLS = read_calls(os.environ.get("CCGARCH_RECORDING", OWN_RECORDING))
UNTIDY_CALLS = read_calls(os.environ.get("CCGARCH_UNTIDY_RECORDING", OWN_UNTIDY_RECORDING))


def recorded(*names, **args):
    """Parametrise a test's `call` by the calls of the named functions with these arguments."""
    chosen = [
        pytest.param(call, id=f"{call.name}-{number}")
        for number, call in enumerate(CALLS)
        if (call.name in names or not names)
        and all(call.args.get(name) == value for name, value in args.items())
    ]
    assert chosen
    return pytest.mark.parametrize("call", chosen)


def error(ours, expected):
    """The largest difference over the largest expected magnitude."""
    ours, expected = np.asarray(ours, dtype=float), np.asarray(expected, dtype=float)
    assert ours.shape == expected.shape
    assert (np.isnan(ours) == np.isnan(expected)).all()
    known = ~np.isnan(expected)
    gap = np.abs(ours - expected)[known].max(initial=0)
    return gap / np.abs(expected[known]).max() if gap else 0


def assert_matches(ours, expected, tolerance, where):
    if isinstance(expected, dict):
        assert list(ours) == [name.replace(".", "_") for name in expected], where
        for name, part in expected.items():
            if name in _UNSTABLE:
                continue
            own = ours[name]
            if name == "par":
                own, part = own**2, part**2  # root parameters have free signs
            if name in _TRIMMED and "estimation" in where:
                own = np.asarray(own)[-len(part) :]
            assert_matches(own, part, tolerance, f"{where}${name}")
    elif isinstance(expected, pd.DataFrame):
        assert list(ours.index) == list(expected.index), where
        assert list(ours.columns) == list(expected.columns), where
        for row in expected.index:
            assert error(ours.loc[row], expected.loc[row]) <= tolerance, f"{where}[{row}]"
    elif expected is None or isinstance(expected, str):
        assert ours == expected, where
    else:
        assert error(ours, expected) <= tolerance, where
