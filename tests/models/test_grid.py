"""Every mean × margins × spillovers × correlations × law fits and does all, or is refused."""

import itertools
import re
from pathlib import Path

import pytest
from support.fits import RETURNS, WAVE

import ccgarch_py as cc

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
PAST, LATER = RETURNS.iloc[:400, :2], RETURNS.iloc[400:403, :2]
MEANS = "zero", "constant", "var"
MARGINS = {
    "vector": None,
    "linear": {"variance": "gjr", "dist": "skew-t", "ar": 1},
    "egarch": {"variance": "egarch"},
}
SPILLOVERS = {
    "none": {},
    "links": {"spillovers": [("CAC", "SMI")]},
    "all": {"spillovers": "all"},
    "channels": {"common_factor": True, "long_run": True},
    "auto": {"spillovers": "auto"},
}
CORRELATIONS = "constant", "ccc", "dcc", "cdcc", "adcc", "stcc", "dstcc", "bekk"
LAWS = {
    "normal": {},
    "t": {"dist": "t"},
    "gaussian copula": {"copula": True},
    "t copula": {"copula": True, "dist": "t"},
}
MANUAL = (Path(__file__).parents[2] / "docs" / "model.md").read_text()


def reason_to_refuse(margins, spillovers, correlations, law):
    """The words that the error and the manual's table share."""
    if correlations == "bekk" and (margins != "vector" or spillovers != "none" or "copula" in law):
        return "one recursion gives all the variances and covariances"
    if spillovers == "all" and margins != "vector":
        return "B ties the variance equations together"
    if "copula" in law and margins == "vector":
        return "joins margins with laws of their own"
    if margins == "egarch" and spillovers != "none":
        return "not linear in squared returns"
    return None


def transitions(correlations, first, last):
    wave = WAVE[first:last]
    return {"stcc": {"tr_var": wave}, "dstcc": {"tr_var": wave if first else ("time", wave)}}.get(
        correlations, {}
    )


@pytest.mark.parametrize(
    "cell", list(itertools.product(MARGINS, SPILLOVERS, CORRELATIONS, LAWS)), ids="-".join
)
def test_a_cell(cell, tmp_path):
    margins, spillovers, correlations, law = cell
    options = {"margins": MARGINS[margins], **SPILLOVERS[spillovers], **LAWS[law]}
    given = transitions(correlations, 0, 400)
    for mean in MEANS:
        if reason := reason_to_refuse(*cell):
            assert reason in re.sub(r"\s+", " ", MANUAL)
            with pytest.raises(ValueError, match=reason):
                cc.Model(correlations, mean=mean, **options).fit(PAST, **given)
            continue
        model = cc.Model(correlations, mean=mean, **options)
        fit = model.fit(PAST, **given)
        assert fit.loglik == pytest.approx(fit._filtered.loglik, abs=1e-6)
        assert model.filter(PAST, fit.params, **given).loglik == pytest.approx(fit.loglik, abs=1e-6)
        assert (fit.bse.notna() | fit.params.index.isin(fit.on_bound + fit.unidentified)).all()

        fit.save(tmp_path / "fit")
        loaded = cc.load(tmp_path / "fit")
        assert loaded.model == fit.model == model
        ahead = fit.forecast(3, **transitions(correlations, 400, 403))
        longer = loaded.append(LATER, **transitions(correlations, 400, 403))
        assert longer.covariance[-3] == pytest.approx(ahead.covariance[0], rel=1e-10)
        assert longer.resid.iloc[-3].to_numpy() == pytest.approx(LATER.iloc[0] - ahead.mean.iloc[0])
