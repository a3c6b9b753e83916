# %% [markdown]
# # Negative spillovers
#
# A variance must be positive. The easy way to ensure it is to allow no negative coefficient in
#
# $$h_t = a + A\,\varepsilon_{t-1}^2 + B\,h_{t-1},$$
#
# but then one market's volatility can never calm another's. Chapter 4 of Nakatani (2010) shows that
# this asks too much. Substituting for $h_{t-1}$ again and again gives
#
# $$h_t = (I - B)^{-1}a + \sum_{k \ge 1} \Psi_k\,\varepsilon_{t-k}^2, \qquad \Psi_k = B^{k-1}A,$$
#
# and all that matters is that this intercept is positive and no $\Psi_k$ has a negative entry.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import ccgarch_py as cc

# %% [markdown]
# ## Checking the conditions
#
# These are the thesis' estimates for two Japanese stocks (Table 4.1), in which $B_{21}$ is
# negative, and the same with $B_{21}$ a little lower.

# %%
a, A = [0.1288, 0.0541], np.array([[0.1018, 0.0350], [0.0341, 0.0394]])
B, lower = (np.array([[0.8093, 0.0353], [b21, 0.9627]]) for b21 in (-0.0467, -0.07))
print(cc.positivity(a, A, B))
print(cc.positivity(a, A, lower))

# %%
figure, panel = plt.subplots(figsize=(7, 3), layout="constrained")
lags = np.arange(1, 61)
for matrix in B, lower:
    weights = [(np.linalg.matrix_power(matrix, k - 1) @ A)[1, 0] for k in lags]
    panel.plot(lags, weights, label=f"$B_{{21}} = {matrix[1, 0]}$")
panel.axhline(0, color="grey", linewidth=0.8)
panel.set(xlabel="lag $k$", ylabel=r"entry (2, 1) of $\Psi_k$")
legend = panel.legend()

# %% [markdown]
# A shock to the first stock raises the second one's variance at once, through $A_{21}$, and the
# negative $B_{21}$ then takes the rise back. That is allowed, as long as it never takes back more
# than was given. The lower value does so from lag 9 on, and a large enough shock would then make a
# variance negative.
#
# ## Estimating under them

# %%
warnings.simplefilter("ignore", cc.BoundaryWarning)
eps = cc.eccc_sim(6000, a, A, B, [[1, 0.61], [0.61, 1]], seed=4).eps
usual = cc.eccc_estimation(dvar=eps, model="extended")
signed = cc.eccc_estimation(dvar=eps, model="extended", negative_spillover=True)
for name, fit in ("B >= 0", usual), ("signed", signed):
    print(f"{name}: log-likelihood {fit.loglik:.2f}, B21 {fit.params['B21']:.4f}")
    print(fit.para_mat.A.round(4))
print(f"standard error of the signed B21: {signed.bse['B21']:.4f}")

# %% [markdown]
# Forced to be non-negative, $B_{21}$ sticks at zero, and $A_{21}$ shrinks to make up for it: the
# fit misses a spillover that is real but short-lived. The signed fit finds both, with a higher
# likelihood. It can never have a lower one, since it starts from the other.
#
# ## Exercises
#
# 1. Find by bisection the lowest $B_{21}$ that `cc.positivity` accepts for these $a$ and $A$.
# 2. Set $A_{21} = 0$. Which negative values of $B_{21}$ are allowed now, and why?
