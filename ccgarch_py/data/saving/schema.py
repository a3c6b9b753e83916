"""The names in a saved file: of each kind of record, and of its entries.

They are the format, and never change without a migration. Each entry is read from, and built into,
the attribute of the same name, unless `ATTRIBUTES` names another. So a class can be renamed or
moved freely, and a renamed field needs only a line there.
"""

from __future__ import annotations

_STATUS = (
    "converged persistence on_bound unidentified abrupt cusped failed explosive restricted "
    "held_stationary given"
)
_HISTORY = "returns margins correlations law shifts variables is_time estimated origin"
ENTRIES = {
    "model": (
        "correlations mean lags order leverage margins spillovers negative_spillover common_factor "
        "long_run stationary dist copula likelihood pairs shrinkage form starts factors"
    ),
    # The sample, and the frozen parts that filter it.
    "history": _HISTORY,
    "factor history": _HISTORY,
    "factor structure": "mean loadings factor_mean level margins dynamics",
    "observations": "values argument dates names",
    "shifts": "mean variance",
    "var mean": "params",
    "arma": "mu ar exog in_mean ma",
    "regressors": "coefficients names norms signed",
    "vector margins": "mean layout theta level state",
    "variance layout": "series extended p q leverage links",
    "separate margins": "each first_mean linked",
    "margin": "mean variance omega variance_exog news beta power dist law level state linked",
    "variance links": "design weights channels level state capped_means",
    "link design": "links lags market long_run",
    "bekk recursion": "mean layout theta level H",
    "bekk layout": "series form leverage",
    "dcc dynamics": "target intercept Q alpha beta gamma corrected",
    "mixture": "states transitions",
    "elliptical law": "df",
    "skewed t": "df skew",
    "copula": "base margins",
    # The estimates, and what each family reports besides.
    "outcome": "labels values covariance status loglik targeted",
    "status": _STATUS,
    "bekk status": f"{_STATUS} maxima",
    "minimum": "point value converged evaluations gradients",
    "ccc details": "other_errors search",
    "two-step details": "shrinkage pairs first second composite margins",
    "garch details": "normal_errors scaled found",
    "scaled regression": "model scale offset units",
    "regression": "y x w in_mean ma arch garch variance dist",
}
ATTRIBUTES = {("history", "shifts"): "effects", ("factor history", "shifts"): "effects"}


def attributes(record: str) -> dict[str, str]:
    """Give the attribute that holds each of a record's entries."""
    return {entry: ATTRIBUTES.get((record, entry), entry) for entry in ENTRIES[record].split()}
