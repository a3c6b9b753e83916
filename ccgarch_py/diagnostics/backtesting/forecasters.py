"""Each kind of model's forecasts for a block of dates, from one window, a few dates at a time."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.diagnostics.backtesting.sample import BacktestSample
from ccgarch_py.fits.empirical import empirical_tail, sample_tail
from ccgarch_py.fits.filtered import FilteredSample, require_finite_variances
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.fits.paths import Future
from ccgarch_py.models.model import Model
from ccgarch_py.parts.laws.elliptical import EllipticalLaw

Forecaster: TypeAlias = Model | str
BENCHMARKS = ("ewma", "sample")
_RISKMETRICS_DECAY = 0.94
_FLOATS_AT_ONCE = 2**20


class Forecasts(NamedTuple):
    """The forecasts for some dates."""

    mean: Floats
    covariance: Floats
    # The portfolio's quantile and its mean below that, in its standard deviations: dates×2.
    tail: Floats


def chunks(sample: BacktestSample, block: slice) -> list[slice]:
    """Cut a block into runs of dates whose matrices are few enough to hold."""
    size = max(1, _FLOATS_AT_ONCE // sample.data.series**2)
    return [slice(t, min(t + size, block.stop)) for t in range(block.start, block.stop, size)]


def forecasts(
    forecaster: Forecaster, sample: BacktestSample, window: slice, block: slice
) -> Iterator[Forecasts]:
    """Estimate on the window at once, and then give the forecasts for each of the block's chunks.

    Forecasts are NaN from the date on which a variance overflows.
    """
    weights = sample.weights[block]
    if isinstance(forecaster, str):
        benchmark = _riskmetrics if forecaster == "ewma" else _sample_moments
        stream = benchmark(sample, window, block)
        if not sample.empirical:
            return stream
        history = _standardised(sample.data.values[window] @ weights.T, forecaster)
        return _with_tails(stream, sample_tail(history, sample.alpha))
    given = sample.for_fit(forecaster, window)
    request = forecaster._request(sample.data.rows(window), "a backtest's window", **given)
    fitted = forecaster._estimate(replace(request, with_errors=False))._filtered
    ahead = _one_date_ahead if sample.horizon == 1 else _sums_ahead
    stream = ahead(forecaster, fitted, sample, window.stop, block)
    if not sample.empirical:
        return stream
    return _with_tails(stream, empirical_tail(fitted, weights, sample.alpha))


def _with_tails(stream: Iterator[Forecasts], tails: Floats) -> Iterator[Forecasts]:
    for made in stream:
        own, tails = np.split(tails, [len(made.tail)])
        yield made._replace(tail=own)


def _standardised(returns: Floats, benchmark: str) -> Floats:
    """Give portfolios' residuals in a window, over the deviations that a benchmark gives them."""
    if benchmark == "sample":
        returns, variances = returns - returns.mean(axis=0), returns.var(axis=0, ddof=1)
    else:
        squares, decay = returns**2, _RISKMETRICS_DECAY
        start = squares.mean(axis=0, keepdims=True)
        variances, _ = scipy.signal.lfilter([0, 1 - decay], [1, -decay], squares, 0, start)
    return np.asarray(returns / np.sqrt(np.where(variances > 0, variances, np.inf)))


def _riskmetrics(sample: BacktestSample, window: slice, block: slice) -> Iterator[Forecasts]:
    """Average the products of the returns exponentially, from their mean in the window."""
    returns, decay = sample.data.values, _RISKMETRICS_DECAY
    past = returns[window]
    weights = decay ** np.arange(len(past))[::-1] * (1 - decay) + decay ** len(past) / len(past)
    H = (past.T * weights) @ past
    for rows in chunks(sample, block):
        matrices = np.empty((rows.stop - rows.start, *H.shape))
        for matrix, row in zip(matrices, returns[rows], strict=True):
            matrix[:], H = H, decay * H + (1 - decay) * np.outer(row, row)
        yield _normal(sample, np.zeros(len(H)), matrices)


def _sample_moments(sample: BacktestSample, window: slice, block: slice) -> Iterator[Forecasts]:
    past = sample.data.values[window]
    H = np.atleast_2d(np.cov(past, rowvar=False))
    for rows in chunks(sample, block):
        yield _normal(sample, past.mean(axis=0), np.tile(H, (rows.stop - rows.start, 1, 1)))


def _normal(sample: BacktestSample, mean: Floats, matrices: Floats) -> Forecasts:
    law, dates = EllipticalLaw(), (len(matrices), 1)
    tail = law.quantile(sample.alpha), law.tail_mean(sample.alpha)
    return Forecasts(
        np.tile(sample.horizon * mean, dates), sample.horizon * matrices, np.tile(tail, dates)
    )


def _one_date_ahead(
    model: Model, fitted: FilteredSample, sample: BacktestSample, seen: int, block: slice
) -> Iterator[Forecasts]:
    stop, longer = _as_far_as_finite(model, fitted, sample, seen, block.stop)
    first, every = fitted.nobs + block.start - seen, range(sample.data.series)
    state = fitted.correlations.after(longer.shocks.rows(slice(first)))
    for rows in chunks(sample, block):
        dates = slice(first + rows.start - block.start, first + min(rows.stop, stop) - block.start)
        known = []
        if rows.start < stop:
            shocks, h = longer.shocks.rows(dates), longer.h[dates]
            P, state = next(state.blocks(shocks, every, len(h))), state.after(shocks)
            tail = _tail(longer, sample, sample.weights[rows][: len(h)], h, P)
            mean = longer.explained[dates] - longer.data.values[dates]
            known.append(Forecasts(mean, scaled(longer.law.correlations(P, every), h), tail))
        yield _padded(known, rows, len(every))


def _as_far_as_finite(
    model: Model, fitted: FilteredSample, sample: BacktestSample, seen: int, stop: int
) -> tuple[int, FilteredSample]:
    """Filter on to a row, or to the last before a variance overflows, which bisection finds."""
    good, longest, bad = seen, fitted, stop + 1
    while stop > good:
        try:
            longest, good = _continued(model, fitted, sample, slice(seen, stop)), stop
        except ValueError:
            bad = stop
        stop = (good + bad) // 2
    return good, longest


def _continued(
    model: Model, filtered: FilteredSample, sample: BacktestSample, rows: slice
) -> FilteredSample:
    with np.errstate(over="ignore", invalid="ignore"):
        longer = filtered.continued(sample.data.rows(rows), **sample.for_filter(model, rows))
        _ = longer.shocks  # which raises if a variance has overflowed
    return longer


def _sums_ahead(
    model: Model, fitted: FilteredSample, sample: BacktestSample, seen: int, block: slice
) -> Iterator[Forecasts]:
    def each_date() -> Iterator[Forecasts]:
        filtered, reached = fitted, seen
        for t in range(block.start, block.stop):
            try:
                if t > reached:
                    filtered, reached = _continued(model, filtered, sample, slice(reached, t)), t
                with np.errstate(over="ignore", invalid="ignore"):
                    forecast = _sum_ahead(model, filtered, sample, t)
            except ValueError:
                return
            yield forecast

    dates = each_date()
    for rows in chunks(sample, block):
        yield _padded([*itertools.islice(dates, rows.stop - rows.start)], rows, sample.data.series)


def _sum_ahead(model: Model, filtered: FilteredSample, sample: BacktestSample, t: int) -> Forecasts:
    """Forecast a sum, whose law is taken to have the shape of its first date's.

    Later values of regressors are not known yet, so the first date's hold for all.
    """
    horizon, every = sample.horizon, range(sample.data.series)
    like = Observations(np.empty((horizon, 0)), "the horizon")
    given = sample.for_filter(model, [t] * horizon)
    given.pop("factor", None)  # which is forecast, like the returns
    future = Future(filtered, *filtered.outside(like, **given))
    h = require_finite_variances(filtered.next_margins.expected_h(future.effects), filtered.returns)
    P = filtered.next_correlations.expected(future.variables)
    tail = _tail(filtered, sample, sample.weights[[t]], h[:1], P[:1])
    covariances = scaled(filtered.law.correlations(P, every), h)
    if filtered.mean.has_memory:  # then a residual also moves the later returns of the sum
        effects = filtered.mean.responses(horizon).cumsum(axis=0)[::-1]
        covariances = effects @ covariances @ effects.swapaxes(1, 2)
    mean = future.returns(np.zeros((1, *h.shape)), h[None]).sum(axis=1)
    return Forecasts(mean, covariances.sum(axis=0, keepdims=True), tail)


def _tail(
    filtered: FilteredSample, sample: BacktestSample, weights: Floats, h: Floats, P: Floats
) -> Floats:
    if sample.empirical:  # then the whole block gets its tails at once
        return np.empty((len(h), 2))
    held = np.flatnonzero(sample.weights.any(axis=0)).tolist()
    exposures, among = (weights * np.sqrt(h))[:, held], P[:, held][:, :, held]
    tail = filtered.law.tail(exposures, among, held, sample.alpha)
    correlations = filtered.law.correlations(among, held)
    variances = np.einsum("ti,tij,tj->t", exposures, correlations, exposures)
    return np.column_stack(tail) / np.sqrt(np.where(variances > 0, variances, np.inf))[:, None]


def _padded(known: list[Forecasts], rows: slice, n: int) -> Forecasts:
    """Join forecasts, and give NaN to the rest of the rows."""
    lacking = rows.stop - rows.start - sum(len(x.mean) for x in known)
    if len(known) == 1 and not lacking:
        return known[0]
    unknown = Forecasts(*(np.full((lacking, *shape), np.nan) for shape in [(n,), (n, n), (2,)]))
    return Forecasts(*map(np.concatenate, zip(*known, unknown, strict=True)))
