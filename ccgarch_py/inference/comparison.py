"""Fits side by side."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ccgarch_py.inference.estimates import Estimates


def compare_fits(*fits: object, **named: Estimates) -> pd.DataFrame:
    """Tabulate the log-likelihood, AIC and BIC of fits to the same returns.

    A DCC is estimated in two steps, so its log-likelihood is a little below its maximum, and a
    wider model's can fall short of a nested one's.

    Parameters
    ----------
    *fits, **named
        Fits, or one list or dict of them. Those without a name get their model's.

    Returns
    -------
    DataFrame
        A row for each, in the order given. The lowest AIC or BIC is the best.

    Examples
    --------
    >>> fits = [cc.dcc_estimation(dvar=returns, dist=dist) for dist in ("normal", "t")]
    >>> cc.compare_fits(*fits).round(1)
                      loglik  df_model      aic      bic  converged
    model
    DCC-GARCH(1,1)   -7944.1        20  15928.3  16038.8       True
    DCC-GARCH(1,1)-t -7713.4        21  15468.9  15585.0       True
    """
    given: list[tuple[object, object]] = [(None, fit) for fit in fits]
    if len(fits) == 1 and isinstance(fits[0], Mapping) and not isinstance(fits[0], Estimates):
        given = list(fits[0].items())
    elif len(fits) == 1 and isinstance(fits[0], list | tuple):
        given = [(None, fit) for fit in fits[0]]
    rows: dict[object, Estimates] = {}
    for name, fit in [*given, *named.items()]:
        if not isinstance(fit, Estimates):
            raise ValueError(f"compare_fits takes fits, got {fit!r:.60}")
        label = fit._heading()[0] if name is None else name
        rows[f"{label} ({len(rows) + 1})" if label in rows else label] = fit
    if not rows:
        raise ValueError("compare_fits needs at least one fit")
    (first, reference), *_ = rows.items()
    for name, fit in rows.items():
        if not np.array_equal(np.sort(fit._explained), np.sort(reference._explained)):
            raise ValueError(
                f"{name} and {first} explain different returns ({fit.nobs} and {reference.nobs} "
                "dates), so their likelihoods cannot be compared. Use one unit; and since a mean "
                "with lags leaves out its first rows, leave them out of the other fits too"
            )
    cells = [(x.loglik, x.df_model, x.aic, x.bic, x.converged) for x in rows.values()]
    columns = ["loglik", "df_model", "aic", "bic", "converged"]
    return pd.DataFrame(cells, pd.Index(list(rows), name="model", tupleize_cols=False), columns)
