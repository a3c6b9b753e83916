"""What is wrong, or looks wrong, with returns that were appended to a fit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.exceptions import UnitWarning, warn
from ccgarch_py.fits.checks.plausibility import INCREDIBLE_MOVE, report_dates, usual_variances
from ccgarch_py.fits.filtered import FilteredSample

# Percent and decimal returns differ by a factor of 100.
OTHER_UNIT = 20
# So many rows tell one series' unit. In fewer, it may have had a holiday or a crash.
TELLING_ROWS = 5
# The most chance that a few returns have of being as small as they are, if they are to warn.
_BY_CHANCE = 2e-5


def check_appended(filtered: FilteredSample, first: int) -> None:
    """Raise or warn at once for the rows from `first`, so that no later call has to."""
    h, everything = filtered.h, np.arange(filtered.returns.series)
    usual = usual_variances(filtered, everything)
    fault = (
        _other_unit(filtered, first, usual)
        or _incredible_move(filtered, first, usual)
        or _small_lately(filtered, usual)
        or _factor_in_other_unit(filtered, first)
    )
    if fault:
        warn(UnitWarning(fault))
    filtered.law.shocks(
        filtered.data.values[first:] / np.sqrt(h[first:])
    )  # a copula may refuse them
    if fault or report_dates(filtered, everything, first):
        _require_likelihood(filtered, first)


def _other_unit(filtered: FilteredSample, first: int, usual: Floats) -> str | None:
    """Judge the new rows as a whole."""
    # A turbulent or a calm spell before them is no change of unit.
    before = filtered.h[first]
    above = _size(filtered.data.values[first:], np.maximum(usual, before))
    below = _size(filtered.explained[first:], np.minimum(usual, before))
    if filtered.nobs - first >= TELLING_ROWS:
        suspect = (above > OTHER_UNIT) | (below < 1 / OTHER_UNIT)
    else:
        suspect = np.full(len(usual), above.min() > OTHER_UNIT)
    return _of_size(filtered, first, usual, int(suspect.argmax())) if suspect.any() else None


def _factor_in_other_unit(filtered: FilteredSample, first: int) -> str | None:
    components = filtered.components
    if components is filtered:
        return None
    rows, usual = components.explained[first:, -1], components.margins.level[-1]
    least, most = np.sqrt(sorted([usual, components.h[first, -1]]))
    is_telling = len(rows) >= TELLING_ROWS
    size = rows.std() if is_telling else np.abs(rows).max()
    if size < OTHER_UNIT * most and not (is_telling and size < least / OTHER_UNIT):
        return None
    return (
        f"the factor is {size / usual**0.5:.2g} times the size of that fitted, from "
        f"{filtered.data.date_of(first)}: pass its returns, in the same unit"
    )


def _incredible_move(filtered: FilteredSample, first: int, usual: Floats) -> str | None:
    sizes = np.abs(filtered.data.values[first:]) / np.sqrt(np.maximum(usual, filtered.h[first:]))
    if sizes.max() <= INCREDIBLE_MOVE:
        return None
    row, i = np.argwhere(sizes > INCREDIBLE_MOVE)[0]
    return (
        f"{_name(filtered, first, i)} is {filtered.explained[first + row, i]:.6g} at "
        f"{filtered.data.date_of(first + row)}, a move of {sizes[row, i]:.3g} standard deviations: "
        "look for a mistyped value, a price, another unit or a split"
    )


def _small_lately(filtered: FilteredSample, usual: Floats) -> str | None:
    """Judge the last appended rows together, although they may have come one at a time."""
    for count in range(1, min(TELLING_ROWS, filtered.nobs - filtered.in_sample) + 1):
        first = filtered.nobs - count
        rows, variances = filtered.explained[first:], np.minimum(usual, filtered.h[first])
        sizes = _size(rows, variances) * OTHER_UNIT
        small, all_small = sizes < 1, np.mean(sizes**2) < 1
        if not (all_small or (count == TELLING_ROWS and small.any())):
            continue
        # A day without trading gives 0, or in demeaned returns a value that the sample has too.
        sample = filtered.source.explained[: filtered.estimated]
        traded = (rows != 0) & np.array([(sample != row).all(axis=0) for row in rows])
        if count == TELLING_ROWS and (alone := small & traded.all(axis=0)).any():
            return _of_size(filtered, first, usual, int(alone.argmax()))
        cells, squares = traded.sum(), np.sum(rows**2 / variances, where=traded)
        if all_small and cells > 1 and scipy.special.chdtr(cells, squares) < _BY_CHANCE:
            return _of_size(filtered, first, usual, int(traded.any(axis=0).argmax()))
    return None


def _require_likelihood(filtered: FilteredSample, first: int) -> None:
    try:
        finite = np.isfinite(filtered.loglik)
    except ValueError:
        finite = False
    if not finite:
        sizes = np.abs(filtered.z[first:])
        row, i = np.unravel_index(sizes.argmax(), sizes.shape)
        raise ValueError(
            f"{_name(filtered, first, int(i))} is {sizes[row, i]:.3g} standard deviations from "
            f"its mean at {filtered.data.date_of(first + row)}, too many for the likelihood to be "
            "computed: check that return, or fit another variance equation"
        )


def _size(rows: Floats, variances: Floats) -> Floats:
    return np.sqrt(np.mean(rows**2, axis=0) / variances)


def _of_size(filtered: FilteredSample, first: int, usual: Floats, series: int) -> str:
    size = _size(filtered.explained[first:], usual)[series]
    return (
        f"{_name(filtered, first, series)} is {size:.2g} times the size of the returns fitted, "
        f"from {filtered.data.date_of(first)}: pass returns, in the same unit"
    )


def _name(filtered: FilteredSample, first: int, series: int) -> str:
    """Name a column of `append`'s argument, or of `apply`'s, whose rows are all new."""
    return replace(filtered.returns, argument="new" if first else "dvar").name_of(series)
