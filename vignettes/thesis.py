# %% [markdown]
# # Building a DCC-GARCH model, step by step
#
# Chapter 5 of Nakatani (2010) walks through R's ccgarch: simulate a model, look at the data, test
# for spillovers, fit, and draw. This is the same walk in Python, with the R call beside each step.
#
# A conditional-correlation model splits the covariance matrix of returns in two. Each series has a
# variance that follows its own recent past,
#
# $$h_t = a + A\,\varepsilon_{t-1}^2 + B\,h_{t-1},$$
#
# and the standardised returns $z_t = \varepsilon_t/\sqrt{h_t}$ have correlations that follow
# theirs,
#
# $$Q_t = (1-\alpha-\beta)\,\bar Q + \alpha\,z_{t-1}z_{t-1}' + \beta\,Q_{t-1}.$$
#
# Scaled to a unit diagonal, $Q_t$ is the correlation matrix. If $A$ and $B$ are diagonal this is
# Engle's DCC. If they are full it is the *extended* DCC, and volatility spills between the series.

# %%
import os
import warnings

import numpy as np
import pandas as pd

import ccgarch_py as cc
from ccgarch_py import compat

REPLICATIONS = int(os.environ.get("REPLICATIONS", 1000))

# %% [markdown]
# ## 1. Simulate
#
# ```r
# sim <- dcc.sim(1000, a, A, B, R, c(0.01, 0.98), model = "diagonal")
# ```

# %%
a, A, B = [0.003, 0.005, 0.001], np.diag([0.2, 0.3, 0.15]), np.diag([0.75, 0.6, 0.8])
R = [[1, 0.4, 0.3], [0.4, 1, 0.12], [0.3, 0.12, 1]]
sim = cc.dcc_sim(1000, a, A, B, R, [0.01, 0.98], seed=1)
print("persistence:", round(cc.stationarity(A, B), 3))
print(cc.rob_kr(sim.eps).round(2))

# %% [markdown]
# The innovations are normal, yet the returns have excess kurtosis: a changing variance is enough to
# make fat tails. The persistence is below 1, so the variances have a long-run level.
#
# ## 2. Describe
#
# The thesis goes on with three Japanese stocks. We take four European indices, which come with the
# package, as demeaned percentage returns.
#
# ```r
# rob.sk(eps); rob.kr(eps); jb.test(eps); ljung.box.test(eps[, 1]^2)
# ```

# %%
eps = cc.log_returns(cc.datasets.eu_stock_markets())
moments = pd.concat({"skewness": cc.rob_sk(eps), "kurtosis": cc.rob_kr(eps), "JB": cc.jb_test(eps)})
print(moments.set_axis(eps.columns, axis=1).round(2))
print(cc.ljung_box_test(eps["DAX"] ** 2).head(2).round(3))

# %% [markdown]
# The ordinary moments are far from normal, and the robust ones, which use quantiles, much less so:
# a few extreme days account for most of the gap. The squares are autocorrelated, which is what a
# GARCH model is for.
#
# ## 3. Test for spillovers
#
# The extended model of four series has 24 more parameters, so ask first whether they are needed.
# These tests need only a GARCH(1,1) for each series.
#
# ```r
# nt.test(eps); hh.test(eps)
# ```

# %%
print(cc.nt_test(eps, joint=True).round(3))
print(cc.hh_test(eps).round(3).to_dict())

# %% [markdown]
# The evidence is weak. The robust NT test rejects at 5%, but it adds up statistics that are
# correlated when the markets are. The joint test allows for that, and does not reject.
#
# ## 4. Fit
#
# ```r
# fit <- dcc.estimation(inia, iniA, iniB, ini.dcc, dvar = eps, model = "diagonal")
# fit$out
# ```
#
# Here no starting values are needed.

# %%
fit = cc.dcc_estimation(dvar=eps)
print(fit.out.T.round(4))

# %% [markdown]
# Every $A_{ii} + B_{ii}$ is high, so turbulence fades slowly. $\alpha$ is about five standard
# errors from zero: the correlations move, and with $\alpha + \beta = 0.94$ half of a change is gone
# in about twelve days.
#
# ```r
# dcc.estimation(inia, iniA, iniB, ini.dcc, dvar = eps, model = "extended")
# ```

# %%
warnings.simplefilter("ignore", cc.BoundaryWarning)  # most spillovers are estimated at exactly 0
extended = cc.dcc_estimation(dvar=eps, model="extended")
print(len(extended.on_bound), "estimates are on a bound")
print(cc.compare_fits(fit, extended).round(1))

# %% [markdown]
# BIC prefers the diagonal model, as the joint test did.
#
# ## 5. Draw
#
# In R, one plots `fit$h` and `fit$DCC`. This is the layout of the thesis' Figure 5.1.

# %%
figure = fit.plot()

# %% [markdown]
# The correlations jump on the days when the markets move sharply together, and then decay.
#
# ## 6. Table 5.4: do starting values matter?
#
# The thesis fits 1,000 simulated samples, from the true values and from wrong ones. `compat` stops
# where R's optimiser stops, so it can repeat the experiment. The wrong start is our own choice.


# %%
def experiment(rng: np.random.Generator) -> pd.Series:
    y = cc.dcc_sim(1000, a, A, B, R, [0.01, 0.98], seed=rng).eps
    starts = {
        "true start": (a, A, B, [0.01, 0.98]),
        "wrong start": ([0.01] * 3, 0.1 * np.eye(3), 0.5 * np.eye(3), [0.05, 0.8]),
    }
    fits = {name: compat.dcc_estimation(*x, y, "diagonal", message=0) for name, x in starts.items()}
    fits["maximum"] = cc.dcc_estimation(dvar=y)
    return pd.concat({name: x.out.loc["estimates"] for name, x in fits.items()})


draws = cc.monte_carlo(experiment, REPLICATIONS, seed=54, n_jobs=-1)
print(f"All three fits finish in {draws.error.isna().sum()} of {REPLICATIONS} samples")
draws = draws.drop(columns=["warnings", "error"])
draws.columns = pd.MultiIndex.from_tuples(draws.columns)
printed = {
    "mean": "0.0033 0.0052 0.0011 0.1997 0.2996 0.1501 0.7427 0.5940 0.7927 0.0109 0.9507",
    "std": "0.0010 0.0013 0.0004 0.0340 0.0453 0.0283 0.0409 0.0530 0.0384 0.0070 0.0854",
}
for name, cells in printed.items():
    table = pd.DataFrame({x: draws[x].agg(name) for x in ("true start", "wrong start", "maximum")})
    table.insert(0, f"thesis {name}", np.array(cells.split(), dtype=float))
    print(table.round(4), end="\n\n")

# %% [markdown]
# From either start, R's rules give nearly the same means, as the thesis found. (Its column headed
# MSE is the root of the *sum* of squared errors.) The last column adds a warning. With $\alpha$ as
# small as 0.01, 1,000 dates say little about $\beta$, and the highest maximum can lie at a short
# memory. R's search stays near its start, which makes its $\beta$ look more precise than the data
# allow.
#
# ## Exercises
#
# 1. Divide `eps` by 100 and fit it with `cc` and with `compat`. Which estimates should change, and
#    which do?
# 2. Repeat section 6 with $(\alpha, \beta) = (0.05, 0.9)$. Does the start still matter?
