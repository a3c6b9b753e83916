"""Rolling refits of several models, each scored on the dates after its window."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import switch, tail_probability, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, listed, observe
from ccgarch_py.data.screening import check_date_order, require_size, screen_returns
from ccgarch_py.diagnostics.backtesting.forecasters import Forecaster, chunks, forecasts
from ccgarch_py.diagnostics.backtesting.menu import Entries, check_models
from ccgarch_py.diagnostics.backtesting.result import Backtest, Schedule
from ccgarch_py.diagnostics.backtesting.sample import BacktestSample
from ccgarch_py.diagnostics.backtesting.scores import Scores, score
from ccgarch_py.exceptions import AssumptionWarning, FailedJobsWarning, collected_warnings, warn
from ccgarch_py.fits.empirical import check_tail_size, is_empirical
from ccgarch_py.fits.risk.weights import Weights, check_weights
from ccgarch_py.inference.replications.batch import run_jobs
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS

_USUAL_WINDOW = 1000


def backtest(
    dvar: Data,
    models: Any = None,
    window: int | None = None,
    step: int = 1,
    expanding: bool = False,
    horizon: int = 1,
    weights: Weights = None,
    alpha: float = 0.01,
    *,
    exog: Data | None = None,
    variance_exog: Data | None = None,
    tr_var: Any = None,
    factor: Data | None = None,
    innovations: str | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Backtest:
    """Forecast out of sample with several models, refitted on moving windows, and compare them.

    The fit on the `window` rows before row s forecasts rows s to s + `step` - 1, filtering as it
    goes. Whatever a model estimates or chooses, it does so inside the window.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit. Do not demean them, which would look ahead.
    models : dict, optional
        By name: a `Model`; "ewma", which is RiskMetrics' average with a decay of 0.94; "sample",
        the window's mean and covariance; or a list of those, whose forecasts are averaged. The
        first is the reference of the tests. By default a short menu, with both benchmarks.
    window : int, optional
        The dates of each fit: by default 1,000, or half of a shorter sample.
    step : int
        The dates from one refit to the next.
    expanding : bool
        Start every window at the first date.
    horizon : int
        Each forecast is of the sum of this many returns, and is labelled by the first one's date.
    weights : array_like or dict, optional
        The portfolio whose risk is tested, as in `Fit.value_at_risk`.
    alpha : float
        The tail's probability.
    exog, variance_exog, tr_var, factor : array_like, optional
        As in `Model.fit`, for all the dates. Every `Model` gets the regressors.
    innovations : {"model", "empirical"}, optional
        As in `Fit.value_at_risk`, for every model. With "empirical", "sample" is plain historical
        simulation.
    n_jobs : int, optional
        Threads; -1 for every core. Under joblib's `parallel_config` the refits go to that backend,
        such as Dask. The results do not depend on either.
    progress : bool, optional
        As in `monte_carlo`.

    Returns
    -------
    Backtest

    Examples
    --------
    >>> returns = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
    >>> models = {"RiskMetrics": "ewma", "DCC": cc.Model("dcc")}
    >>> result = cc.backtest(returns, models, window=1000, step=250)
    >>> result.compare("covariance")[["loss", "DM p-value"]].round(2)
                 loss  DM p-value
    model
    RiskMetrics  1.44         NaN
    DCC          1.22         0.0
    """
    data = observe(dvar, "dvar")
    length = usual_window(data.nobs) if window is None else window
    schedule = Schedule(
        whole_number(length, "window", least=FEWEST_ROWS),
        whole_number(step, "step", least=1),
        switch(expanding, "expanding"),
        data.nobs + 1 - whole_number(horizon, "horizon", least=1),
    )
    rows = schedule.window + int(horizon) + 1
    require_size(data, rows, 1, f"a window of {schedule.window} and a horizon of {horizon}")
    entries = check_models(models, data.series, schedule.window)
    check_memory(
        2 * len(entries) * data.nobs * (data.series + 7), "this backtest", "use fewer dates"
    )
    given = {"exog": exog, "variance_exog": variance_exog, "tr_var": tr_var, "factor": factor}
    sample = BacktestSample.of(
        data,
        check_weights(weights, data),
        tail_probability(alpha),
        int(horizon),
        is_empirical(innovations),
        given,
    )
    if sample.empirical:
        check_tail_size(schedule.window, sample.alpha)
    if factor is not None and not any(
        getattr(x, "factors", 0) for xs in entries.values() for x in xs
    ):
        raise ValueError("factor needs a Model with factors=1 among the models")
    _warn_of_input(data)

    job = functools.partial(_score_block, sample, schedule, entries)
    tasks = [_Task(k, {}) for k in range(schedule.refits)]
    blocks = run_jobs(job, tasks, n_jobs, progress, "refits", prefer="threads")
    if retries := _with_earlier_estimates(blocks):
        again = run_jobs(job, retries, n_jobs, progress, "failed refits", prefer="threads")
        for task, block in zip(retries, again, strict=True):
            blocks[task.refit] = blocks[task.refit]._replace(scores=block.scores)
    scores = {name: Scores.joined([x.scores[name] for x in blocks]) for name in entries}
    result = Backtest(sample, schedule, entries, scores, _refits(blocks, entries, schedule, data))
    _warn_of_failures(result.failures, scores)
    return result


def usual_window(dates: int) -> int:
    """Give the length of a backtest's windows where the user gives none."""
    return min(_USUAL_WINDOW, dates // 2)


class _Task(NamedTuple):
    refit: int
    earlier: Mapping[Forecaster, int]  # for a model that failed, the refit whose estimates it keeps


class _Block(NamedTuple):
    scores: dict[Hashable, Scores]
    warnings: dict[Forecaster, set[str]]
    errors: dict[Forecaster, str]


def _score_block(
    sample: BacktestSample, schedule: Schedule, entries: Entries, task: _Task
) -> _Block:
    """Fit every model once, however many averages it is in, and score a block of dates."""
    block, n = schedule.block(task.refit), sample.data.series
    streams, kinds, errors = {}, {}, {}
    for member in dict.fromkeys(x for members in entries.values() for x in members):
        window = schedule.rows(task.earlier.get(member, task.refit))
        with collected_warnings() as caught:
            try:
                streams[member] = forecasts(member, sample, window, block)
            except Exception as error:
                errors[member] = f"{type(error).__name__}: {error}"
        kinds[member] = {type(warning).__name__ for warning in caught}
    parts: dict[Hashable, list[Scores]] = {name: [] for name in entries}
    for rows in chunks(sample, block):
        with collected_warnings():
            made = {member: next(stream) for member, stream in streams.items()}
        for name, members in entries.items():
            if made.keys() >= set(members):
                parts[name].append(score([made[x] for x in members], sample, rows))
            else:
                parts[name].append(Scores.unknown(rows.stop - rows.start, n))
    return _Block({name: Scores.joined(x) for name, x in parts.items()}, kinds, errors)


def _with_earlier_estimates(blocks: list[_Block]) -> list[_Task]:
    """List the refits to run again, in which a model that failed has an earlier one to keep."""
    latest: dict[Forecaster, int] = {}
    tasks = []
    for k, block in enumerate(blocks):
        if earlier := {member: latest[member] for member in block.errors if member in latest}:
            tasks.append(_Task(k, earlier))
        latest |= {member: k for member in block.warnings if member not in block.errors}
    return tasks


def _refits(
    blocks: list[_Block], entries: Entries, schedule: Schedule, data: Observations
) -> pd.DataFrame:
    rows, dates = [], pd.RangeIndex(data.nobs) if data.dates is None else data.dates
    for k, block in enumerate(blocks):
        for name, members in entries.items():
            kinds = set().union(*(block.warnings[x] for x in members))
            error = next((block.errors[x] for x in members if x in block.errors), None)
            lacking = np.isnan(block.scores[name].variance[:, 0])
            if lacking.any() and not error:
                when = data.date_of(schedule.block(k).start + lacking.argmax())
                error = f"it has no finite forecast from {when} to the next refit"
            date = dates[schedule.block(k).start]
            rows.append((date, name, ", ".join(sorted(kinds)) or None, error))
    return pd.DataFrame(rows, columns=["date", "model", "warnings", "error"])


def _warn_of_input(data: Observations) -> None:
    """Warn once of what each window's fit would keep to itself."""
    try:
        screen_returns(data, zero_mean=False)
    except ValueError:  # which the refits that it concerns will report
        check_date_order(data)
    demeaned = np.abs(data.values.mean(axis=0)) < 1e-10 * data.values.std(axis=0)
    if demeaned.any():
        warn(
            AssumptionWarning(
                f"the mean of {data.listed(np.flatnonzero(demeaned).tolist())} is exactly zero, so "
                "it was taken out with hindsight, and every forecast looks ahead: pass "
                "log_returns(prices, demean=False)"
            )
        )


def _warn_of_failures(failures: pd.DataFrame, scores: Mapping[Hashable, Scores]) -> None:
    if failures.empty:
        return
    first = f"The first, of {failures.model.iloc[0]}: {failures.error.iloc[0]}"
    if all(np.isnan(x.variance).all() for x in scores.values()):
        raise ValueError(f"no model could be fitted to any window. {first}")
    warn(
        FailedJobsWarning(
            f"{len(failures)} of the refits of {listed(map(str, failures.model.unique()))} failed, "
            f"and failures says why. Earlier estimates were kept where there were any. {first}"
        )
    )
