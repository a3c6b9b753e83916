"""Fits of chosen links, and the test of one."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, signal, stats
from support import twins
from support.fits import KINDS, fitted
from support.models import tolerating
from support.networks import linked_returns

import ccgarch_py as cc

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")

LINKS = [("a", "b"), ("b", "c")]
RETURNS = linked_returns(3, LINKS)
MASK = np.eye(3, k=-1, dtype=bool)
LABELLED = pd.DataFrame(MASK, RETURNS.columns, RETURNS.columns)


@pytest.fixture(scope="module")
def sparse():
    return cc.dcc_estimation(dvar=RETURNS, spillovers=LINKS)


def test_just_the_links_are_fitted(sparse):
    assert list(sparse.params.index[3:8]) == ["A11", "A21", "A22", "A32", "A33"]
    assert np.allclose(
        sparse.h, twins.variances(RETURNS.to_numpy(), *(sparse.para_mat[x] for x in "aAB"))
    )
    responses = sparse.impulse_response(3)
    assert (responses["a", "c"].to_numpy() > 0).tolist() == [False, True, True]
    assert not responses["c", "a"].any()


def test_the_parameters_are_recovered_and_covered():
    truth = [0.04] * 3 + [0.05, 0.1, 0.05, 0.1, 0.05] + [0.85] * 3 + [0.02, 0.96]
    samples = (linked_returns(3, LINKS, seed=seed) for seed in range(50))
    fits = [cc.dcc_estimation(dvar=y, spillovers=LINKS) for y in samples]
    errors = np.array([(fit.params - truth) / fit.bse for fit in fits])
    assert np.abs(np.median(errors, axis=0)).max() < 0.7
    assert 0.91 < np.mean(np.abs(errors) < 1.96) < 0.98


def test_the_first_stage_is_at_its_maximum_and_the_sandwich_is_the_twins(every_core):
    eps = RETURNS.to_numpy()[:600]
    fit = cc.dcc_estimation(dvar=eps, spillovers=MASK)
    cells = np.nonzero((MASK | np.eye(3, dtype=bool)).T)[::-1]

    def diagonal(theta):
        A = np.zeros((3, 3), theta.dtype)
        A[cells] = theta[3:8]
        return twins.variances(eps, theta[:3], A, np.diag(theta[8:]))[:, :, None] * np.eye(3)

    theta = fit.params.to_numpy()[:11]
    gradient = twins.scores(eps, diagonal, theta).sum(axis=0)
    assert np.abs(gradient * theta).max() < 1e-3
    assert np.allclose(fit.cov_params().iloc[:11, :11], twins.sandwich(eps, diagonal, theta))


@pytest.mark.parametrize(
    "spillovers",
    [
        [(1, 2), (0, 1), (0, 1)],
        set(LINKS),
        zip("ab", "bc", strict=True),
        np.array([[0, 1], [1, 2]]),
        MASK,
        MASK.tolist(),
        MASK.astype(int),
        MASK.astype(float),
        MASK | np.eye(3, dtype=bool),
        LABELLED.iloc[::-1, [1, 0, 2]],
        pd.MultiIndex.from_tuples(LINKS),
        pd.DataFrame(LINKS, columns=["from", "to"]),
    ],
)
def test_every_form_of_the_links_gives_the_same_fit(sparse, spillovers):
    assert cc.dcc_estimation(dvar=RETURNS, spillovers=spillovers).params.equals(sparse.params)


def test_a_network_is_matched_by_name(sparse):
    network = cc.spillover_network(RETURNS.iloc[:, ::-1], fdr=0.01)
    for form in network, network.links, network.adjacency:
        assert cc.dcc_estimation(dvar=RETURNS, spillovers=form).params.equals(sparse.params)


def test_no_link_is_the_diagonal_model():
    fit = cc.dcc_estimation(dvar=RETURNS, spillovers=[])
    assert fit.params.equals(cc.dcc_estimation(dvar=RETURNS).params)


@pytest.mark.parametrize("options", [{}, {"leverage": True}, {"order": (2, 2)}, {"order": (0, 2)}])
def test_wider_models_reach_higher(options):
    wider = [{}, {"spillovers": ("a", "b")}, {"spillovers": "arch"}, {"model": "extended"}]
    y = RETURNS.iloc[:1000]
    with tolerating(cc.SingularInformationWarning):
        first = [-cc.dcc_estimation(dvar=y, **options, **x).first.value for x in wider]
        joint = [cc.eccc_estimation(dvar=y, **options, **x).loglik for x in wider]
    for logliks in first, joint:
        assert logliks[1] > logliks[0] + 3
        assert (np.diff(logliks) > -1e-6).all()


def test_the_other_estimators_take_links():
    stcc = cc.stcc_estimation(RETURNS, "time", spillovers=LINKS)
    student = cc.eccc_estimation(dvar=RETURNS, spillovers=LINKS, dist="t", leverage=True)
    for fit in stcc, student:
        assert fit.params[["A21", "A32"]].to_numpy() == pytest.approx(0.1, abs=0.04)
        assert "A12" not in fit.params


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spillovers": [("a", "z")]}, "no series are named 'z'"),
        ({"spillovers": [("a", "a")]}, "'a'.* to itself"),
        ({"spillovers": [("a", "b", "c")]}, r"must be \(from, to\)"),
        ({"spillovers": MASK[:2]}, "must be 3×3"),
        ({"spillovers": MASK[:2, :2]}, "must be 3×3"),
        ({"spillovers": 0.1 * MASK}, "only True and False"),
        ({"spillovers": LABELLED.rename(columns={"a": "z"})}, "must have the series a, b and c"),
        ({"spillovers": "every"}, "must be a Network"),
        ({"spillovers": True}, "must be a Network"),
        ({"spillovers": LINKS, "model": "extended"}, "model='extended' fits them all"),
    ],
)
def test_bad_links_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        cc.dcc_estimation(dvar=RETURNS, **options)


def test_two_pairs_are_not_mistaken_for_a_mask():
    with pytest.raises(ValueError, match="could be a mask or two pairs"):
        cc.dcc_estimation(dvar=RETURNS[["a", "b"]], spillovers=np.array([[1, 0], [0, 1]]))


def plain_statistic(y, source):
    """The score statistic of a link, as the manual states it."""
    y, source = (x / np.sqrt(np.mean(x**2)) for x in (y, source))

    def lag(x):
        return np.append(1, x[:-1])

    def filtered(x, memory, first=0):
        return signal.lfilter([1], [1, -memory], x, zi=[memory * first])[0]

    X = np.array([np.ones(len(y)), lag(y**2), filtered(0.01 * lag((y**2).clip(max=25)), 0.99, 1)])

    def objective(point):
        h = filtered(point[:3] @ X, point[3], 1)
        return np.sum(np.log(h) + 9 * np.log1p(y**2 / h / 6))

    bounds = [(1e-9, 1), (0, 1), (0, 1), (0, 0.999)]
    search = {"method": "SLSQP", "bounds": bounds, "tol": 1e-12}
    point = optimize.minimize(lambda x: objective(x) / 100, [0.05, 0.05, 0, 0.9], **search).x
    h = filtered(point[:3] @ X, point[3], 1)
    slopes = np.array([filtered(x, point[3]) / h for x in (*X, lag(h))]).T
    c = filtered(lag(source**2), point[3]) / h
    both = np.column_stack([c / (1 + 0.3 * c / c.mean()), 9 * y**2 / (6 * h + y**2) - 1])
    products = (both - slopes @ np.linalg.lstsq(slopes, both, rcond=None)[0]).prod(axis=1)
    return products.sum() / np.linalg.norm(products)


@pytest.mark.parametrize(("source", "target"), [("a", "b"), ("b", "a")])
def test_the_statistic_is_its_twins(every_core, source, target):
    pair = RETURNS[["a", "b"]]
    test = cc.dcc_estimation(dvar=pair).spillover_test(source, target)
    expected = plain_statistic(pair[target].to_numpy(), pair[source].to_numpy())
    assert test.statistic == pytest.approx(expected, abs=2e-3)
    assert test.pvalue == pytest.approx(stats.norm.sf(test.statistic))
    assert test.null == f"no spillover from {source} to {target}"


def test_size_and_power():
    pvalues = []
    for seed in range(300):
        fit = cc.dcc_estimation(dvar=linked_returns(2, [("a", "b")], 2500, 0.04, seed))
        pvalues.append([fit.spillover_test("b", "a").pvalue, fit.spillover_test("a", "b").pvalue])
    size, power = (np.array(pvalues) < 0.05).mean(axis=0)
    assert 0.02 < size < 0.09
    assert power > 0.7


def test_a_link_is_judged_given_the_fits_others(sparse):
    extended = cc.dcc_estimation(dvar=RETURNS, model="extended")
    for fit in sparse, extended:
        assert fit.spillover_test("b", "c").pvalue < 1e-3
        assert fit.spillover_test("a", "c").pvalue > 0.01


def test_groups(sparse):
    assert sparse.spillover_test(target="a").null == "no spillover from b and c to a"
    assert sparse.spillover_test(target="a").pvalue > 0.01
    assert sparse.spillover_test("a").pvalue < 1e-6
    assert sparse.spillover_test(["a"], [1, 2]).pvalue == sparse.spillover_test("a").pvalue
    assert sparse.spillover_test().null == "no spillover among a, b and c"


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "diagonal bekk"])
def test_every_fit_has_the_test(kind):
    assert 0 < fitted(kind).spillover_test("FTSE", "SMI").pvalue < 1


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("a", "a", "'a'.* both a source and a target"),
        ("z", "a", "no series are named 'z'"),
        ([], "a", "source names no series"),
        (["a", "b", "c"], None, "no other series"),
    ],
)
def test_bad_groups_are_named(sparse, source, target, message):
    with pytest.raises(ValueError, match=message):
        sparse.spillover_test(source, target)


def test_the_summary_shows_the_valid_tests(sparse):
    text = " ".join(str(cc.eccc_estimation(dvar=RETURNS, model="extended").summary()).split())
    assert "c to a" in text
    assert "conservative" in text
    statistic = sparse.spillover_test("a", "b").statistic
    assert f"a to b {statistic:.2f}" in " ".join(str(sparse.summary()).split())
    assert "Spillovers" not in str(cc.dcc_estimation(dvar=RETURNS).summary())
