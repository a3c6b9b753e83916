#include "bindings.hpp"

namespace ccgarch {

void bind_covariance(pybind11::module_& module) {
  define(module, "covariances", [](const Matrix& scores, const Matrix& information) {
    check_sample(scores);
    require(has_shape(information, scores.columns(), scores.columns()),
            "information for each score");
    return covariances(scores, information);
  });
}

}  // namespace ccgarch
