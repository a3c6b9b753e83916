# %% [markdown]
# # Smooth transitions
#
# A DCC says that correlations move, but not why. A smooth-transition model names the cause: an
# observed variable $s_t$ moves them between two states,
#
# $$P_t = (1 - G_t)\,R_1 + G_t\,R_2, \qquad G_t = \frac{1}{1 + e^{-\gamma (s_t - c)}}.$$
#
# $c$ is where the change is half done, and $\gamma$ how sharp it is.

# %%
import warnings

import numpy as np

import ccgarch_py as cc

warnings.simplefilter("ignore", cc.BoundaryWarning)  # the summary repeats it
eps = cc.log_returns(cc.datasets.eu_stock_markets())[["DAX", "CAC", "FTSE"]]

# %% [markdown]
# ## Test first
#
# If correlations are constant, $\gamma$ and $c$ mean nothing and cannot be estimated. So test each
# candidate variable before fitting. We try time, and the size of the last week's moves. The
# variable must be known the day before, hence the shift.

# %%
turbulence = eps.abs().mean(axis=1).rolling(5).mean().shift().dropna()
eps = eps.loc[turbulence.index]
for name, s in ("time", "time"), ("turbulence", turbulence):
    print(f"{name}: p = {cc.constancy_test(eps, 'stcc', s).pvalue:.2g}")

# %% [markdown]
# ## One transition

# %%
fit = cc.stcc_estimation(eps, "time")
print(fit.out.iloc[:, 9:].T.round(3))
print("on a bound:", fit.on_bound)
figure = fit.plot()

# %% [markdown]
# Time matters, and turbulence alone does not seem to. All three correlations rose about a third of
# the way through the sample, in early 1994. $\gamma$ has run to its bound, so the data show a break
# rather than a gradual change; $\gamma$ then has no standard error, and the others are conditional
# on it.
#
# ## Two transitions
#
# With two variables there are four states, one for each corner.

# %%
double = cc.dstcc_estimation(eps, turbulence, "time")
corners = [[double.R1, double.R2], [double.R3, double.R4]]
print("DAX and FTSE; early and late in rows, calm and turbulent in columns")
print(np.array(corners)[:, :, 0, 2].round(2))
figure = double.plot("transition")

# %%
others = cc.eccc_estimation(dvar=eps), cc.dcc_estimation(dvar=eps)
print(cc.compare_fits(*others, fit, double).round(1))

# %% [markdown]
# In this sample it is time that raises the correlation, whether the market is calm or turbulent. A
# single break gets almost all of the DCC's gain over constant correlations, but with more
# parameters, so AIC and BIC still prefer the DCC. The second transition does not pay for its eight.
#
# ## Exercises
#
# 1. Use the last day's mean return as the variable. Are correlations higher after falls?
# 2. Simulate with `cc.stcc_sim` at $\gamma$ = 2, 20 and 200, and fit each. What happens to the
#    standard errors of $\gamma$ and of $c$?
