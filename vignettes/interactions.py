# %% [markdown]
# # Volatility interactions
#
# Does turbulence in one market raise the next day's variance in another? In
#
# $$h_t = a + A\,\varepsilon_{t-1}^2 + B\,h_{t-1}$$
#
# it does if $A$ or $B$ has an entry off the diagonal. Chapters 2 and 3 of Nakatani (2010) test this
# without fitting the large model, and apply the test to the yen and the Swiss franc.
#
# **The data.** On the website of FRED, the database of the St. Louis Fed, search for the series
# DEXJPUS and DEXSZUS, set the range to its maximum, and download each as CSV. Put `DEXJPUS.csv` and
# `DEXSZUS.csv` in the working folder, or name theirs in `FRED_FOLDER`. Without them this page runs
# on two of the bundled indices, and the thesis' columns do not apply.

# %%
import os
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py import compat

REPLICATIONS = int(os.environ.get("REPLICATIONS", 1000))
warnings.simplefilter("ignore", cc.DroppedRowsWarning)  # holidays have no quote
warnings.simplefilter("ignore", cc.BoundaryWarning)

files = [Path(os.environ.get("FRED_FOLDER", "."), f"DEX{x}US.csv") for x in ("JP", "SZ")]
if all(file.exists() for file in files):
    prices = cc.read_data(*files, start="1975-01-02", end="2005-12-02")
    prices.columns = ["JPY", "CHF"]
else:
    print("The FRED files were not found, so these are the bundled DAX and FTSE.")
    prices = cc.datasets.eu_stock_markets()[["DAX", "FTSE"]]
eps = cc.log_returns(prices)
print(len(eps), "returns")

# %% [markdown]
# ## Tables 2.7 and 2.8: returns and residuals


# %%
def shape(x: pd.DataFrame, printed: list[list[float]]) -> pd.DataFrame:
    rows = ["skewness", "robust skewness", "kurtosis", "robust kurtosis"]
    ours = pd.DataFrame(np.vstack([cc.rob_sk(x), cc.rob_kr(x)]), rows, x.columns)
    thesis = pd.DataFrame(printed, rows, ["JPY", "CHF"])
    return pd.concat({"here": ours, "thesis": thesis}, axis=1).round(3)


ccc = cc.eccc_estimation(dvar=eps)
print(shape(eps, [[-0.488, -0.016], [0.010, -0.011], [4.349, 2.843], [0.318, 0.224]]))
print(shape(ccc.std_resid, [[-0.472, -0.142], [-0.017, -0.015], [3.049, 1.487], [0.222, 0.134]]))

# %% [markdown]
# Dividing by the conditional standard deviation removes some of the kurtosis, but not all. So the
# normal likelihood is only a working one, and standard errors must be robust.
#
# ## Table 2.9: the fits

# %%
table = ccc.out.T
table["thesis"] = [0.0022, 0.0079, 0.0522, 0.0580, 0.9450, 0.9278, 0.5413]
table["its std.err"] = [0.0002, 0.0018, 0.0018, 0.0008, 0.0032, 0.0042, 0.0064]
print(table.drop(columns="Inv. Hessian").round(4))
print(f"log-likelihood {ccc.loglik:.2f}; thesis -13923.07")

# %% [markdown]
# The estimates agree. The printed standard errors are the *outer-product* ones, in another order. R
# computes them equation by equation ($a_1, A_{11}, B_{11}, a_2, \ldots$) and prints them under
# labels that run matrix by matrix ($a_1, a_2, A_{11}, \ldots$). Shuffling ours the same way gives
# the printed column, up to the small gap between the estimates:

# %%
shuffled = ccc.out.loc["Outer Prod.", ["a1", "A11", "B11", "a2", "A22", "B22", "R21"]]
print(shuffled.round(4).tolist())
a, A, B, R = ccc.para_mat.values()
print(compat.eccc_estimation(a, A, B, R, eps, "diagonal").out.loc["Outer Prod."].round(4).tolist())

# %% [markdown]
# The second line is R's own output. The thesis thus gives $A_{22}$ an error of 0.0008, where the
# robust one is more than seven times as large. Now the test, and the extended model:

# %%
print(cc.lm_eccc_test(eps), "\nthesis: 40.56\n")
with warnings.catch_warnings():  # fitted alone, the yen has A + B just above 1
    warnings.simplefilter("ignore", cc.NonStationaryWarning)
    print(cc.nt_test(eps, joint=True).round(3), end="\n\n")
eccc = cc.eccc_estimation(dvar=eps, model="extended")
table = eccc.out.T[["para.estimates", "Robust"]]
table["thesis"] = [0.0012, 0.0068, 0.0459, 0, 0.0038, 0.0592, 0.9482, 0.0080, 0, 0.9223, 0.5414]
print(table.round(4))
print(f"log-likelihood {eccc.loglik:.2f}; thesis -13904.03")

# %% [markdown]
# LM_ECCC rejects decisively, though our statistic is 1.6% above the printed one, for a reason that
# we have not found. It assumes normal innovations and constant correlations. The robust tests,
# which assume neither, reject only at about 5%. News in the franc reaches the yen ($A_{12}$), and
# the yen's variance reaches the franc ($B_{21}$), but both effects are small.
#
# Their standard errors cannot say whether they are real, because zero lies on the parameters'
# bound. `spillover_test` is valid there:

# %%
first, second = eps.columns
print(eccc.spillover_test(second, first))
print(eccc.spillover_test(first, second))

# %% [markdown]
# The franc moves the yen. The evidence for the other direction falls just short of the 5% level.
#
# ## Size and power
#
# A test should reject 5% of true nulls, and as many false ones as it can. We simulate 2,500 dates
# with a growing spillover $A_{12}$, under normal and under fat-tailed innovations.


# %%
def rejections(spillover: float, d_f: float) -> pd.Series:
    design = [0.1, 0.1], [[0.1, spillover], [0, 0.1]], 0.8 * np.eye(2), [[1, 0.8], [0.8, 1]]

    def experiment(rng: np.random.Generator) -> dict[str, float]:
        y = cc.eccc_sim(2500, *design, d_f=d_f, seed=rng).eps
        return {**cc.nt_test(y, joint=True)["p-value"], "LM_ECCC": cc.lm_eccc_test(y).pvalue}

    pvalues = cc.monte_carlo(experiment, REPLICATIONS, seed=2, n_jobs=-1).iloc[:, :-2]
    return 100 * (pvalues < 0.05).mean()


figure, axes = plt.subplots(1, 2, figsize=(9, 3.5), sharey=True, layout="constrained")
for panel, (law, d_f) in zip(axes, [("normal", np.inf), ("Student t(6)", 6)], strict=True):
    power = pd.DataFrame({x: rejections(x, d_f) for x in (0, 0.015, 0.03, 0.06)}).T
    power.plot(ax=panel, marker="o", title=law, xlabel="$A_{12}$", ylabel="percent rejected")
    panel.axhline(5, color="grey", linewidth=0.8)
    print(f"size, {law}:", power.iloc[0].round(1).to_dict())

# %% [markdown]
# Under normality LM_ECCC has the most power, because it uses the correlation between the series.
# Under fat tails it rejects far too many true nulls, so its power means little. The NT tests stay
# much nearer to 5%.
#
# ## Exercises
#
# 1. Run `cc.lm_eccc_test(eps, bootstrap=199, seed=1)`. How much of the evidence survives?
# 2. Split the sample in 1990 and use `cc.nt_breakdown` on each half. Is the direction stable?
