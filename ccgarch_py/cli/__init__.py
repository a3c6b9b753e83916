"""The ``ccgarch`` command: arguments in, report out."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from ccgarch_py.cli import pipes
from ccgarch_py.cli.arguments import parse_arguments
from ccgarch_py.cli.destinations import check_outputs
from ccgarch_py.cli.messages import for_the_shell
from ccgarch_py.cli.output import Report, deliver
from ccgarch_py.exceptions import collected_warnings
from ccgarch_py.inference.execution.progress import progress


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = parse_arguments(argv)
        check_outputs(arguments)
        report = _report_on_input(arguments)
        with collected_warnings():  # a figure's would repeat the fit's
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
        return _fail(for_the_shell(error), 2)
    except Exception as error:
        fault = f"{type(error).__name__}: {for_the_shell(error)}"
        return _fail(f"it stopped on a fault of its own ({fault})", 1)
    said = "" if arguments.json else "".join(shown.split())  # a summary repeats its warnings
    for line in report.fields["warnings"]:
        if "".join(line.split()) not in said:
            print(f"ccgarch: warning: {line}", file=sys.stderr)
    if not arguments.json and report.source not in shown:
        print(f"ccgarch: {report.source}", file=sys.stderr)
    return 0


def _report_on_input(arguments: Namespace) -> Report:
    """Without a file, use standard input if anything comes through it before the work is done."""
    piped = Namespace(**vars(arguments) | {"files": ["-"]})
    if arguments.files or not (pipes.is_redirected() or pipes.is_pipe()):
        return _report(arguments)
    if pipes.is_redirected() or pipes.has_data(pipes.PATIENCE):
        return _report(piped)

    # A script may hand down a pipe that it never writes to or closes, so the wait must end.
    idle, advice = "nothing came through the pipe", "to wait for it, give - as the file"
    try:
        report = _report(arguments)
    except ValueError as error:
        if pipes.has_data(0):
            return _report(piped)
        raise ValueError(f"{error} ({idle}; {advice})") from None
    if pipes.has_data(0):
        return _report(piped)
    instead = "the bundled prices were used" if arguments.load is None else "no rows were appended"
    report.fields["warnings"].append(f"{idle}, so {instead}; {advice}")
    return replace(report, source=f"{report.source.removesuffix('.')} ({idle}).")


def _report(arguments: Namespace) -> Report:
    with collected_warnings() as caught, progress(f"ccgarch {arguments.command}"):
        report: Report = arguments.run(arguments)
    report.fields["warnings"] = list(dict.fromkeys(map(for_the_shell, caught)))
    return report


def _fail(message: str, status: int) -> int:
    print(f"ccgarch: error: {message}", file=sys.stderr)
    return status
