"""monte_carlo and rolling."""

import os
import signal
import subprocess
import sys

import joblib
import numpy as np
import pandas as pd
import pytest
from support.models import tolerating

import ccgarch_py as cc


def make_experiment():
    """A local function, which workers get by value."""

    def experiment(rng):
        eye = np.eye(2)
        return cc.nt_test(cc.eccc_sim(300, [0.1, 0.1], 0.1 * eye, 0.8 * eye, eye, seed=rng).eps)

    return experiment


@pytest.fixture(scope="module")
def expected():
    return cc.monte_carlo(make_experiment(), 120, seed=7)


@pytest.mark.parametrize(
    ("backend", "n_jobs"), [("loky", 2), ("threading", 3), ("multiprocessing", 2)]
)
def test_the_table_does_not_depend_on_the_workers(expected, backend, n_jobs):
    with joblib.parallel_config(backend=backend):
        table = cc.monte_carlo(make_experiment(), 120, seed=7, n_jobs=n_jobs)
    pd.testing.assert_frame_equal(table, expected, check_exact=True)
    assert table["warnings"].str.contains("BoundaryWarning").any()


def test_a_blas_that_a_job_loads_has_one_thread_too():
    script = """
import threadpoolctl, ccgarch_py as cc
def threads(rng):
    import scipy.linalg
    return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
print(cc.monte_carlo(threads, 1)["value"][0])
"""
    two = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", script], env=two).strip() == b"1"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_a_dask_cluster_loses_no_replication_when_a_worker_is_killed(expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    experiment, victim = make_experiment(), tmp_path / "victim"

    def deadly(rng):
        if rng.bit_generator.seed_seq.spawn_key == (61,) and not victim.exists():
            victim.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return experiment(rng)

    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", silence_logs=50, **settings) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        workers = client.run(os.getpid).values()
        table = cc.monte_carlo(deadly, 120, seed=7)
    assert int(victim.read_text()) in workers
    pd.testing.assert_frame_equal(table, expected, check_exact=True)


def test_streams_are_independent_and_repeatable():
    def draw(count, seed):
        return cc.monte_carlo(lambda rng: rng.random(), count, seed)

    table = draw(3000, 1)
    assert table["value"].is_unique
    assert abs(table["value"].autocorr()) < 4 / np.sqrt(3000)
    assert table["value"][:10].equals(draw(10, 1)["value"])
    assert not set(table["value"]) & set(draw(3000, 2)["value"])
    for seed in (None, np.random.default_rng(0)):
        first = draw(5, seed)
        assert first.equals(draw(5, first.attrs["seed"]))
        assert not first.equals(draw(5, seed))


def test_a_failure_is_recorded_while_the_others_go_on():
    def experiment(rng):
        draw = int(rng.integers(4))
        return {"draw": draw, "inverse": 1 / draw}

    with pytest.warns(cc.FailedJobsWarning, match="of 40 jobs failed.*ZeroDivisionError"):
        table = cc.monte_carlo(experiment, 40, seed=3)
    failed = table["error"].notna()
    assert list(table.columns) == ["draw", "inverse", "warnings", "error"]
    assert (failed == (cc.monte_carlo(lambda rng: rng.integers(4), 40, 3)["value"] == 0)).all()
    assert (table["draw"] * table["inverse"])[~failed].eq(1).all()


@pytest.mark.parametrize(
    ("result", "row"),
    [
        ((1, 2), {0: 1, 1: 2}),
        (np.array([[1, 2]]), {0: 1, 1: 2}),
        (pd.Series({"x": 3}), {"x": 3}),
        (pd.DataFrame({"p": [4, 5]}, index=["a", "b"]), {"a p": 4, "b p": 5}),
    ],
)
def test_results_are_spread_over_a_row(result, row):
    assert cc.monte_carlo(lambda rng: result, 1).iloc[0, :-2].to_dict() == row


@pytest.mark.parametrize(("terminal", "progress", "shown"), [(1, None, 1), (0, None, 0), (0, 1, 1)])
def test_the_progress_bar_shows_on_a_terminal(capsys, monkeypatch, terminal, progress, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: bool(terminal))
    cc.monte_carlo(lambda rng: 0, 5, progress=progress)
    assert ("/5" in capsys.readouterr().err) == shown


def test_each_window_is_the_fit_of_its_own_dates(returns):
    table = cc.rolling(returns, 1000, 400, n_jobs=2, model="diagonal")
    assert list(table.index) == list(returns.index[[999, 1399, 1799]])
    with tolerating():
        fit = cc.dcc_estimation(dvar=returns.iloc[400:1400])
    row = table.iloc[1]
    assert (row["A22"], row["A22 std.err"]) == (fit.params["A22"], fit.bse["A22"])
    assert (row["loglik"], row["converged"]) == (fit.loglik, True)


def test_windows_take_tests_and_own_functions_and_may_expand(returns):
    tests = cc.rolling(returns.to_numpy(), 1059, 800, estimator=cc.nt_test, expanding=True)
    assert tests.loc[1858, "NT Test stat"] == cc.nt_test(returns).iloc[0, 0]
    means = cc.rolling(returns, 5, estimator=lambda window: window.mean())
    np.testing.assert_allclose(means[returns.columns], returns.rolling(5).mean()[4:], atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: cc.rolling(x, 2000), "a window of 2000 needs at least 2000 rows"),
        (lambda x: cc.rolling(x, 500, 0), "step must be"),
        (lambda x: cc.rolling(x, 500, modle="extended"), "modle"),
        (lambda x: cc.rolling(x, 500, estimator="dcc"), "not a callable"),
        (lambda x: cc.monte_carlo(x, 5), "experiment must be a function"),
        (lambda x: cc.monte_carlo(print, 0), "replications must be"),
        (lambda x: cc.monte_carlo(print, 10**9), "GiB of memory"),
        (lambda x: cc.monte_carlo(print, 5, seed="one"), "seed must be"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(returns, call, message):
    with pytest.raises(ValueError, match=message):
        call(returns)
