"""The parts of a fit's summary."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats, whole_number
from ccgarch_py.descriptive import hosking, jb_test, portmanteau
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.inference.summary import Section, significant

_MOST_MEAN_ROWS = 100


def facts(filtered: FilteredSample) -> list[tuple[str, str]]:
    """List the facts at the head of a fit's summary."""
    data, lines = filtered.returns, []
    if data.series > 1 and data.names is not None:
        lines.append(("Series", ", ".join(f"{i + 1} {name}" for i, name in enumerate(data.names))))
    elif data.series > 1:
        lines.append(("Series", str(data.series)))
    elif data.names is not None and data.names[0] is not None:
        lines.append(("Series", str(data.names[0])))
    if filtered.mean.description:
        lines.append(("Mean", f"{filtered.mean.description}, by least squares"))
    if filtered.origin:
        lines.append(("Estimated on", f"{filtered.estimated} dates of another sample"))
    elif filtered.estimated < filtered.nobs:
        lines.append(("Estimated on", f"the first {filtered.estimated} dates"))
    return lines


def mean_estimates(filtered: FilteredSample) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """Give a least-squares mean and its standard errors, on the dates that it was fitted to."""
    fitted = filtered.source.returns.rows(slice(filtered.mean.lags + filtered.estimated))
    return filtered.mean.least_squares(fitted)


def diagnostics(filtered: FilteredSample, lags: object) -> pd.DataFrame:
    """Test the standardised residuals."""
    z, columns = filtered.z, {}
    jb, jb_pvalues = np.array([jb_test(column).to_numpy()[:, 0] for column in z.T]).T
    tests = {"Q z": portmanteau(z, lags), "Q z^2": portmanteau(z**2, lags), "JB": (jb, jb_pvalues)}
    for name, (statistics, pvalues) in tests.items():
        columns[name], columns[f"{name} p-value"] = statistics, pvalues
    return pd.DataFrame(columns, filtered.data.columns)


def joint_portmanteau(whitened: Floats, lags: object, mean_lags: int) -> pd.DataFrame:
    """Test whitened residuals and their squares. A VAR's lags cost degrees of freedom."""
    (nobs, n), count = whitened.shape, whole_number(lags, "lags", least=1)
    if count <= mean_lags:
        raise ValueError(f"lags must be above the mean's {mean_lags}, got {count}")
    if nobs <= count + n:
        raise ValueError(f"{count} lags of {n} series need over {count + n} dates, got {nobs}")
    statistics, spread = np.array([hosking(whitened, count), hosking(whitened**2, count)]).T
    df = n**2 * np.array([count - mean_lags, count])
    columns = {
        "test stat": statistics,
        "df": df,
        "p-value": scipy.special.chdtrc(df / spread, statistics / spread),
        "chi2 p-value": scipy.special.chdtrc(df, statistics),
    }
    return pd.DataFrame(columns, ["z", "z^2"])


def portmanteau_line(tests: pd.DataFrame, lags: int) -> str:
    """Put `joint_portmanteau` in a sentence."""
    z, squares = (f"{q:.2f} (p = {p:.3f})" for q, p in tests[["test stat", "p-value"]].to_numpy())
    return f"Hosking's portmanteau Q({lags}) of all series: {z} for z, {squares} for its squares."


def tables(filtered: FilteredSample) -> list[Section]:
    """Tabulate a mean that is not too large, and the residuals' tests."""
    sections = []
    mean, errors = mean_estimates(filtered) or (pd.DataFrame(), pd.DataFrame())
    if 0 < mean.size <= _MOST_MEAN_ROWS:
        labels = [f"{series}: {term}" for series in mean.columns for term in mean.index]
        cells = zip(labels, mean.to_numpy().T.flat, errors.to_numpy().T.flat, strict=True)
        rows = [[label, significant(x), significant(s), f"{x / s:.2f}"] for label, x, s in cells]
        sections.append(Section("Mean", ["estimate", "std. error", "z"], rows))
    tests = diagnostics(filtered, 10)
    rows = [
        [str(name), *(f"{x:.{2 + k % 2}f}" for k, x in enumerate(row))]
        for name, row in zip(tests.index, tests.to_numpy(), strict=True)
    ]
    headers = ["Q(10) of z", "p", "Q(10) of z²", "p", "Jarque-Bera", "p"]
    return [*sections, Section("Standardised residuals", headers, rows)]
