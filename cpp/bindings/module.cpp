#include "bindings.hpp"

namespace {

void bind_all(pybind11::module_& module) {
  ccgarch::bind_cpu(module);
  ccgarch::bind_interrupts(module);
  ccgarch::bind_covariance(module);
  ccgarch::bind_variance(module);
  ccgarch::bind_positivity(module);
  ccgarch::bind_ccc(module);
  ccgarch::bind_dcc(module);
  ccgarch::bind_spillovers(module);
  ccgarch::bind_stcc(module);
  ccgarch::bind_bekk(module);
  ccgarch::bind_continuation(module);
  ccgarch::bind_univariate(module);
  ccgarch::bind_comovement(module);
}

}  // namespace

// This file is linked with each build of the core, and Python calls the entry named like the file.
PYBIND11_MODULE(baseline, module) { bind_all(module); }
PYBIND11_MODULE(avx2, module) { bind_all(module); }
PYBIND11_MODULE(avx512, module) { bind_all(module); }
