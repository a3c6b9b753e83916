# %% [markdown]
# # A portfolio's risk: margins, copulas and CoVaR
#
# A risk model is judged on days that it has not seen. We fit three models to the first 1,000 days
# of four European indices, freeze them, and follow an equally weighted portfolio through the rest.

# %%
import warnings

import matplotlib.pyplot as plt
import pandas as pd

import ccgarch_py as cc

warnings.simplefilter("ignore", cc.BoundaryWarning)
returns = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
past, later = returns.iloc[:1000], returns.iloc[1000:]
shared = {"dvar": past, "mean": "constant"}
fits = {
    "CCC": cc.eccc_estimation(**shared),
    "DCC": cc.dcc_estimation(**shared),
    "aDCC-GJR-t": cc.dcc_estimation(**shared, dynamics="adcc", leverage=True, dist="t"),
}
print(cc.compare_fits(fits).round(1))

# %% [markdown]
# In the sample, fat tails and asymmetry win by a wide margin.
#
# ## Backtest
#
# `append` filters on through new returns with the estimates frozen, so each day's value at risk
# uses only earlier days. A 1% VaR should be exceeded on 1% of them, and not in clusters.

# %%
rows = {}
figure, panel = plt.subplots(figsize=(9, 3.5), layout="constrained")
for name, fit in fits.items():
    whole = fit.append(later)
    realised = whole.portfolio_returns().loc[later.index]
    var = whole.value_at_risk(alpha=0.01).loc[later.index]
    kupiec, both = cc.kupiec_test(realised, var, 0.01), cc.christoffersen_test(realised, var, 0.01)
    rows[name] = kupiec.violations, kupiec.expected, kupiec.pvalue, both.pvalue
    panel.plot(-var, linewidth=0.8, label=name)
panel.plot(realised, ".", color="black", markersize=2)
panel.set(xlabel="day", ylabel="return, and minus the 1% VaR")
panel.legend()
print(pd.DataFrame(rows, ["violations", "expected", "Kupiec p", "Christoffersen p"]).T.round(3))

# %% [markdown]
# The normal models are exceeded more than twice as often as they should be, and both tests reject
# them. Dynamic correlations alone do not help. With fat tails and leverage there are still too many
# violations, but no more than chance could explain.
#
# ## The next ten days
#
# Tomorrow's risk has a closed form. The loss over ten days has none, so we simulate it.

# %%
fit = cc.dcc_estimation(dvar=returns, mean="constant", dynamics="adcc", leverage=True, dist="t")
ahead = fit.forecast(10, "simulation", paths=20000, seed=1)
risk = pd.DataFrame(
    {
        "VaR": ahead.value_at_risk(alpha=0.01, cumulative=True),
        "shortfall": ahead.expected_shortfall(alpha=0.01, cumulative=True),
    }
)
risk["root-of-time rule"] = risk.loc[1, "VaR"] * risk.index**0.5
print(risk.loc[[1, 5, 10]].round(2))
figure = ahead.plot(["DAX", "FTSE"])

# %% [markdown]
# The sample ends in turbulence, and the model expects it to fade. So the ten-day VaR is lower than
# the root-of-time rule says; after a calm spell it would be higher.
#
# ## Holding less risk

# %%
tomorrow = fit.forecast(1)
weights = tomorrow.min_variance_weights(long_only=True)
print(weights.round(2))
print(f"VaR: {tomorrow.value_at_risk(None, 0.01)[1]:.2f} with equal weights,", end=" ")
print(f"{tomorrow.value_at_risk(weights, 0.01)[1]:.2f} with these")
print(f"to hedge 1 of DAX, sell {tomorrow.hedge_ratio('DAX', 'CAC')[1]:.2f} of CAC")

# %% [markdown]
# ## A model for each margin
#
# So far every index has had the same equation and the same tails. A *margin* is the model of one
# series by itself, and each can be chosen on its merits. These are the BICs of six candidates, less
# the best one's.

# %%
candidates = {
    f"{variance}, {dist}": {"variance": variance, "dist": dist}
    for variance in ("garch", "gjr", "egarch")
    for dist in ("t", "skew-t")
}
bic = pd.DataFrame(
    {
        name: {label: cc.garch_estimation(x, **spec).bic for label, spec in candidates.items()}
        for name, x in returns.items()
    }
)
print((bic - bic.min()).round(1))

# %% [markdown]
# Every index prefers an equation in which falls raise the variance more than rises do. Only the SMI
# gains from a skewed law, and barely.
#
# ## Joining them by a copula
#
# A copula joins the margins and leaves each its own law. Under the Gaussian copula, the most
# extreme days of two markets are nearly independent. Under the Student copula they come together.

# %%
margins = {name: candidates[label] for name, label in bic.idxmin().items()}
copulas = {
    name: cc.dcc_estimation(dvar=returns, margins=margins, copula=True, dist=dist)
    for name, dist in (("Gaussian copula", "normal"), ("Student copula", "t"))
}
print(cc.compare_fits(copulas).round(1))

# %% [markdown]
# ## When another market is in distress
#
# The Student copula fits far better. With either we can ask about contagion. The *CoVaR* of the
# CAC is its VaR on a day when the DAX loses at least its own VaR. ΔCoVaR is how much that exceeds
# the same figure for a day when the DAX is merely below its median. The marginal expected shortfall
# (MES) is the CAC's mean loss on the DAX's bad days. Here they are for tomorrow, at 5%.

# %%
rows = {}
for name, model in copulas.items():
    day = model.forecast(1)
    rows[name] = {
        "VaR": day.value_at_risk({"CAC": 1})[1],
        "CoVaR": day.covar("CAC", given="DAX")[1],
        "ΔCoVaR": day.delta_covar("CAC", given="DAX")[1],
        "MES": day.marginal_expected_shortfall("CAC", given="DAX")[1],
    }
print(pd.DataFrame(rows).T.round(2))

student = copulas["Student copula"]
print(cc.covar_test(student, "CAC", given="DAX"))
distress = returns["DAX"] <= -student.value_at_risk({"DAX": 1})
figure, panel = plt.subplots(figsize=(9, 3.5), layout="constrained")
panel.plot(-student.value_at_risk({"CAC": 1}), linewidth=0.8, label="minus the VaR")
panel.plot(-student.covar("CAC", given="DAX"), linewidth=0.8, label="minus the CoVaR")
panel.plot(returns["CAC"][distress], "k.", label="return on the DAX's bad days")
panel.set(xlabel="day", ylabel="CAC, percent")
legend = figure.legend(loc="outside upper center", ncols=3, frameon=False)

# %% [markdown]
# Distress in Frankfurt doubles the VaR in Paris. The two copulas differ little at this level,
# because the correlation is high enough to do most of the work. The dots are the CAC's returns on
# the DAX's bad days. Many of them break the ordinary VaR, and about 5% break the CoVaR, as they
# should. These are the days on which the model was fitted, so the test is a lenient one.
#
# ## An honest backtest
#
# We chose those margins with all the days in view, and the first backtest never refitted.
# `backtest` refits every model on a moving window, beside RiskMetrics, which estimates nothing. It
# runs once with each model's own law, and once with the tail of its residuals in the window, which
# is called filtered historical simulation.

# %%
models = {
    "RiskMetrics": "ewma",
    "DCC": cc.Model(),
    "GJR-DCC-t": cc.Model(leverage=True, dist="t", likelihood="composite"),
    "Student copula": cc.Model(margins=candidates["gjr, skew-t"], copula=True, dist="t"),
}
shown = ["breaches", "expected", "Kupiec p-value", "ES p-value"]
tests = {
    kind: cc.backtest(returns, models, 1000, 125, innovations=kind).tail_tests()[shown]
    for kind in ("model", "empirical")
}
print(pd.concat(tests).round(3))

# %% [markdown]
# With their own laws, all four are breached too often, and the model that passed above now fails:
# with nine breaches expected, two or three more decide a test. The residuals' own tails mend all
# four, and then the simplest model is as good as any. In these years the shape of the tail mattered
# more than the dynamics. The [manual](../docs/portfolios.md) has the same test on longer samples.
#
# ## Exercises
#
# 1. Give `backtest` a window of 500 days, or `expanding=True`. Do the verdicts hold?
# 2. Compare the variance of `whole.portfolio_returns(whole.min_variance_weights())` on the later
#    days with that of equal weights.
# 3. Fit the Student copula to `past`, append `later`, and run `cc.covar_test` with `appended=True`.
#    How many violations are expected, and what can a test learn from so few?
