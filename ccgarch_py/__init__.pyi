# The public names. `__init__.py` reads this file too, and finds each name by its import here.

from . import datasets
from .data.prices import log_returns
from .data.ranges import range_variance
from .descriptive import jb_test, ljung_box_test, rob_kr, rob_sk
from .diagnostics.backtesting.result import Backtest
from .diagnostics.backtesting.run import backtest
from .diagnostics.breaches import BreachTest, christoffersen_test, covar_test, kupiec_test
from .diagnostics.constancy import constancy_test
from .diagnostics.rolling import rolling
from .estimators.bekk import bekk_estimation
from .estimators.ccc import eccc_estimation
from .estimators.dcc import dcc_estimation, dcc_estimation1, dcc_estimation2, dcc_results
from .estimators.garch import garch_estimation
from .estimators.stcc import dstcc_estimation, stcc_estimation
from .exceptions import (
    AssumptionWarning,
    BoundaryWarning,
    CcgarchWarning,
    ConvergenceWarning,
    DateOrderWarning,
    DroppedRowsWarning,
    FailedJobsWarning,
    FalseLinksWarning,
    ForecastWarning,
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
from .fits.connectedness.result import Connectedness
from .fits.fit import Fit
from .fits.forecast import Forecast
from .fits.paths import Paths
from .fits.risk.stress import Stress
from .fits.simulated import SimulatedForecast
from .inference.comparison import compare_fits
from .inference.hypotheses.results import HypothesisTest
from .inference.optimization.optimum import ConstrainedOptimum, Optimum
from .inference.replications.monte_carlo import monte_carlo
from .inference.summary import Summary
from .models.bekk.fit import BekkFit, BekkMatrices
from .models.bekk.simulation import BekkSimulation, bekk_sim
from .models.ccc.derivatives import analytical_grad, analytical_Hessian, vdR
from .models.ccc.fit import CccFit
from .models.ccc.likelihood import loglik_eccc
from .models.ccc.simulation import eccc_sim
from .models.dcc.derivatives import CorrelationDerivatives, dlc, grad_dcc2, grad_dcc_full
from .models.dcc.fit import DccFit
from .models.dcc.recursion import DccPaths, dcc_est, loglik_dcc, loglik_dcc1, loglik_dcc2
from .models.dcc.simulation import DccSimulation, dcc_sim
from .models.fdar.simulation import FdarSimulation, fdar_sim
from .models.garch.fit import GarchFit
from .models.loading import load
from .models.model import Model
from .models.stages.fit import MarginFits
from .models.stcc.fit import DstccFit, StccFit
from .models.stcc.simulation import StccSimulation, dstcc_sim, stcc_sim
from .models.stcc.transition import tr_func
from .models.sv import SvSimulation, sv_sim
from .parts.variance.derivatives import d2lv, dlv, dlv_est, vec_garch_derivative
from .parts.variance.equation import ParameterMatrices, p_mat, uni_vola, vector_garch
from .parts.variance.properties.moments import Moments, implied_moments
from .parts.variance.properties.positivity import Positivity, positivity
from .parts.variance.properties.stationarity import fourth, stationarity
from .parts.variance.simulation import Simulation, uni_vola_sim
from .plotting.grids import plot_spillovers
from .reading.files import read_data
from .spillovers.comovement import ComovementTest, comovement_test
from .spillovers.cross.cheung_ng import cheung_ng_test
from .spillovers.cross.correlations import CrossCorrelationTest
from .spillovers.cross.hong import hong_test
from .spillovers.diebold_yilmaz.estimation import connectedness
from .spillovers.fdar.estimation import FdarFit, fdar_estimation
from .spillovers.fdar.score import FdarTest, fdar_test
from .spillovers.lagrange import hh_test, nt_breakdown, nt_test
from .spillovers.lm_eccc import lm_eccc_test
from .spillovers.network import Network, spillover_network
from .spillovers.pairwise import spillover_table

__version__: str

__all__ = [
    "AssumptionWarning",
    "Backtest",
    "BekkFit",
    "BekkMatrices",
    "BekkSimulation",
    "BoundaryWarning",
    "BreachTest",
    "CccFit",
    "CcgarchWarning",
    "ComovementTest",
    "Connectedness",
    "ConstrainedOptimum",
    "ConvergenceWarning",
    "CorrelationDerivatives",
    "CrossCorrelationTest",
    "DateOrderWarning",
    "DccFit",
    "DccPaths",
    "DccSimulation",
    "DroppedRowsWarning",
    "DstccFit",
    "FailedJobsWarning",
    "FalseLinksWarning",
    "FdarFit",
    "FdarSimulation",
    "FdarTest",
    "Fit",
    "Forecast",
    "ForecastWarning",
    "GarchFit",
    "HypothesisTest",
    "MarginFits",
    "Model",
    "Moments",
    "MostlyZerosWarning",
    "Network",
    "NonStationaryWarning",
    "NonzeroMeanWarning",
    "Optimum",
    "ParameterMatrices",
    "Paths",
    "Positivity",
    "PricesWarning",
    "SimulatedForecast",
    "Simulation",
    "SingularInformationWarning",
    "SingularTargetWarning",
    "SlowFitWarning",
    "SmallSampleWarning",
    "StartWarning",
    "StccFit",
    "StccSimulation",
    "Stress",
    "Summary",
    "SvSimulation",
    "UnitWarning",
    "analytical_Hessian",
    "analytical_grad",
    "backtest",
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
