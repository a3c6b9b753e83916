"""What comes in: every form that must work, every refusal and every warning."""

import numpy as np
import pandas as pd
import pytest
from support.models import tolerating

import ccgarch_py as cc

TAKERS = {
    "dcc_estimation": lambda x: cc.dcc_estimation(dvar=x).out,
    "eccc_estimation": lambda x: cc.eccc_estimation(dvar=x).out,
    "dcc_estimation1": lambda x: cc.dcc_estimation1(x).par,
    "dcc_estimation2": lambda x: cc.dcc_estimation2(x).par,
    "nt_test": cc.nt_test,
    "hh_test": cc.hh_test,
}
each_taker = pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)


@pytest.fixture
def dated(returns):
    return returns.set_axis(pd.bdate_range("1991-07-01", periods=len(returns)))


def read_only(x):
    x.flags.writeable = False
    return x


FORMS = {
    "list": lambda x: x.tolist(),
    "fortran": np.asfortranarray,
    "strided": lambda x: np.repeat(x, 2, axis=1)[:, ::2],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "float32": lambda x: x.astype(np.float32),
    "big-endian": lambda x: x.astype(">f8"),
    "object": lambda x: x.astype(object),
    "read-only": read_only,
    "masked": np.ma.masked_invalid,
    "frame": pd.DataFrame,
    "nullable": lambda x: pd.DataFrame(x).astype("Float64"),
    "dict": lambda x: dict(zip("wxyz", x.T, strict=True)),
    "series": lambda x: [pd.Series(column) for column in x.T],
}


@each_taker
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_numbers_and_is_left_alone(returns, take, form):
    values = returns.to_numpy().astype(np.float32).astype(float)
    given, untouched = form(values.copy()), form(values.copy())
    np.testing.assert_array_equal(take(given), take(values))
    assert pd.DataFrame(np.array(pd.DataFrame(given), dtype=float)).equals(
        pd.DataFrame(np.array(pd.DataFrame(untouched), dtype=float))
    )


def test_integers_are_numbers(returns):
    basis_points = (100 * returns).round().astype(np.int16)
    np.testing.assert_array_equal(cc.nt_test(basis_points), cc.nt_test(basis_points.astype(float)))


def test_a_fit_does_not_follow_later_changes_to_its_data(returns):
    values = returns.to_numpy().copy()
    fit = cc.dcc_estimation(dvar=values)
    values[:] = 0
    np.testing.assert_array_equal(fit.std_resid, cc.dcc_estimation(dvar=returns).std_resid)


def test_series_are_aligned_on_their_dates(dated):
    with pytest.warns(cc.DroppedRowsWarning, match="1844"):
        fit = cc.dcc_estimation(dvar=[dated["DAX"].iloc[10:], dated["CAC"].iloc[:-5]])
    assert fit.loglik == cc.dcc_estimation(dvar=dated[["DAX", "CAC"]].iloc[10:-5]).loglik


def with_cell(frame, value):
    spoiled = frame.astype({"CAC": object}) if isinstance(value, str) else frame.copy()
    spoiled.loc["1991-07-08", "CAC"] = value
    return spoiled


REFUSALS = {
    "nan": (lambda x: with_cell(x, np.nan), "'CAC'.*NaN.*1991-07-08"),
    "inf": (lambda x: with_cell(x, -np.inf), "'CAC'.*infinite.*1991-07-08"),
    "nan in array": (lambda x: with_cell(x, np.nan).to_numpy(), "column 2.*row 5"),
    "text": (lambda x: with_cell(x, "n/a"), "'CAC'.*text.*1991-07-08"),
    "dates as column": (lambda x: x.reset_index(names="day"), "'day'.*make it the index"),
    "complex": (lambda x: x.to_numpy() + 1j, "real numbers"),
    "constant": (lambda x: x.assign(SMI=0.3), "'SMI'.*constant"),
    "duplicate": (lambda x: x.assign(copy=-2 * x["SMI"]), "'copy'.*duplicates.*'SMI'"),
    "collinear": (lambda x: x.assign(s=x["DAX"] - x["CAC"]), "'s'.*collinear.*'DAX'.*'CAC'"),
    "transposed": (lambda x: x.to_numpy().T, r"\(4, 1859\).*transposed"),
    "short": (lambda x: x.head(9), r"at least 20 rows.*\(9, 4\)"),
    "empty": (lambda x: x.head(0), r"shape \(0, 4\)"),
    "cube": (lambda x: np.ones((30, 2, 2)), r"shape \(30, 2, 2\)"),
    "ragged": (lambda x: [[1, 2], [3]], "equal length"),
    "a file name": (lambda x: "returns.csv", "a row for each date.*returns.csv"),
    "huge values": (lambda x: x * 1e200, "rescale"),
}


@each_taker
@pytest.mark.parametrize(("spoil", "message"), REFUSALS.values(), ids=REFUSALS)
def test_bad_data_are_refused_by_name(dated, take, spoil, message):
    with pytest.raises(ValueError, match=message):
        take(spoil(dated))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: cc.dcc_estimation(x.var()), r"dcc_estimation\(dvar=returns\)"),
        (lambda x: cc.eccc_estimation(x.var()), r"eccc_estimation\(dvar=returns\)"),
        (lambda x: cc.dcc_estimation(dvar=x["DAX"]), "at least 2 series"),
        (lambda x: cc.dcc_estimation(dvar=x, model="Diagonal"), "'diagonal', 'extended'"),
        (lambda x: cc.dcc_estimation(dvar=x, method="newton"), "method must be one of"),
        (lambda x: cc.dcc_estimation([0.1] * 3, dvar=x), "inia must be a vector of length 4"),
        (lambda x: cc.dcc_estimation(ini_dcc=[0.5], dvar=x), "ini_dcc must be a vector of"),
        (lambda x: cc.dcc_estimation(dvar=x.head(30), model="extended"), "at least 45 rows"),
        (lambda x: cc.eccc_estimation(R="extended", dvar=x), "R must hold real numbers"),
        (lambda x: cc.dcc_estimation2(x * 100), "standardised residuals"),
        (lambda x: cc.loglik_eccc([0.3] * 12 + [-0.9] * 6, x, "diagonal"), "not a correl"),
        (lambda x: cc.loglik_dcc1([0.3] * 11, x, "diagonal"), "length 12"),
        (lambda x: cc.uni_vola([-5, 0.1, 0.1], x["DAX"]), "must be positive"),
        (lambda x: cc.d2lv(x, np.eye(4), x.head(9) ** 2, "diagonal"), "1859 rows"),
        (lambda x: cc.d2lv(x, np.eye(4), x[::-1] ** 2, "diagonal"), "the dates of u"),
        (lambda x: cc.d2lv(x, np.eye(4), x.iloc[:, ::-1] ** 2, "diagonal"), "same order"),
        (lambda x: cc.ljung_box_test(x.T), "looks transposed"),
        (lambda x: cc.log_returns(x), "a price must be positive"),
    ],
)
def test_bad_arguments_say_what_was_expected(dated, call, message):
    with pytest.raises(ValueError, match=message):
        call(dated)


@pytest.mark.parametrize(
    ("call", "way_out"),
    [
        (lambda x: cc.dcc_estimation(dvar=x, model="extended"), "model='diagonal'"),
        (lambda x: cc.eccc_estimation(dvar=x), "use dcc_estimation"),
        (lambda x: cc.d2lv(x, 0.5 * np.eye(120), 1 + x**2, "extended"), "analytical_Hessian"),
    ],
)
def test_oversized_problems_name_their_memory_and_the_way_out(call, way_out):
    with pytest.raises(ValueError, match=f"GiB of memory.*{way_out}"):
        call(np.random.default_rng(0).standard_normal((1500, 120)))


WARNINGS = {
    cc.PricesWarning: (lambda x: cc.datasets.eu_stock_markets(), "log_returns"),
    cc.NonzeroMeanWarning: (lambda x: x.assign(SMI=x["SMI"] + 1), "'SMI'.*subtract the mean"),
    cc.DateOrderWarning: (lambda x: x[::-1], "sort_index"),
    cc.MostlyZerosWarning: (
        lambda x: x.assign(CAC=x["CAC"] * (np.arange(len(x)) % 4 == 0)),
        "'CAC'.*lower frequency",
    ),
}


@pytest.mark.parametrize("take", [TAKERS["dcc_estimation"], TAKERS["eccc_estimation"], cc.nt_test])
@pytest.mark.parametrize("kind", WARNINGS)
def test_suspicious_data_get_a_named_warning_at_the_callers_line(dated, take, kind):
    spoil, advice = WARNINGS[kind]
    with tolerating(), pytest.warns(cc.CcgarchWarning) as caught:
        take(spoil(dated))
    (own,) = [warning for warning in caught if warning.category is kind]
    assert pd.Series([str(own.message)]).str.contains(advice).all()
    assert own.filename == __file__


def test_log_returns_keep_their_labels():
    prices = cc.datasets.eu_stock_markets()
    expected = 100 * np.log(prices).diff().iloc[1:]
    pd.testing.assert_frame_equal(cc.log_returns(prices, demean=False), expected)
    pd.testing.assert_frame_equal(cc.log_returns(prices), expected - expected.mean())
    pd.testing.assert_series_equal(cc.log_returns(prices["SMI"], demean=False), expected["SMI"])
