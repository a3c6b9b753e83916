"""Telling prices from returns, and from levels that pass through zero."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.jumps import described_jumps, described_move, find_jumps
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.prices import described_values

FEWEST_ROWS = 31  # to judge by
MOSTLY = 0.9  # of a price's values are positive, even if some are mistyped
_FEWEST_STEADY = 8  # values that tell a price in a shorter sample
_MOST_MARKS = 5
# Dickey and Fuller's T·(1 - ρ), which a random walk exceeds in about one sample of 1,000.
_REVERTS = 30


def are_prices(frame: pd.DataFrame) -> bool:
    """Tell prices from returns, which change sign. Refuses the rest with the options that serve."""
    data = _observed(frame)
    series = data.values.T
    if (series > 0).all():
        if data.nobs < FEWEST_ROWS or not any(map(_is_lively, series)):
            return True
    elif not any(map(_is_mostly_a_price, series)):
        return False
    levels = np.array([_is_level(x) for x in series])
    if levels.all():
        raise ValueError(_why_not_prices(data))
    odd = int(levels.argmin())
    fault = _why_no_price(data.column(odd))
    if not levels.any():
        flags = "--prices or --returns" if (series > 0).all() else "--differences or --returns"
        raise ValueError(f"{fault}: pass {flags}")
    # A volume may persist, but unlike a price it soon returns to its mean.
    wandering = levels & ~np.array([(_unmarked(x) > 0).all() and reverts(x) for x in series])
    kept = frame.loc[:, wandering if wandering.any() else levels]
    raise ValueError(
        f"{kept.columns[0]} looks like prices, but {fault}: {advice_to_keep(kept)}, since a choice "
        "of --prices or --returns holds for all the series alike"
    )


def require_positive_prices(frame: pd.DataFrame) -> None:
    """Refuse, with the options that serve, what ``--prices`` cannot turn into returns."""
    if (frame <= 0).any(axis=None):
        raise ValueError(_why_not_prices(_observed(frame), " in place of --prices"))


def advice_to_keep(prices: pd.DataFrame) -> str:
    """Give all the options that it takes to read these columns alone."""
    options = [f"columns={prices.columns.tolist()!r}", *_options(prices.to_numpy(np.float64).T)]
    return f"keep the prices with {' '.join(options)}"


def autocorrelation(x: Floats) -> float:
    """Give Durbin and Watson's estimate, which is 1 for a constant."""
    return float(1 - np.mean(np.diff(x) ** 2) / (2 * x.var() or 1)) if len(x) > 1 else 1.0


def reverts(x: Floats) -> bool:
    """Tell whether the positive values return to their mean faster than a price does."""
    positive = x[x > 0]
    logarithms, jumps = np.log(positive), find_jumps(positive[:, None])[:, 0]
    changes = np.diff(logarithms)
    # A mistyped price returns at once too, so its jumps do not count. A variance only leaps up.
    if (changes[jumps] < 0).any() and jumps.mean() < 0.2:
        jumps[1:] |= jumps[:-1].copy()
        logarithms = np.where(jumps, 0, changes).cumsum()
    return len(x) * (1 - autocorrelation(logarithms)) > _REVERTS


def wanders(x: Floats) -> bool:
    """Tell whether a series persists as a level does, and no return."""
    return len(x) >= FEWEST_ROWS and autocorrelation(x) > max(0.5, min(0.9, 1 - 20 / len(x)))


def _observed(frame: pd.DataFrame) -> Observations:
    return Observations(frame.to_numpy(np.float64), "prices", frame.index, frame.columns)


def _is_lively(x: Floats) -> bool:
    deviations = x - x.mean()
    return bool(deviations[1:] @ deviations[:-1] < 0.2 * (deviations @ deviations))


def _is_steady(x: Floats) -> bool:
    """Tell whether most values are positive and close together, as few returns ever are."""
    positive = x[x > 0]
    if len(positive) < max(_FEWEST_STEADY, len(x) / 2):
        return False
    low, high = np.quantile(positive, [0.1, 0.9])
    return bool(high < 1.25 * low)


def _is_mostly_a_price(x: Floats) -> bool:
    if len(x) < FEWEST_ROWS:
        return _is_steady(x)
    return bool(np.mean(x > 0) > MOSTLY) or (bool(_marks(x)) and wanders(x[x > 0]))


def _is_level(x: Floats) -> bool:
    """Tell whether a series persists, apart from its jumps and its marks of missing values."""
    rest = _unmarked(x)
    if len(x) < FEWEST_ROWS:
        return _is_steady(x) or bool((rest > 0).all())
    if (rest <= 0).any():
        return wanders(rest) or (bool(np.mean(rest > 0) > MOSTLY) and not _is_lively(rest))
    return not _is_lively(rest) or bool(find_jumps(rest[:, None]).any())


def _marks(x: Floats) -> list[float]:
    """Give the values of zero or less, if they are few and lie far from all the others."""
    marks, positive = np.unique(x[x <= 0]), x[x > 0]
    if not 0 < len(marks) <= _MOST_MARKS or len(positive) < max(2, len(x) / 2):
        return []
    # A level that passes through zero comes close to it just before or after.
    beside = np.convolve(x <= 0, [1, 0, 1], "same").astype(bool) & (x > 0)
    gap = np.median(x[beside]) - marks[-1]
    return marks.tolist() if gap > 5 * np.median(np.abs(np.diff(positive))) else []


def _unmarked(x: Floats) -> Floats:
    return x[x > 0] if _marks(x) else x


def _options(series: Floats) -> list[str]:
    """Name the flags under which refused levels would be accepted."""
    marks = [_marks(x) for x in series if (x <= 0).any()]
    if not all(marks):
        return ["--differences"]
    texts = [np.format_float_positional(x + 0.0, trim="-") for x in sorted(set().union(*marks))]
    positive = series[:, (series > 0).all(axis=0)]
    lively = positive.shape[1] >= FEWEST_ROWS and any(map(_is_lively, positive))
    return [f"missing={texts!r}"] * bool(texts) + ["--prices"] * lively


def _why_not_prices(levels: Observations, instead: str = "") -> str:
    series, names = levels.values.T, [str(name) for name in levels.columns]
    if (series > 0).all():
        return (
            f"{described_jumps(levels, names)}: correct values that are mistyped or in another "
            "unit, or pass --prices to keep them"
        )
    fault = described_values(levels, levels.values <= 0, "a value of zero or less", names)
    remedy = f"pass --differences{instead} to take the changes of levels such as yields"
    if (options := _options(series)) == ["--differences"]:
        return f"{fault}. Prices must be positive: {remedy}, or --returns if these are returns"
    return (
        f"{fault}. Prices must be positive: correct that, or pass {' '.join(options)} if such "
        f"values mark missing ones; otherwise {remedy}"
    )


def _why_no_price(series: Observations) -> str:
    name, x = series.columns[0], series.values[:, 0]
    if (x <= 0).any():
        return f"{name} is not positive throughout"
    largest = int(np.abs(np.diff(np.log(x))).argmax())
    return (
        f"{name} does not move as a price does, though it is positive (its largest move is "
        f"{described_move(series, largest, 0)})"
    )
