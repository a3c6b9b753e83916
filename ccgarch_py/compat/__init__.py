"""R's ccgarch 0.2.3, number for number: its signatures, optimisers, random streams and defects.

Use it to check a migrated script, and `ccgarch_py` for results to publish. The defects D1 to D11
are listed in docs/migrating-from-r.md, and `compare` shows what they do to one fit.
"""

from __future__ import annotations

from ccgarch_py import (
    analytical_grad,
    d2lv,
    dcc_est,
    dlv,
    dlv_est,
    grad_dcc2,
    jb_test,
    ljung_box_test,
    loglik_dcc1,
    loglik_dcc2,
    p_mat,
    rob_kr,
    rob_sk,
    stationarity,
    tr_func,
    uni_vola,
    vdR,
    vec_garch_derivative,
    vector_garch,
)
from ccgarch_py.compat.comparison import compare
from ccgarch_py.compat.dcc import (
    DccEstimation,
    dcc_estimation,
    dcc_estimation1,
    dcc_estimation2,
    dcc_results,
)
from ccgarch_py.compat.dcc_derivatives import dlc
from ccgarch_py.compat.eccc import EcccEstimation, eccc_estimation
from ccgarch_py.compat.eccc_derivatives import analytical_Hessian
from ccgarch_py.compat.formulas import (
    fourth,
    grad_dcc_full,
    loglik_dcc,
    loglik_eccc,
)
from ccgarch_py.compat.simulation import dcc_sim, eccc_sim, stcc_sim, uni_vola_sim
from ccgarch_py.compat.spillovers import hh_test, nt_test
from ccgarch_py.compat.streams import rnorm, rt, runif, set_seed

__all__ = [
    "DccEstimation",
    "EcccEstimation",
    "analytical_Hessian",
    "analytical_grad",
    "compare",
    "d2lv",
    "dcc_est",
    "dcc_estimation",
    "dcc_estimation1",
    "dcc_estimation2",
    "dcc_results",
    "dcc_sim",
    "dlc",
    "dlv",
    "dlv_est",
    "eccc_estimation",
    "eccc_sim",
    "fourth",
    "grad_dcc2",
    "grad_dcc_full",
    "hh_test",
    "jb_test",
    "ljung_box_test",
    "loglik_dcc",
    "loglik_dcc1",
    "loglik_dcc2",
    "loglik_eccc",
    "nt_test",
    "p_mat",
    "rnorm",
    "rob_kr",
    "rob_sk",
    "rt",
    "runif",
    "set_seed",
    "stationarity",
    "stcc_sim",
    "tr_func",
    "uni_vola",
    "uni_vola_sim",
    "vdR",
    "vec_garch_derivative",
    "vector_garch",
]
