"""The library's messages in the command's words, with options that can be pasted."""

from __future__ import annotations

import ast
import re
from typing import Any

from ccgarch_py.reading.cells import joined_row

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_VALUE = rf"{_QUOTED}|\[(?:(?:{_QUOTED})(?:, )?)+\]|-?\d+(?:\.\d+)?(?:e-?\d+)?"
_OPTIONS = (
    "columns|sep|decimal|encoding|date_format|sheet|missing|start|end|model|mean|lags|order|dist"
    "|dynamics|likelihood|pairs|shrinkage|method|kernel|moment|bootstrap|seed|horizon|paths"
    "|weights|alpha|nobs|fdr|spillovers|window|step|factors|innovations|bands|form|starts|ar|ma"
)
_PHRASES = {
    "spillovers=spillover_network(dvar)": "--spillovers network",
    "forecast(horizon, 'simulation')": "--paths 20000",
    "dayfirst=True": "--dayfirst",
    "dayfirst=False": "--monthfirst",
    "header=True": "--header",
    "header=False": "--no-header",
    "model='extended'": "an extended --model (eccc, edcc or estcc)",
    "model='diagonal'": "a --model without spillovers (ccc, dcc or stcc)",
    "log_returns(prices)": "--prices if all are positive, or else --differences",
    "add a constant to dvar": "pass --no-log",
    "drop their rows": "pass --missing 0",
    "log_returns(prices, demean=False)": "prices, or returns as they were",
    "failures says why": "--json says why",
    "log_returns": "taking returns",
    "Model.fit": "the fit",
    "Raise starts": "Raise --starts",
    "start and end": "--start and --end",
    "set by order": "set by --order",
    "1 in order": "1 in --order",
    "in order must": "in --order must",
    " or a NumPy Generator": "",
    "negative_spillover": "--negative-spillover",
    "common_factor=True": "--common-factor",
    "common_factor": "--common-factor",
    "stationary=True": "--stationary",
    "spillovers, common_factor or long_run": "--spillovers, --common-factor or --long-run",
    "give it the 'variance' 'gjr'": "pass --variance gjr",
    "Give margins the 'variance' 'gjr'": "Pass --variance gjr",
    "one that is fitted already, or is not linear in squared returns,": "an EGARCH or APARCH",
    "spillover_network": "the network",
    "this fit needs factor": "this fit needs --factor",
    "this fit takes no factor": "this fit takes no --factor",
    "move in given": "move in --stress",
    "given fixes": "--stress fixes",
    "given names": "--stress names",
    "n_jobs": "--jobs",
    "tr_var": "--tr-var",
    " (see mean_lags)": "",
    " to an estimator": " to a fit",
    ", in pandas with sort_index()": "",
    "convert them with pandas.to_datetime, then call sort_index()": "pass --date-format",
    "lower nobs": "lower --nobs",
    " of new": "",
    " for new": " for the later rows",
    "new must": "the later rows must",
    "lower paths or horizon": "lower --paths or --horizon",
    "open it with load": "give it to forecast or simulate with --load",
    "column of dvar": "column",
    " of dvar": "",
    " of prices is": " is",
    " of prices jumps": " jumps",
    "rows of prices": "prices",
    "dvar": "the data",
    " of x": "",
    "variance='egarch' or 'gjr'": "--variance egarch or gjr",
    "give the margins dist='t'": "pass --margin-dist t",
}
_PHRASE = "|".join(map(re.escape, _PHRASES))
_PYTHON = re.compile(
    rf"(?P<phrase>(?:(?=[ :,])|(?<![\w/.-]))(?:{_PHRASE})(?![\w/]|\.\w))"
    rf"|(?<![\w/-])(?P<option>{_OPTIONS})=(?P<value>{_VALUE})?"
    rf"|^(?P<subject>{_OPTIONS})"
    r"(?=, | (?:must|belongs|needs|may|is the|is a|chooses|links|are all) )"
    r"|(?<![\w/.-])[a-z]+(?:_[a-z]+)*_(?P<action>test|table|estimation)(?=,? )"
    r"|^(?P<function>[a-z]+(?:_[a-z]+)+)(?= needs )"
    r"|got shape \((?P<rows>\d+),(?: (?P<series>\d+))?\)"
    rf"|(?<!\w)(?:{_QUOTED})"  # the user's own names stay as they are
)
_ACTIONS = {"test": "the test", "table": "the test", "estimation": "the fit"}


def for_the_shell(problem: BaseException) -> str:
    """Put a message on one line, without the names of Python's functions and arguments."""
    return _PYTHON.sub(_translated, " ".join(str(problem).splitlines()))


def flag(name: str) -> str:
    """Give the flag of a keyword, such as --long-run for long_run."""
    return f"--{name.replace('_', '-')}"


def _translated(found: re.Match[str]) -> str:
    if found["phrase"]:
        return _PHRASES[found["phrase"]]
    if found["action"]:
        return _ACTIONS[found["action"]]
    if found["function"]:
        return "this command"
    if found["series"]:
        return f"got {found['rows']} rows of {found['series']} series"
    if found["rows"]:
        return f"got {found['rows']}"
    if found["value"]:
        return _with_value(found["option"], ast.literal_eval(found["value"]))
    name = found["option"] or found["subject"]
    return flag(name) if name else found[0]


def _with_value(name: str, value: Any) -> str:
    if name == "columns":
        value = joined_row(value, ",")
    if value == "\t":
        value = "tab"
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{flag(name)} {_quoted(x) if isinstance(x, str) else x}" for x in values)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "'\\''") + "'"
