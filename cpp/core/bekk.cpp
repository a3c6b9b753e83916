#include "bekk.hpp"

#include "bekk/likelihood.hpp"
#include "numeric/parallel.hpp"
#include "numeric/quasi_newton.hpp"

namespace ccgarch {

std::pair<double, Vector> bekk_objective(const BekkData& data, const Vector& point) {
  bekk::Likelihood likelihood(data);
  const double value = likelihood.value(point);
  return {value, likelihood.gradient()};
}

std::pair<Matrix, Matrix> bekk_derivatives(const BekkData& data, const Vector& point) {
  bekk::Likelihood likelihood(data);
  likelihood.value(point);
  return likelihood.derivatives();
}

std::vector<Minimum> fit_bekk(const BekkData& data, const Matrix& starts, const Indices& zeros,
                              double tolerance) {
  std::vector<Minimum> found(starts.rows());
  // A few times as many steps as the information costs gradients.
  const Index lifetime = data.form() == BekkForm::full ? data.size() / 2 : 10;
  const auto operations = 1e3 * static_cast<double>(starts.rows() * data.eps.rows() * data.size());
  parallel_for(starts.rows(), operations, [&](Index row) {
    bekk::Likelihood likelihood(data);
    QuasiNewton objective(likelihood, lifetime, tolerance);
    Box box = likelihood.bounds();
    for (Index p : zeros) box.lower[p] = box.upper[p] = 0;
    found[row] = minimize(objective, Matrix(1, starts.columns(), starts[row]), box);
  });
  return found;
}

}  // namespace ccgarch
