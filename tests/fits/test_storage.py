"""Saving, loading and pickling."""

import datetime
import json
import os
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.fits import KINDS, LATER, PAST, fitted, tr_var

import ccgarch_py as cc

REFERENCE = Path(__file__).parents[1] / "reference"
SAVED = {
    1: ["eccc-t", "cdcc", "adcc-t", "composite", "dstcc-t"],
    2: ["eccc-t", "sparse", "margins", "copula", "constant", "stcc", "bekk"],
    3: ["eccc-t", "cdcc", "linked", "stcc copula", "bekk"],
}


def results(fit, kind):
    longer = fit.append(LATER.iloc[:5], **tr_var(kind, 0, 5))
    ahead = longer.forecast(3, **tr_var(kind, 5, 8))
    numbers = [fit.loglik, fit.bic, longer.loglik, *fit.out.to_numpy().flat, *ahead.covariance.flat]
    return [*numbers, *ahead.value_at_risk(), *np.ravel(getattr(fit, "mean_params", []))]


@pytest.mark.parametrize("kind", KINDS)
def test_a_loaded_or_pickled_fit_is_the_same(kind, tmp_path):
    fit = fitted(kind)
    fit.save(tmp_path / "fit")
    for copy in cc.load(tmp_path / "fit"), pickle.loads(pickle.dumps(fit)):
        assert type(copy) is type(fit)
        assert str(copy.summary()) == str(fit.summary())
        assert np.array_equal(results(copy, kind), results(fit, kind), equal_nan=True)
        assert repr(dict(copy)) == repr(dict(fit))


@pytest.mark.parametrize(("version", "kind"), [(v, kind) for v in SAVED for kind in SAVED[v]])
def test_files_of_every_version(version, kind):
    folder = REFERENCE / f"version-{version}"
    expected = json.loads((folder / "results.json").read_text())[kind]
    fit = cc.load(folder / f"{kind.replace(' ', '-')}.ccgarch")
    assert results(fit, kind) == pytest.approx(expected, rel=1e-9, nan_ok=True)
    assert fit.h.index[-1] == PAST.index[-1]
    assert "FTSE" in str(fit.summary())
    by_name = {"spillovers": [("FTSE", "SMI"), ("SMI", "CAC")]} if kind == "sparse" else {}
    assert fit.model == fitted(kind).model.replace(**by_name)


def test_one_series_of_version_2():
    expected = json.loads((REFERENCE / "version-2" / "results.json").read_text())["garch"]
    fit = cc.load(REFERENCE / "version-2" / "garch.ccgarch")
    ahead = fit.append(LATER.FTSE).forecast(2).variance
    assert [fit.loglik, *fit.bse, *ahead] == pytest.approx(expected, rel=1e-9)
    assert fit.model.fit(PAST.FTSE).loglik == pytest.approx(fit.loglik, abs=1e-4)


def test_a_factor_model_of_version_3():
    expected = json.loads((REFERENCE / "version-3" / "results.json").read_text())["factor"]
    fit = cc.load(REFERENCE / "version-3" / "factor.ccgarch")
    later = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False).iloc[250:255]
    longer = fit.append(later.drop(columns="DAX"), factor=later["DAX"])
    found = [longer.loglik, *fit.loadings, *longer.forecast(2).covariance.ravel()]
    assert found == pytest.approx(expected, rel=1e-9)
    assert fit.model == cc.Model(factors=1, shrinkage="nonlinear")


DAYS = pd.date_range("2020-01-01", periods=300, name="day")


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(5, 305),
        pd.Index(np.arange(300) / 4),
        DAYS,
        DAYS.tz_localize("Europe/Stockholm"),
        DAYS.tz_localize(datetime.timezone(datetime.timedelta(hours=2))),
        pd.bdate_range("2020-01-01", periods=300, freq="C", holidays=["2020-01-06"]),
        DAYS.to_period("D"),
        pd.period_range("1900Q1", periods=300),
        DAYS.astype(str),
        pd.Index(DAYS.date),
        DAYS - DAYS[0],
        pd.MultiIndex.from_arrays([DAYS, ["close"] * 300]),
    ],
)
@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
def test_labels_survive(index, tmp_path):
    frame = pd.DataFrame(PAST.to_numpy()[:300], index, ["Öl €", 7, ("a", 1.5)])
    fit = cc.eccc_estimation(dvar=frame)
    fit.save(tmp_path / "fit")
    pd.testing.assert_frame_equal(cc.load(tmp_path / "fit").h, fit.h, check_freq=False)


def test_damage_is_reported_or_harmless(tmp_path):
    path, fit = tmp_path / "fit", fitted("ccc")
    fit.save(path)
    whole, refused = path.read_bytes(), 0
    for place in range(0, len(whole), 211):
        path.write_bytes(whole[:place])
        with pytest.raises(ValueError, match="damaged"):
            cc.load(path)
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :])
        try:
            loaded = cc.load(path)
        except ValueError:
            refused += 1
        else:
            assert np.array_equal(loaded.covariance, fit.covariance)
    assert refused > 0.9 * len(whole) / 211


def test_a_newer_file_says_so(tmp_path):
    with zipfile.ZipFile(tmp_path / "fit", "w") as archive:
        archive.writestr("manifest.json", '{"format": "ccgarch_py fit", "version": 99}')
    with pytest.raises(ValueError, match=r"format version 99.*upgrade"):
        cc.load(tmp_path / "fit")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "fit").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        fitted("ccc").save(tmp_path / "fit")
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("fit", "old")]
