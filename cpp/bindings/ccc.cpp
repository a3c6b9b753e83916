#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_point(const Matrix& eps, const Terms& terms, Index size) {
  check_terms(eps, terms);
  const Index n = eps.columns(), correlations = size - std::ssize(terms);
  require(!terms.empty() && (correlations == 0 || correlations == n * (n - 1) / 2),
          "one parameter for each term, then all correlations or none");
}

}  // namespace

void bind_ccc(pybind11::module_& module) {
  define(module, "ccc_objective", [](const Matrix& eps, const Terms& terms, const Matrix& points) {
    check_point(eps, terms, points.columns());
    return ccc_objective(eps, terms, points);
  });

  define(module, "ccc_gradient", [](const Matrix& eps, const Terms& terms, const Vector& point) {
    check_point(eps, terms, std::ssize(point));
    return ccc_gradient(eps, terms, point);
  });

  define(module, "ccc_scores",
         [](const Matrix& eps, const Terms& terms, const Vector& point, const Indices& parameters) {
           check_point(eps, terms, std::ssize(point));
           check_selection(parameters, std::ssize(point));
           return ccc_scores(eps, terms, point, parameters);
         });

  define(module, "ccc_curvature",
         [](const Matrix& eps, const Terms& terms, const Vector& point, const Indices& parameters,
            bool exact) {
           check_point(eps, terms, std::ssize(point));
           check_selection(parameters, std::ssize(point));
           const Curvature kind = exact ? Curvature::hessian : Curvature::information;
           return ccc_curvature(eps, terms, point, parameters, kind);
         });

  define(module, "fit_ccc", [](const Matrix& eps, const Terms& terms, const Matrix& starts) {
    check_point(eps, terms, starts.columns());
    require(starts.rows() > 0, "a start");
    return fit_ccc(eps, terms, starts);
  });

  define(module, "ccc_covariances", [](const Matrix& eps, const Terms& terms, const Vector& point) {
    check_point(eps, terms, std::ssize(point));
    return ccc_covariances(eps, terms, point);
  });
}

}  // namespace ccgarch
