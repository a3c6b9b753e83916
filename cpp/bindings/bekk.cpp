#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_bekk(const BekkData& data, Index size) {
  check_sample(data.eps);
  require(data.form_number >= 0 && data.form() <= BekkForm::full, "a known form");
  require(size == data.size(), "the parameters of that form");
}

}  // namespace

void bind_bekk(pybind11::module_& module) {
  define(module, "bekk_objective", [](const BekkData& data, const Vector& point) {
    check_bekk(data, std::ssize(point));
    return bekk_objective(data, point);
  });

  define(module, "bekk_derivatives", [](const BekkData& data, const Vector& point) {
    check_bekk(data, std::ssize(point));
    return bekk_derivatives(data, point);
  });

  define(module, "fit_bekk",
         [](const BekkData& data, const Matrix& starts, const Indices& zeros, double tolerance) {
           check_bekk(data, starts.columns());
           require(tolerance > 0, "a positive tolerance");
           for (Index p : zeros) require(p >= 0 && p < starts.columns(), "existing parameters");
           return fit_bekk(data, starts, zeros, tolerance);
         });

  define(module, "continue_bekk",
         [](const Matrix& rows, int input, const BekkRecursion& rule, Index length,
            const Indices& series) {
           check_sample(rows);
           const Index n = rows.columns();
           for (const Matrix* x : {&rule.intercept, &rule.A, &rule.B, &rule.G, &rule.H}) {
             require(has_shape(*x, n, n), "a recursion for N series");
           }
           require(input >= 0 && input <= static_cast<int>(BekkInput::nothing), "a known input");
           require(length > 0, "paths of positive length");
           for (Index i : series) require(i >= 0 && i < n, "existing series");
           return continue_bekk(rows, static_cast<BekkInput>(input), rule, length, series);
         });
}

}  // namespace ccgarch
