"""The ``ccgarch`` command: arguments in, report out."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence

from ccgarch_py.cli.arguments import parse_arguments
from ccgarch_py.cli.output import check_outputs, deliver, progress
from ccgarch_py.exceptions import collected_warnings

_OPTIONS = "columns|sep|decimal|encoding|date_format|sheet|missing|shrinkage|likelihood|mean|model"
_SPELLINGS = {
    "dayfirst=True": "--dayfirst",
    "dayfirst=False": "--monthfirst",
    "header=True": "--header",
    "header=False": "--no-header",
    "model='extended'": "an extended --model (eccc, edcc or estcc)",
    "log_returns(prices)": "--prices",
    "n_jobs": "--jobs",
    " to an estimator": "",
    " of x is": " is",
    " of dvar": "",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with collected_warnings() as caught:
            arguments = parse_arguments(argv)
            check_outputs(arguments)
            with progress(arguments.command):
                report = arguments.run(arguments)
            report.fields["warnings"] = list(dict.fromkeys(_for_the_shell(x) for x in caught))
            shown = deliver(report, arguments)
    except BrokenPipeError:  # the reader has had enough, and Python must not flush to it again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except MemoryError:
        return _fail("out of memory: use fewer series or dates", 1)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except (ValueError, ImportError) as error:
        return _fail(_for_the_shell(error), 2)
    said = "" if arguments.json else "".join(shown.split())  # a summary repeats its warnings
    for line in report.fields["warnings"]:
        if "".join(line.split()) not in said:
            print(f"ccgarch: warning: {line}", file=sys.stderr)
    if not arguments.json and report.source not in shown:
        print(f"ccgarch: {report.source}", file=sys.stderr)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"ccgarch: error: {message}", file=sys.stderr)
    return status


def _for_the_shell(problem: Exception) -> str:
    """Put a message on one line, with the library's options spelt as the command's."""
    text = " ".join(str(problem).splitlines())
    for python, shell in _SPELLINGS.items():
        text = text.replace(python, shell)
    text = re.sub(r"(?<![\w'/])dvar(?![\w'.])", "the data", text)  # but not a name in quotes
    return re.sub(
        rf"\b({_OPTIONS})=('?)",
        lambda x: f"--{x[1].replace('_', '-')}{' ' * len(x[2])}{x[2]}",
        text,
    )
