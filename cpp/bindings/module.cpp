// One extension module for each instruction set: CMake names it.
#include "bindings.hpp"

PYBIND11_MODULE(CCGARCH_MODULE, module) {
  ccgarch::bind_cpu(module);
  ccgarch::bind_variance(module);
  ccgarch::bind_ccc(module);
  ccgarch::bind_dcc(module);
  ccgarch::bind_coloring(module);
}
