"""``ccgarch forecast`` and ``ccgarch simulate``."""

from __future__ import annotations

import itertools
from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.fitting import estimate
from ccgarch_py.cli.model import MODEL_OPTIONS
from ccgarch_py.cli.output import Report, as_text
from ccgarch_py.cli.risk import MEASURES, by_series, contagion, portfolio_risk
from ccgarch_py.cli.sample import DATA_OPTIONS, Sample, read_sample, refuse
from ccgarch_py.data.observations import counts_rows
from ccgarch_py.exceptions import warn
from ccgarch_py.fits.forecast import horizon_index
from ccgarch_py.plotting.lines import dated_panels

_MOST_PAIRED = 6  # in the table; the JSON has every matrix
_TITLES = {
    "contributions": "Each series' part of the portfolio's risk at horizon 1",
    "stress": "Horizon 1 in the stress scenario",
}
_ABOUT_ERRORS = "Each std.err is a Monte Carlo error, which four times the paths would halve."
_ABOUT_SUMS = "For the cumulative loss over all dates up to the horizon, pass --paths 20000."


def forecast(arguments: Namespace) -> Report:
    """Forecast from a new or a saved fit."""
    simulated = arguments.paths is not None
    if not simulated:
        refuse(arguments, ("seed",), "a forecast without --paths")
    fit, source = _fit(arguments)
    method, future = (
        "simulation" if simulated else "analytic",
        _future(fit, arguments, arguments.horizon),
    )
    ahead = fit.forecast(
        arguments.horizon,
        method,
        tr_var=future,
        paths=arguments.paths,
        seed=arguments.seed,
        innovations=arguments.innovations if simulated else None,
    )
    names, index = _names(fit), horizon_index(arguments.horizon)
    pairs = [*itertools.combinations(range(len(names)), 2)] if len(names) <= _MOST_PAIRED else []
    risk = portfolio_risk(ahead, arguments, cumulative=False)
    tail = ", empirical" * (arguments.innovations == "empirical")
    portfolio = f"portfolio at {arguments.alpha:.4g}{tail}"
    alone, P = (
        f"{portfolio}: the loss of each date alone",
        ahead.correlation if pairs else np.empty(0),
    )
    parts = {
        "volatility": pd.DataFrame(np.sqrt(np.asarray(ahead.variance)), index, names),
        "correlation": pd.DataFrame(
            {f"{names[i]}, {names[j]}": P[:, i, j] for i, j in pairs}, index
        ),
        alone: risk[MEASURES],
    }
    in_distress, first_date = contagion(ahead, names, arguments), by_series(ahead, names, arguments)
    parts |= {f"{name} given {arguments.given}": x for name, x in in_distress.items()}
    columns = [x.add_prefix(f"{name.split()[0]} ") for name, x in parts.items()]
    parts[alone] = risk
    if simulated:
        total = portfolio_risk(ahead, arguments, cumulative=True)
        parts[f"{portfolio}: the cumulative loss, over all dates up to the horizon"] = total
        risk = risk.join(total.add_prefix("cumulative "))
    table = pd.concat([*columns, risk.drop(columns=MEASURES).add_prefix("portfolio ")], axis=1)
    fields: dict[str, Any] = {
        "model": fit._title(),
        "series": names,
        "nobs": fit.nobs,
        "date": _last_date(fit),
        "method": ahead.method,
    }
    moments = {
        name: np.asarray(ahead[name]).reshape(len(index), -1, *np.shape(ahead[name])[2:])
        for name in ("mean", "variance", "correlation", "covariance")
        if arguments.json  # since the matrices of many paths and series take long
    }

    def text() -> str:
        tables = [
            f"{name[0].upper()}{name[1:]}\n{as_text(x)}" for name, x in parts.items() if x.size
        ]
        tables += [f"{_TITLES[name]}\n{as_text(x)}" for name, x in first_date.items()]
        note = _ABOUT_ERRORS if simulated else _ABOUT_SUMS
        notes = [note] if simulated or arguments.horizon > 1 else []
        return "\n\n".join([f"{fit._title()} forecast. {ahead.method}", *tables, *notes])

    fields |= (
        moments
        | {name: risk[name].tolist() for name in map(str, risk)}
        | {"alpha": arguments.alpha}
    )
    fields |= {name: x.to_dict("list") for name, x in in_distress.items()}
    fields |= first_date
    for name, x in first_date.items():
        cells = {f"{name} {column} {row}": v for column in x for row, v in x[column].items()}
        table = table.join(pd.DataFrame(cells, index[:1]))
    return Report(f"{source} {_starting_point(fit)}", text, table, fields, ahead.plot, fit)


def simulate(arguments: Namespace) -> Report:
    """Simulate one path from a new or a saved fit."""
    if arguments.nobs < 1:
        raise ValueError(f"--nobs must be at least 1, got {arguments.nobs}")
    fit, source = _fit(arguments)
    future = _future(fit, arguments, arguments.nobs)
    path = fit.simulate(
        arguments.nobs, tr_var=future, seed=arguments.seed, innovations=arguments.innovations
    )
    table = pd.DataFrame(path.returns, horizon_index(arguments.nobs).rename("t"), _names(fit))
    fields = {"model": fit._title(), "series": table.columns, "returns": path.returns, "h": path.h}
    fields["date"], source = _last_date(fit), f"{source} {_starting_point(fit)}"
    return Report(source, None, table, fields, lambda: dated_panels(table, {}), fit)


def _last_date(fit: cc.Fit) -> str | None:
    """Give the label of the last returns that the fit has seen, if they have one."""
    dates = fit._data.dates
    if dates is None or counts_rows(dates):
        return None
    last = dates[-1]
    return str(last.date() if isinstance(last, pd.Timestamp) and last == last.normalize() else last)


def _starting_point(fit: cc.Fit) -> str:
    last = _last_date(fit)
    if last is None:
        return f"Horizon 1 follows the last of {fit._filtered.returns.nobs} returns."
    return f"The last returns used are dated {last}, and horizon 1 is the date after."


def _names(fit: cc.Fit) -> pd.Index:
    """Name the series, though a fit of one may have been saved without a name."""
    return pd.RangeIndex(1) if list(fit._data.columns) == [None] else fit._data.columns


def _future(fit: cc.Fit, arguments: Namespace, length: int) -> Any:
    if all(fit._filtered.is_time):
        refuse(arguments, ("future",), "a model whose correlations follow no other variable")
        return None
    if arguments.future is None:
        raise ValueError("this STCC needs --future, the next values of its transition variable")
    if len(arguments.future) not in (1, length) or not np.isfinite(arguments.future).all():
        raise ValueError(f"--future must be one finite number, or one for each of {length} dates")
    return arguments.future[0] if len(arguments.future) == 1 else arguments.future


def _fit(arguments: Namespace) -> tuple[cc.Fit, str]:
    if arguments.load is None:
        sample = read_sample(arguments)
        return estimate(sample, arguments), sample.source
    refuse(arguments, ("model", *MODEL_OPTIONS, "target", "jobs"), "--load, whose model is settled")
    fit, source = cc.load(arguments.load), f"Fit: {arguments.load}."
    if arguments.files:
        names = None if fit._data.names is None else list(map(str, fit._data.names))
        sample = read_sample(arguments, arguments.columns or names)
        later = _later_rows(fit, sample)
        if len(later):
            variable = None if isinstance(sample.tr_var, str) else sample.tr_var.loc[later.index]
            factor = None if sample.factor is None else sample.factor.loc[later.index]
            fit = fit.append(later, variable, factor=factor)
        source += f" {sample.source} {len(later)} later rows were appended."
    else:
        refuse(arguments, DATA_OPTIONS, "--load without a file")
    return fit, source


def _later_rows(fit: cc.Fit, sample: Sample) -> pd.DataFrame:
    dates, returns = fit._data.dates, sample.returns
    if dates is None or counts_rows(dates) or counts_rows(returns.index):
        raise ValueError(
            "appending needs dates in the file and the fit, to tell which rows are new"
        )
    if (dates.dtype.kind == "M") != (returns.index.dtype.kind == "M"):
        raise ValueError("the rows of the file and of the saved fit are not labelled alike")
    if sample.from_prices and sample.first_price > dates[-1]:
        raise ValueError(f"the prices must reach back to the fit's last date, {dates[-1]}")
    _check_overlap(fit, returns)
    return returns[returns.index > dates[-1]]


def _check_overlap(fit: cc.Fit, returns: pd.DataFrame) -> None:
    """Warn if the files hold other returns than were fitted, as another column of quotes does."""
    fitted = pd.DataFrame(fit._data.values, fit._data.dates, fit._data.columns).rename(columns=str)
    if not fitted.index.is_unique:
        return
    fitted, returns = fitted.align(returns, join="inner")
    differ = (returns - fitted).std() > 0.5 * fitted.std()
    if differ.any():
        warn(
            cc.AssumptionWarning(
                f"{differ.idxmax()} differs from the series that was fitted on the dates that both "
                "have: pass the same files, --columns and --differences as to the fit"
            )
        )
