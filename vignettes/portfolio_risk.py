# %% [markdown]
# # Forecasting a portfolio's risk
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
# ## Exercises
#
# 1. Refit every 100 days instead of freezing the estimates. Do the backtests improve?
# 2. Compare the variance of `whole.portfolio_returns(whole.min_variance_weights())` on the later
#    days with that of equal weights.
