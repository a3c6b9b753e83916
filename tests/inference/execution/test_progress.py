"""Long work shows its progress to a person, and to nobody else."""

import contextlib
import io
import os
import re
import signal
import subprocess
import sys
import threading

import pytest

import ccgarch_py as cc
from ccgarch_py.inference.execution import progress as drawing
from ccgarch_py.inference.execution.progress import progress, stage

pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")

SETUP = """
import sys, time, warnings, joblib, numpy as np, ccgarch_py as cc
warnings.simplefilter("ignore")
returns = cc.log_returns(cc.datasets.eu_stock_markets())
def impatient():
    from ccgarch_py.inference.execution import progress
    progress._PATIENCE, progress._TICK = 0, 0.001
def fit(_=None):
    impatient()
    return cc.dcc_estimation(dvar=returns, model="extended").loglik
"""
CLOCK = re.compile(r"\r(fitting|ccgarch \w+): 0:\d\d ")


def on_a_terminal(script, interrupt_at=None):
    """Give a script's exit status, and what it wrote to standard error."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    with subprocess.Popen(
        [sys.executable, "-c", SETUP + script], stdin=theirs, stderr=theirs
    ) as child:
        os.close(theirs)
        shown = ""
        with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while text := terminal.read(4096):
                shown += text.decode()
                if interrupt_at and interrupt_at in shown:
                    child.send_signal(signal.SIGINT)
                    interrupt_at = None
    return child.returncode, shown


def test_a_long_fit_shows_its_time_and_ends_on_ctrl_c():
    status, shown = on_a_terminal(
        """
noise = np.random.default_rng(0).standard_normal((20_000, 25))
try:
    cc.dcc_estimation(dvar=noise, model="extended")
except KeyboardInterrupt:
    sys.exit(130)
""",
        interrupt_at="fitting: ",
    )
    assert status == 130
    assert shown.startswith("\rfitting: 0:0")
    assert not shown.startswith(("\rfitting: 0:00", "\rfitting: 0:01"))
    assert re.search(r"\r {13,}\r$", shown)


def test_a_quick_fit_shows_nothing():
    assert on_a_terminal("cc.dcc_estimation(dvar=returns)") == (0, "")


def test_nothing_is_written_to_a_pipe():
    done = subprocess.run([sys.executable, "-c", SETUP + "fit()"], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_batches_and_workers_draw_no_clock():
    status, shown = on_a_terminal("""
for n_jobs in 1, 2:
    assert cc.monte_carlo(fit, 2, n_jobs=n_jobs)["error"].isna().all()
cc.rolling(returns, 1500, 300, model="extended", progress=False)
for backend in "loky", "threading":
    joblib.Parallel(2, backend)(joblib.delayed(fit)() for _ in range(2))
print("alone", file=sys.stderr)
fit()
""")
    together, _, alone = shown.partition("alone")
    assert status == 0
    assert "/2" in together
    assert not CLOCK.search(together)
    assert CLOCK.search(alone)


def test_the_command_has_one_clock():
    _, shown = on_a_terminal(
        "impatient()\nfrom ccgarch_py.cli import main\nmain(['fit', '--model', 'edcc'])"
    )
    assert set(CLOCK.findall(shown)) == {"ccgarch fit"}


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


def test_a_notebook_is_shown_the_stage(monkeypatch):
    drawn = threading.Event()

    class Watched(Notebook):
        def flush(self):
            if "second" in self.getvalue():
                drawn.set()

    monkeypatch.setattr(drawing, "_PATIENCE", 0)
    with contextlib.redirect_stderr(Watched()), progress(), stage("second"):
        assert drawn.wait(60)


@pytest.mark.parametrize(
    "estimate",
    [
        lambda y: cc.dcc_estimation(dvar=y),
        lambda y: cc.eccc_estimation(dvar=y),
        lambda y: cc.stcc_estimation(y, "time"),
        lambda y: cc.bekk_estimation(y),
        lambda y: cc.garch_estimation(y.iloc[:, 0]),
        lambda y: cc.spillover_network(y),
    ],
)
@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
def test_every_estimator_has_one_clock(returns, monkeypatch, estimate):
    started = []
    monkeypatch.setattr(drawing._line, "follow", lambda work: started.append(work.name))
    with contextlib.redirect_stderr(Notebook()):
        estimate(returns.iloc[:, :2])
    assert started == ["fitting"]


def test_a_fit_needs_no_standard_error(returns):
    closed = io.StringIO()
    closed.close()
    for stream in None, closed:
        with contextlib.redirect_stderr(stream):
            assert round(cc.dcc_estimation(dvar=returns).loglik, 2) == -7944.14


@pytest.mark.parametrize(("progress", "shown"), [(None, True), (False, False)])
def test_a_notebook_is_shown_a_batch(returns, progress, shown):
    with contextlib.redirect_stderr(Notebook()) as stream:
        cc.rolling(returns, 1000, 400, progress=progress)
    assert stream.getvalue().startswith("\rwindows: 0:00 0/3") == shown
    assert bool(stream.getvalue()) == shown


def test_a_batch_counts_its_jobs():
    drawn, calls = threading.Event(), []

    class Watched(Notebook):
        def flush(self):
            if re.search(r"replications: 0:\d\d 1/2, about 0:\d\d left", self.getvalue()):
                drawn.set()

    def experiment(rng):
        calls.append(rng)
        return len(calls) == 1 or drawn.wait(60)

    with contextlib.redirect_stderr(Watched()):
        assert cc.monte_carlo(experiment, 2)["value"].tolist() == [True, True]


@pytest.mark.parametrize("lose", ["sys.stderr = None", "sys.stderr.close()"])
def test_a_batch_needs_no_standard_error(lose):
    script = f"""
warnings.simplefilter("always")
expected = cc.rolling(returns, 1000, 400, progress=False)
{lose}
for progress, n_jobs in (None, 1), (True, 1), (None, 2):
    print(cc.rolling(returns, 1000, 400, progress=progress, n_jobs=n_jobs).equals(expected))
print(cc.monte_carlo(lambda rng: 1 / 0, 2)["error"].count())
"""
    done = subprocess.run([sys.executable, "-c", SETUP + script], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "True\nTrue\nTrue\n2\n")


def test_workers_need_no_standard_error_either():
    script = SETUP + "print(sys.stderr, cc.rolling(returns, 1000, 400, n_jobs=2).loglik.count())"
    command = ["sh", "-c", 'exec "$@" 2>&-', "sh", sys.executable, "-c", script]
    assert subprocess.check_output(command, text=True) == "None 3\n"
