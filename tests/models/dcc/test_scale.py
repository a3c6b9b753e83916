"""Many series: threads, the composite likelihood, shrinkage and limits."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from support import twins
from support.models import draw_case, tolerating

import ccgarch_py as cc


def fitted(data, **options):
    with tolerating():
        return cc.dcc_estimation(dvar=data, **options)


def equicorrelated(nobs, n, seed=1):
    eye = np.eye(n)
    R = 0.4 + 0.6 * eye
    return cc.dcc_sim(nobs, [0.05] * n, 0.08 * eye, 0.9 * eye, R, [0.03, 0.95], seed=seed).eps


@pytest.mark.parametrize(
    "options", [{}, {"likelihood": "composite"}, {"likelihood": "composite", "pairs": "all"}]
)
def test_results_do_not_depend_on_the_threads(options):
    eps = equicorrelated(1500, 21)
    one = fitted(eps, **options)
    for n_jobs in (2, 5, -1):
        many = fitted(eps, n_jobs=n_jobs, **options)
        assert many.params.equals(one.params)
        assert many.cov_params().equals(one.cov_params())
        assert many.loglik == one.loglik


def test_nor_do_those_of_constant_correlations():
    eps = equicorrelated(1500, 12)
    with tolerating():
        assert cc.eccc_estimation(dvar=eps, n_jobs=3).out.equals(cc.eccc_estimation(dvar=eps).out)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize(
    ("pairs", "groups"),
    [
        ("contiguous", [[0, 1], [1, 2], [2, 3]]),
        ("all", [list(pair) for pair in itertools.combinations(range(4), 2)]),
    ],
)
def test_the_composite_fit_against_plain_numpy(pairs, groups):
    eps = draw_case(4, 1100, seed=3).eps
    fit = fitted(eps, likelihood="composite", pairs=pairs)
    point, z = fit.params.to_numpy(), fit.std_resid

    def objective(phi):
        return sum(cc.loglik_dcc2(phi, z[:, group]) for group in groups)

    assert fit.second.value == pytest.approx(objective(point[-2:]), rel=1e-12)
    assert np.abs(twins.central_differences(objective, point[-2:])).max() < 1e-2
    expected = twins.two_step_covariance(eps, point, "diagonal", groups)
    np.testing.assert_allclose(fit.cov_params(), expected, rtol=1e-6, atol=1e-12)
    assert fit.loglik == pytest.approx(cc.loglik_dcc(point, eps, "diagonal"), rel=1e-12)
    mean = np.mean(
        [twins.log_densities(eps[:, g], fit.covariance[:, g][:, :, g]) for g in groups], 0
    )
    assert f"{mean.sum():.3f}" in str(fit.summary())


def test_two_series_have_one_likelihood():
    eps = draw_case(2, 900).eps
    np.testing.assert_allclose(fitted(eps, likelihood="composite").out, fitted(eps).out, rtol=1e-9)


def test_the_ledoit_wolf_weight_and_its_target():
    eps = draw_case(7, 150).eps
    fit = fitted(eps, shrinkage="ledoit-wolf")
    x = fit.std_resid - fit.std_resid.mean(axis=0)
    S = x.T @ x / 150
    distance = np.sum((S - S.trace() / 7 * np.eye(7)) ** 2)
    noise = sum(np.sum((np.outer(row, row) - S) ** 2) for row in x) / 150**2
    assert fit.shrinkage == pytest.approx(noise / distance)

    target, mean = twins.start_up(fit.std_resid)
    start = (1 - fit.shrinkage) * target + fit.shrinkage * target.trace() / 7 * np.eye(7), mean
    expected = twins.dcc_covariances(eps, fit.params.to_numpy(), "diagonal", start)
    np.testing.assert_allclose(fit.covariance, expected, rtol=1e-9, atol=1e-12)
    assert fitted(eps, shrinkage=fit.shrinkage).loglik == fit.loglik


def test_more_series_than_dates():
    eps = equicorrelated(120, 130)
    with tolerating(cc.NonzeroMeanWarning):
        with pytest.raises(ValueError, match="shrinkage='ledoit-wolf'"):
            cc.dcc_estimation(dvar=eps)
        with pytest.warns(cc.SingularTargetWarning):
            singular = cc.dcc_estimation(dvar=eps, likelihood="composite")
        with pytest.raises(ValueError, match="singular"):
            _ = singular.loglik
        with pytest.raises(ValueError, match=r"column 130.*duplicates.*column 4"):
            fitted(np.column_stack([eps, eps[:, 4]]), shrinkage=True)
        for likelihood in ("full", "composite"):
            fit = fitted(eps, likelihood=likelihood, shrinkage="ledoit-wolf")
            assert np.linalg.eigvalsh(fit.covariance).min() > 0
            assert np.isfinite(fit.loglik)


def test_many_series_recover_the_dynamics():
    fit = fitted(equicorrelated(2500, 60), likelihood="composite")
    assert (np.abs(fit.params[-2:] - [0.03, 0.95]) < 3.5 * fit.bse[-2:]).all()
    assert (fit.bse[-2:] < 0.004).all()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in Linux's unit")
def test_a_fit_and_one_pairs_path_hold_nothing_the_size_of_all_matrices():
    script = """
import resource, warnings, numpy as np, ccgarch_py as cc
warnings.simplefilter("ignore")
eye = np.eye(60)
garch = [0.05] * 60, 0.08 * eye, 0.9 * eye
eps = cc.dcc_sim(8000, *garch, 0.4 + 0.6 * eye, [0.03, 0.95], seed=1).eps
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
cc.dcc_estimation(dvar=eps).correlation(3, 40)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""
    kibibytes = int(subprocess.check_output([sys.executable, "-c", script]))
    assert 1024 * kibibytes < 8 * 8000 * 60**2 / 2


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        ((900, 700), {}, "limit of 600.*GiB.*likelihood='composite'"),
        ((50, 1100), {"likelihood": "composite", "pairs": "all"}, "limit of 1,000.*contiguous"),
        ((50, 9000), {"likelihood": "composite"}, "GiB of memory.*fewer series"),
        ((50, 3), {"pairs": "all"}, "pairs belongs to likelihood='composite'"),
        ((50, 3), {"likelihood": "cl"}, "'full', 'composite'"),
        ((50, 3), {"likelihood": "composite", "pairs": "some"}, "'contiguous', 'all'"),
        ((50, 3), {"shrinkage": 1.5}, "from 0 to 1"),
        ((50, 3), {"shrinkage": "oas"}, "'ledoit-wolf'"),
        ((50, 3), {"n_jobs": 0}, "n_jobs must be"),
    ],
)
def test_refusals_name_the_way_out(shape, options, message):
    with pytest.raises(ValueError, match=message):
        cc.dcc_estimation(dvar=np.random.default_rng(0).standard_normal(shape), **options)
