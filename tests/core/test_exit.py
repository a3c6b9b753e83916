"""Python ends cleanly while other threads are in the core."""

import subprocess
import sys

import pytest

SETUP = """
import _thread, threading, time, warnings, joblib, numpy as np, ccgarch_py as cc
warnings.simplefilter("ignore")
def fit(rng, n):
    return cc.dcc_estimation(dvar=rng.standard_normal((2000, n)), model="extended", n_jobs=2)
def forever(n):
    while True:
        fit(np.random.default_rng(), n)
"""


def run(script):
    return subprocess.run([sys.executable, "-c", SETUP + script], capture_output=True, timeout=120)


@pytest.mark.parametrize("series", [2, 12])
def test_exit_beside_a_daemon_thread(series):
    done = run(
        f"threading.Thread(target=forever, args=[{series}], daemon=True).start()\ntime.sleep(0.5)"
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_interrupt_on_the_threading_backend():
    done = run("""
cc.monte_carlo(lambda rng: fit(rng, 2), 1)  # importing pandas can swallow an interrupt
threading.Timer(1, _thread.interrupt_main).start()
try:
    with joblib.parallel_config("threading"):
        cc.monte_carlo(lambda rng: fit(rng, 8), 1000, n_jobs=2)
except KeyboardInterrupt:
    raise SystemExit(130)
""")
    assert (done.returncode, done.stderr) == (130, b"")
