# %% [markdown]
# # Which spillover test when
#
# Many tests are called tests of volatility spillover, and they do not ask the same question. For
# most studies the answer is `spillover_test` for one direction that you named beforehand, and
# `spillover_network` to search among all of them. This lesson shows those two first, and then what
# the others add.
#
# We use data whose truth we know: oil's shocks raise gold's variance on the next day, gold does
# nothing to oil, and the two are correlated and fat-tailed.

# %%
import warnings

import numpy as np
import pandas as pd

import ccgarch_py as cc

warnings.simplefilter("ignore", cc.BoundaryWarning)
R = [[1, 0.5], [0.5, 1]]


def sample(spillover: float, seed: int) -> pd.DataFrame:
    A, B = [[0.1, 0], [spillover, 0.1]], 0.7 * np.eye(2)
    eps = cc.eccc_sim(3000, [0.1, 0.1], A, B, R, d_f=10, seed=seed).eps
    return pd.DataFrame(eps, columns=["oil", "gold"])


y = sample(0.15, seed=1)

# %% [markdown]
# ## Does oil move gold?
#
# Fit a model, and test the direction. The fit need not contain the link.

# %%
fit = cc.dcc_estimation(dvar=y)
print(fit.spillover_test("oil", "gold"))
print(fit.spillover_test("gold", "oil"))

# %% [markdown]
# Do not read the answer from the z statistic of $A_{21}$ in an extended fit. A spillover cannot be
# negative there, so zero lies on the parameter's bound, and the z test misses most weak links.
#
# ## Who moves whom?
#
# With more series, a test of each pair by itself blames bystanders. Here oil moves gold as before.
# Gas moves nothing, but it is highly correlated with oil.

# %%
A, R3 = [[0.1, 0, 0], [0, 0.1, 0], [0.15, 0, 0.1]], [[1, 0.9, 0.5], [0.9, 1, 0.5], [0.5, 0.5, 1]]
three = cc.eccc_sim(3000, [0.1] * 3, A, 0.7 * np.eye(3), R3, d_f=10, seed=1).eps
three = pd.DataFrame(three, columns=["oil", "gas", "gold"])
alone, together = cc.spillover_table(three, "hong"), cc.spillover_network(three).tests
print(pd.DataFrame({"each pair": alone["p-value"], "network": together["p-value"]}).round(3))

# %% [markdown]
# These are p-values. Tested by itself, gas seems to move gold. The network judges each link given
# the receiver's other sources, and clears it. [Another lesson](network.md) takes this further.
#
# ## Is there any spillover?
#
# The LM tests look at the whole system, against one-day spillovers of the GARCH kind.

# %%
pvalues = {**cc.nt_test(y, joint=True)["p-value"], "HH": cc.hh_test(y)["p-Value"]}
print(pd.Series(pvalues | {"LM_ECCC": cc.lm_eccc_test(y).pvalue}).map("{:.1e}".format))

# %% [markdown]
# All reject. On real returns, believe "jointNT": unless you pass `bootstrap=`, LM_ECCC rejects
# too often under fat tails, and the others under high correlations.
#
# ## The pairwise tests of the literature
#
# These look further back than one day, or assume less about the model.

# %%
methods = {"nt": {"robust": True}, "cheung-ng": {}, "hong": {}, "fdar": {"p": 5, "q": 1}}
tables = {name: cc.spillover_table(y, name, **x)["p-value"] for name, x in methods.items()}
print(pd.DataFrame(tables).round(3))

# %% [markdown]
# Each finds oil's effect on gold, and none invents the reverse. They differ in what they assume. NT
# looks one day back. Cheung and Ng's test weighs the last five days alike. Hong's weighs recent
# days more, and so loses little from a long window. The FDAR needs no model of the source, but its
# own variance has only p lags of memory, so give it enough.
#
# ## Pitfall: the same day
#
# Here there is no spillover at all, only correlation.

# %%
calm = sample(0, seed=2)
test = cc.hong_test(calm["gold"], calm["oil"], direction="both")
print(test)
figure = test.plot()

# %% [markdown]
# The two-way test rejects overwhelmingly, and all of it is lag 0. Correlated returns have
# correlated squares, and that is no spillover.
#
# ## Pitfall: causality in mean
#
# If oil's return moves gold's *mean* and the model leaves that out, oil's shock sits in gold's
# residual, and so does its square.

# %%
led = calm["gold"] + 0.6 * calm["oil"].shift(fill_value=0)
for lags in 0, 1:
    print(f"mean_lags={lags}: p = {cc.hong_test(led, calm['oil'], mean_lags=lags).pvalue:.3f}")

# %% [markdown]
# The default of one lag removes it. The LM tests model no mean, so give them the `resid` of a fit
# with `mean="var"`.
#
# ## A different question: one volatility or two?
#
# The co-movement test has the opposite null, that the two series share a single volatility.

# %%
for lam in 0, 0.2:
    print(cc.comovement_test(cc.sv_sim(1000, 0.9, 0.4, lam=lam, r=0.5, seed=3).y))

# %% [markdown]
# It does not reject the first pair, but does the second, whose second series has shocks of its own.
#
# ## In short
#
# | You want to know | Use |
# | --- | --- |
# | whether one named series moves another | `fit.spillover_test(source, target)` |
# | who spills into whom, among several series | `spillover_network` |
# | how much spills over | `fit.connectedness()`, or `connectedness` |
# | whether to fit an extended model | `nt_test(joint=True)` |
# | at which lag | `cheung_ng_test(...).correlations` |
# | whether a spillover is spread over many lags | `hong_test` |
# | whether y matters to x's mean or variance, with no model for y | `fdar_test` |
# | whether one factor drives both volatilities | `comovement_test` |
#
# ## Exercises
#
# 1. Delay the spillover by four days (pass `A` as a list of four matrices). Which tests still see
#    it?
# 2. Run `cc.fdar_test(calm["gold"], calm["oil"], 1, 1)` on many samples with `cc.monte_carlo`. Why
#    does it reject too often, and what does a larger `p` do?
