"""Daily quotes of a price that moves through the day."""

import numpy as np
import pandas as pd


def quotes(seed, nobs=300):
    rng = np.random.default_rng(seed)
    steps = 0.002 * rng.standard_normal((nobs, 30)) * rng.lognormal(0, 0.3, (nobs, 1))
    day = 100 * np.exp(steps.cumsum()).reshape(nobs, 30)
    fields = {"Open": day[:, 0], "High": day.max(1), "Low": day.min(1), "Close": day[:, -1]}
    return pd.DataFrame(fields, pd.bdate_range("2020-01-01", periods=nobs, name="Date"))
