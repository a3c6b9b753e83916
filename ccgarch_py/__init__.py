"""Conditional-correlation GARCH and volatility spillovers: a port of R's ccgarch.

The public names are the ones listed here. The modules that they come from may change.
"""

from __future__ import annotations

from ccgarch_py import datasets
from ccgarch_py.data.prices import log_returns
from ccgarch_py.data.ranges import range_variance
from ccgarch_py.descriptive import jb_test, ljung_box_test, rob_kr, rob_sk
from ccgarch_py.diagnostics.backtests import christoffersen_test, covar_test, kupiec_test
from ccgarch_py.diagnostics.constancy import constancy_test
from ccgarch_py.diagnostics.rolling import rolling
from ccgarch_py.exceptions import (
    AssumptionWarning,
    BoundaryWarning,
    CcgarchWarning,
    ConvergenceWarning,
    DateOrderWarning,
    DroppedRowsWarning,
    FailedJobsWarning,
    FalseLinksWarning,
    MostlyZerosWarning,
    NonStationaryWarning,
    NonzeroMeanWarning,
    PricesWarning,
    SingularInformationWarning,
    SingularTargetWarning,
    SlowFitWarning,
    SmallSampleWarning,
    StartWarning,
    UnitWarning,
)
from ccgarch_py.fits.connectedness.result import Connectedness
from ccgarch_py.fits.fit import Fit, load
from ccgarch_py.fits.forecast import Forecast
from ccgarch_py.inference.comparison import compare_fits
from ccgarch_py.inference.replication import monte_carlo
from ccgarch_py.models.bekk.estimation import bekk_estimation
from ccgarch_py.models.bekk.fit import BekkFit
from ccgarch_py.models.bekk.simulation import bekk_sim
from ccgarch_py.models.ccc.derivatives import analytical_grad, analytical_Hessian, vdR
from ccgarch_py.models.ccc.estimation import CccFit, eccc_estimation, eccc_sim, loglik_eccc
from ccgarch_py.models.dcc.derivatives import dlc, grad_dcc2, grad_dcc_full
from ccgarch_py.models.dcc.estimation import (
    dcc_estimation,
    dcc_estimation1,
    dcc_estimation2,
    dcc_results,
)
from ccgarch_py.models.dcc.fit import DccFit
from ccgarch_py.models.dcc.recursion import dcc_est, loglik_dcc, loglik_dcc1, loglik_dcc2
from ccgarch_py.models.dcc.simulation import dcc_sim
from ccgarch_py.models.fdar.simulation import fdar_sim
from ccgarch_py.models.garch.estimation import garch_estimation
from ccgarch_py.models.garch.fit import GarchFit
from ccgarch_py.models.stcc.estimation import StccFit, dstcc_estimation, stcc_estimation
from ccgarch_py.models.stcc.simulation import dstcc_sim, stcc_sim
from ccgarch_py.models.stcc.transition import tr_func
from ccgarch_py.models.sv import sv_sim
from ccgarch_py.parts.variance.derivatives import d2lv, dlv, dlv_est, vec_garch_derivative
from ccgarch_py.parts.variance.equation import p_mat, uni_vola, vector_garch
from ccgarch_py.parts.variance.moments import implied_moments
from ccgarch_py.parts.variance.positivity import positivity
from ccgarch_py.parts.variance.simulation import uni_vola_sim
from ccgarch_py.parts.variance.stationarity import fourth, stationarity
from ccgarch_py.plotting.grids import plot_spillovers
from ccgarch_py.reading.files import read_data
from ccgarch_py.spillovers.comovement import comovement_test
from ccgarch_py.spillovers.cross.cheung_ng import cheung_ng_test
from ccgarch_py.spillovers.cross.hong import hong_test
from ccgarch_py.spillovers.diebold_yilmaz.estimation import connectedness
from ccgarch_py.spillovers.fdar.estimation import FdarFit, fdar_estimation
from ccgarch_py.spillovers.fdar.score import fdar_test
from ccgarch_py.spillovers.lagrange import hh_test, nt_breakdown, nt_test
from ccgarch_py.spillovers.lm_eccc import lm_eccc_test
from ccgarch_py.spillovers.network import Network, spillover_network
from ccgarch_py.spillovers.pairwise import spillover_table

__version__ = "0.1.0"

__all__ = [
    "AssumptionWarning",
    "BekkFit",
    "BoundaryWarning",
    "CccFit",
    "CcgarchWarning",
    "Connectedness",
    "ConvergenceWarning",
    "DateOrderWarning",
    "DccFit",
    "DroppedRowsWarning",
    "FailedJobsWarning",
    "FalseLinksWarning",
    "FdarFit",
    "Fit",
    "Forecast",
    "GarchFit",
    "MostlyZerosWarning",
    "Network",
    "NonStationaryWarning",
    "NonzeroMeanWarning",
    "PricesWarning",
    "SingularInformationWarning",
    "SingularTargetWarning",
    "SlowFitWarning",
    "SmallSampleWarning",
    "StartWarning",
    "StccFit",
    "UnitWarning",
    "analytical_Hessian",
    "analytical_grad",
    "bekk_estimation",
    "bekk_sim",
    "cheung_ng_test",
    "christoffersen_test",
    "comovement_test",
    "compare_fits",
    "connectedness",
    "constancy_test",
    "covar_test",
    "d2lv",
    "datasets",
    "dcc_est",
    "dcc_estimation",
    "dcc_estimation1",
    "dcc_estimation2",
    "dcc_results",
    "dcc_sim",
    "dlc",
    "dlv",
    "dlv_est",
    "dstcc_estimation",
    "dstcc_sim",
    "eccc_estimation",
    "eccc_sim",
    "fdar_estimation",
    "fdar_sim",
    "fdar_test",
    "fourth",
    "garch_estimation",
    "grad_dcc2",
    "grad_dcc_full",
    "hh_test",
    "hong_test",
    "implied_moments",
    "jb_test",
    "kupiec_test",
    "ljung_box_test",
    "lm_eccc_test",
    "load",
    "log_returns",
    "loglik_dcc",
    "loglik_dcc1",
    "loglik_dcc2",
    "loglik_eccc",
    "monte_carlo",
    "nt_breakdown",
    "nt_test",
    "p_mat",
    "plot_spillovers",
    "positivity",
    "range_variance",
    "read_data",
    "rob_kr",
    "rob_sk",
    "rolling",
    "spillover_network",
    "spillover_table",
    "stationarity",
    "stcc_estimation",
    "stcc_sim",
    "sv_sim",
    "tr_func",
    "uni_vola",
    "uni_vola_sim",
    "vdR",
    "vec_garch_derivative",
    "vector_garch",
]
