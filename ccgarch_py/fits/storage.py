"""The saved form of a fit. Every name here is part of the format, and stays readable for good."""

import os
from typing import Any

from ccgarch_py.data.archive import write_archive
from ccgarch_py.data.indexes import decode_index, encode_index
from ccgarch_py.data.observations import Observations
from ccgarch_py.fits.history import History
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.inference.layout import VarianceLayout
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.means.var import Mean
from ccgarch_py.parts.protocols import Correlations

VERSION = 1

_LAYOUT = ("series", "extended", "p", "q", "leverage")
_STATUS_LISTS = ("on_bound", "unidentified", "abrupt")


def write_fit(
    path: str | os.PathLike[str], kind: str, history: History, outcome: Outcome, start: Correlations
) -> None:
    """Write a fit's parts."""
    returns, status = history.returns, outcome.status
    tree = {
        "model": kind,
        "returns": {
            "values": returns.values,
            "dates": encode_index(returns.dates),
            "names": encode_index(returns.names),
            "estimated": history.estimated,
        },
        "mean": history.mean.params,
        "variance": _picked(history.layout, _LAYOUT)
        | {"theta": history.theta, "presample": history.level},
        "transitions": {"values": history.variables, "is_time": history.is_time},
        "correlations": _picked(start, start.saved),
        "estimates": _picked(outcome, ("labels", "values", "covariance", "loglik", "targeted")),
        "status": _picked(status, ("converged", "persistence", *_STATUS_LISTS)),
        "details": outcome.details,
    }
    write_archive(path, VERSION, tree)


def read_parts(tree: dict[str, Any]) -> tuple[History, Outcome]:
    """Rebuild the parts that every model has."""
    returns, variance, transitions = tree["returns"], tree["variance"], tree["transitions"]
    labels = decode_index(returns["dates"]), decode_index(returns["names"])
    history = History(
        Observations(returns["values"], "dvar", *labels),
        Mean(tree["mean"]),
        VarianceLayout(*(variance[name] for name in _LAYOUT)),
        variance["theta"],
        variance["presample"],
        transitions["values"],
        tuple(transitions["is_time"]),
        returns["estimated"],
    )
    flags, estimates = tree["status"], tree["estimates"]
    lists = {name: tuple(flags[name]) for name in _STATUS_LISTS}
    outcome = Outcome(
        tuple(estimates["labels"]),
        estimates["values"],
        estimates["covariance"],
        Status(flags["converged"], flags["persistence"], **lists),
        estimates["loglik"],
        estimates["targeted"],
        tree["details"],
    )
    return history, outcome


def _picked(source: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}
