"""``ccgarch describe``."""

from __future__ import annotations

from argparse import Namespace

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py.cli.output import Report, as_text
from ccgarch_py.cli.prices import wanders
from ccgarch_py.cli.sample import read_sample
from ccgarch_py.data.observations import listed
from ccgarch_py.descriptive import portmanteau
from ccgarch_py.exceptions import warn
from ccgarch_py.plotting.lines import dated_panels
from ccgarch_py.reading.options import shown

_MOST_CORRELATED = 12  # in the text


def run(arguments: Namespace) -> Report:
    """Describe each series."""
    sample = read_sample(arguments)
    y = sample.returns
    if len(y) < 4:
        raise ValueError(f"describe needs at least 4 returns of each series, got {len(y)}")
    levels = [str(name) for name, x in y.items() if wanders(x.to_numpy())]
    if levels and arguments.kind is None and not sample.from_prices:
        warn(
            cc.PricesWarning(
                f"the values of {listed(levels)} persist as levels do, but were taken for returns: "
                "pass --differences to take their changes"
            )
        )
    moments = np.vstack([cc.rob_sk(y), cc.rob_kr(y), cc.jb_test(y).iloc[1]])
    names = ["skewness", "robust skewness", "excess kurtosis", "robust kurtosis", "Jarque-Bera p"]
    rows = {"mean": y.mean(), "std. dev.": y.std(), "min": y.min(), "max": y.max()}
    table = pd.DataFrame(rows | dict(zip(names, moments, strict=True)))
    deviations, lags = (y - y.mean()).to_numpy(), min(10, len(y) // 2)
    table[f"Ljung-Box({lags}) p"] = portmanteau(deviations, lags)[1]
    table["the same of squares"] = portmanteau(deviations**2, lags)[1]
    table.index.name = "series"
    first, last = shown(y.index[0]), shown(y.index[-1])

    def text() -> str:
        few = y.shape[1] <= _MOST_CORRELATED
        parts = [f"{len(y)} returns, from {first} to {last}", as_text(table.T if few else table)]
        if few and y.shape[1] > 1:
            parts.append(f"Correlations\n{as_text(y.corr())}")
        return "\n\n".join(parts)

    fields = {
        "nobs": len(y),
        "first": first,
        "last": last,
        "statistics": table,
        "correlation": y.corr().to_numpy(),
    }
    return Report(sample.source, text, table, fields, lambda: dated_panels(y, {}))
