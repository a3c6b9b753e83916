# %% [markdown]
# # One question, three models
#
# Does oil move stocks? Papers answer with an extended CCC, a BEKK, or Diebold and Yilmaz's table,
# and the answers often disagree. To see why, we give all three the same data, whose truth we know.
#
# - In the **extended CCC**, series $j$ moves series $i$ if yesterday's $\varepsilon_j^2$ or $h_j$
#   enters today's variance $h_i$.
# - In the **BEKK**, the shocks are added before they are squared, as in
#   $(A_{ii}\varepsilon_i + A_{ij}\varepsilon_j)^2$, and $j$ moves $i$ unless $A_{ij} = B_{ij} = 0$.
# - For **Diebold and Yilmaz**, $j$ matters to $i$ if surprises in its volatility help to explain
#   those in $i$'s, on the same day or later.
#
# ## The data
#
# In one world the two markets are merely correlated. In the other, oil's shocks also raise the next
# day's variance of stocks. In neither do stocks move oil.

# %%
import os
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ccgarch_py as cc

REPLICATIONS = int(os.environ.get("REPLICATIONS", 100))
warnings.simplefilter("ignore", cc.BoundaryWarning)  # a spillover of 0 lies on its bound


def sample(spillover: float, seed: int | np.random.Generator) -> pd.DataFrame:
    A, B, R = [[0.08, 0], [spillover, 0.06]], np.diag([0.88, 0.82]), [[1, 0.6], [0.6, 1]]
    eps = cc.eccc_sim(4000, [0.05, 0.05], A, B, R, seed=seed).eps
    return pd.DataFrame(eps, columns=["oil", "stocks"])


worlds = {"correlation only": sample(0, seed=1), "oil moves stocks": sample(0.08, seed=1)}

# %% [markdown]
# ## Three answers


# %%
def answers(y: pd.DataFrame) -> dict[str, float]:
    eccc, bekk = cc.eccc_estimation(dvar=y, model="extended"), cc.bekk_estimation(y)
    table = cc.connectedness(np.log(cc.eccc_estimation(dvar=y).h), lags=1).table
    found = {}
    for source, target in ("oil", "stocks"), ("stocks", "oil"):
        found[f"ECCC p, {source} to {target}"] = eccc.spillover_test(source, target).pvalue
        found[f"BEKK p, {source} to {target}"] = bekk.spillover_test(source, target).pvalue
        found[f"DY %, {source} to {target}"] = table.loc[target, source]
    return found


print(pd.DataFrame({name: answers(y) for name, y in worlds.items()}).round(3))

# %% [markdown]
# The extended CCC, which is the true model here, finds the one link that exists. The BEKK finds it
# too, but also one from stocks to oil. Diebold and Yilmaz's table shows sizeable shares in both
# directions even where nothing spills over. One sample may be luck, so we repeat the two tests.
# These are the percentages of samples in which each rejects at the 5% level.


# %%
def rejections(spillover: float) -> pd.Series:
    draws = cc.monte_carlo(lambda rng: answers(sample(spillover, rng)), REPLICATIONS, seed=2)
    return 100 * (draws.filter(like=" p, ") < 0.05).mean()


print(pd.DataFrame({"correlation only": rejections(0), "oil moves stocks": rejections(0.08)}))

# %% [markdown]
# ## Why the BEKK differs
#
# A BEKK uses the same matrices for the variances and for the covariance, so an entry off the
# diagonal may be there only to fit the covariance. Its test is valid if the data come from a BEKK.
# These data do not, and it rejects true nulls far too often. Neither model contains the other, so
# compare their fit before you believe either one's test.

# %%
y = worlds["oil moves stocks"]
fits = {"ECCC": cc.eccc_estimation(dvar=y, model="extended"), "BEKK": cc.bekk_estimation(y)}
print(cc.compare_fits(fits).round(1))

# %% [markdown]
# ## Why Diebold and Yilmaz differ
#
# Correlated returns are large on the same days, so their volatilities jump together. The table
# counts that as connectedness. Here is its total for markets with no spillover at all.

# %%
totals = {}
for rho in 0, 0.2, 0.4, 0.6, 0.8, 0.9:
    design = [0.05, 0.05], 0.08 * np.eye(2), 0.88 * np.eye(2), [[1, rho], [rho, 1]]
    eps = cc.eccc_sim(4000, *design, seed=3).eps
    totals[rho] = cc.connectedness(np.log(cc.eccc_estimation(dvar=eps).h), lags=1).total
figure, panel = plt.subplots(figsize=(6, 3), layout="constrained")
panel.plot(list(totals), list(totals.values()), marker="o")
labels = panel.set(xlabel="correlation of the returns", ylabel="total connectedness, percent")

# %% [markdown]
# That is what a risk manager may want to know: how far do these markets get into trouble together?
# It is no evidence that one of them moves another.
#
# ## The real indices

# %%
y = cc.log_returns(cc.datasets.eu_stock_markets())[["DAX", "CAC"]]
fits = {
    "ECCC": cc.eccc_estimation(dvar=y, model="extended"),
    "EDCC": cc.dcc_estimation(dvar=y, model="extended"),
    "BEKK": cc.bekk_estimation(y),
}
table = cc.compare_fits(fits)[["loglik", "bic"]].round(1)
for source, target in ("DAX", "CAC"), ("CAC", "DAX"):
    table[f"p, {source} to {target}"] = [
        x.spillover_test(source, target).pvalue for x in fits.values()
    ]
print(table.round(3))

# %% [markdown]
# Here the three fits agree: the DAX moves the CAC, and there is no sign of the reverse. The BEKK
# fits this pair best. A link that models so different all find deserves more trust than one that
# appears in only one of them.
#
# ## Exercises
#
# 1. Turn the tables: simulate a diagonal BEKK with `cc.bekk_sim`, and test it with the extended
#    CCC. How often does that find a spillover?
# 2. Pass `method="cholesky"` to `cc.connectedness`, with the columns in each order. Who gets the
#    credit for the correlation?
