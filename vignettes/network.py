# %% [markdown]
# # From prices to a network
#
# Which markets pass their turbulence on to which others, and how much of it? This lesson goes from
# files of prices to a network of spillovers, a table for a paper, and a measure of connectedness.

# %%
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import ccgarch_py as cc

# %% [markdown]
# ## Read the prices
#
# Yahoo Finance gives one file for each asset. We write four such files from the bundled indices, so
# that the lesson runs anywhere. (The bundled days are numbered, so the dates here are made up.)
# With your own downloads, replace this cell by `folder = Path("my-downloads")`.

# %%
folder = Path(tempfile.mkdtemp())
for name, close in cc.datasets.eu_stock_markets().items():
    dates = pd.bdate_range("1991-07-01", periods=len(close), name="Date")
    pd.DataFrame({"Adj Close": close.to_numpy()}, dates).to_csv(folder / f"{name}.csv")

# %% [markdown]
# `read_data` takes each file's adjusted close, names it after the file, and keeps the dates that
# all the files have. The models want returns, so we take 100 times the change in the log price.

# %%
prices = cc.read_data(*sorted(folder.glob("*.csv")))
returns = cc.log_returns(prices)
print(returns.tail(2).round(2))

# %% [markdown]
# ## Find the links
#
# There is a link from one market to another if its squared return today raises the other's variance
# tomorrow, beyond what the other's own past and its other sources explain. Four markets have twelve
# possible links, and among twelve tests one may well reject by chance. The false discovery rate
# `fdr` limits the share of such accidents among the links that are reported.

# %%
network = cc.spillover_network(returns, fdr=0.1)
print(network.summary())
figure = network.plot()

# %% [markdown]
# One link is reported, from Frankfurt to Paris, and it is fragile. It shows in both halves of the
# sample and improves the forecasts of the second a little. But its p-value, adjusted for the twelve
# tests, is 0.067, and a robust link needs 0.05. The joint test of the [first lesson](thesis.md)
# finds no spillover in these data at all. So this is a lead to check on other dates.
#
# For a paper, save the picture and the table. The table needs LaTeX's `booktabs` package.

# %%
figure.savefig(folder / "network.pdf")
written = (folder / "network.tex").write_text(network.summary().as_latex(), encoding="utf-8")

# %% [markdown]
# ## Doubt them
#
# Markets that close at different hours record the same news on different dates, which looks like a
# link. The network warns of that, and a VAR in the mean takes it out. A volatility that all markets
# share makes each of them look like a source. The network controls for one where it finds one, and
# its summary says that here it found none. Four series are few for that question, though, so we
# also ask whether the link outlasts small changes to the data.

# %%
checks = {
    "as above": network,
    "after a VAR": cc.spillover_network(returns, mean="var"),
    "first 1,000 dates": cc.spillover_network(returns.iloc[:1000]),
    "last 1,000 dates": cc.spillover_network(returns.iloc[-1000:]),
}
strongest = network.tests["p-value"].idxmin()
print(pd.DataFrame({name: x.tests.loc[strongest] for name, x in checks.items()}).T.round(3))

# %% [markdown]
# The VAR changes little. The evidence comes mostly from the later dates, and a thousand dates are
# few for this question.
#
# ## What a shared volatility does
#
# Here is a simulation in which the truth is known. Twelve markets share a slowly moving volatility,
# and only two links exist, from A to B and from C to D.

# %%
n, rng = 12, np.random.default_rng(1)
A, eye = 0.05 * np.eye(n), np.eye(n)
A[1, 0] = A[3, 2] = 0.08
own = cc.eccc_sim(4000, [0.04] * n, A, 0.85 * eye, (1 + eye) / 2, d_f=8, seed=rng).eps
shared = np.exp(lfilter([0.1], [1, -0.98], rng.standard_normal(len(own))) / 2)
simulated = pd.DataFrame(own * shared[:, None], columns=list("ABCDEFGHIJKL"))

with warnings.catch_warnings():  # it warns that most pairs lean towards a link
    warnings.simplefilter("ignore", cc.FalseLinksWarning)
    print(cc.spillover_network(simulated, common_factor=False))
controlled = cc.spillover_network(simulated)
print(controlled.links.drop(columns=["size", "share", "Test stat", "p-value"]).round(3))
figure = controlled.plot()

# %% [markdown]
# Without the control, most of the links are echoes of the shared volatility. The default finds that
# volatility, says so, and reports just the two true links. One of them is dashed: fragile means
# that the evidence is incomplete, not that the link is false.
#
# ## How much spills over?
#
# Return to the four indices, and suppose that their link is real. Fit a DCC with just that link.
# Its variance equation is linear, so each variance splits exactly into the parts that each market's
# past shocks caused.

# %%
fit = cc.dcc_estimation(dvar=returns, spillovers=network)
print(fit.connectedness().summary())

# %% [markdown]
# In this fit, most of what past shocks add to the CAC's variance comes from the DAX. That is far
# above the network's share, because this table leaves out the constant part of the variance.
# Treat the number with care: the two indices move together, so the model hardly tells their shocks
# apart, and the link was chosen for being large.
#
# ## How connected are the markets over time?
#
# Diebold and Yilmaz ask a broader question: how much of the surprise in one market's volatility
# goes with surprises in the others, on the same day or later? They fit a VAR to log variances, here
# in moving windows of 500 days.

# %%
log_variances = np.log(cc.dcc_estimation(dvar=returns).h)
with warnings.catch_warnings():  # index.flags names one window whose VAR is explosive
    warnings.simplefilter("ignore", cc.NonStationaryWarning)
    index = cc.connectedness(log_variances, lags=1, window=500)
print(index.table.round(1))
figure = index.plot()

# %% [markdown]
# The total drops abruptly where a day of turmoil leaves the window, and jumps where one enters.
#
# Every market now seems to depend on every other. That is no contradiction, because this index
# counts shocks that arrive together, and the network counts only what follows a day later. The
# [next lesson](three_models.md) separates the two.
#
# ## Exercises
#
# 1. Raise `fdr` to 0.3. Which links join, and how many of them do you expect to be false?
# 2. Pass `bands=[5, 20]` to `cc.connectedness`. Is the connectedness a matter of days or of months?
