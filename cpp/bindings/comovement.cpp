#include "comovement.hpp"

#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_comovement(const Matrix& y, Index size) {
  require(y.rows() > 0 && y.columns() == 2, "two series");
  require(size == 2 || size == 5, "two or five parameters");
}

}  // namespace

void bind_comovement(pybind11::module_& module) {
  define(module, "comovement_scores", [](const Matrix& y, const Vector& point) {
    check_comovement(y, std::ssize(point));
    return comovement_scores(y, point);
  });

  define(module, "fit_comovement",
         [](const Matrix& y, const Matrix& starts, const Vector& lower, const Vector& upper) {
           check_comovement(y, starts.columns());
           check_search(starts, lower, upper);
           return fit_comovement(y, starts, lower, upper);
         });
}

}  // namespace ccgarch
