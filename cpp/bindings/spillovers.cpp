#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_link_model(const LinkModel& model) {
  check_sample(model.eps);
  require(model.eps.columns() > 1, "at least two series");
  require(model.common.rows() == model.eps.rows(), "common regressors for each date");
}

}  // namespace

void bind_spillovers(pybind11::module_& module) {
  define(module, "nt_regressions",
         [](const Matrix& eps, const Matrix& h, Index series, double feedback, bool with_products) {
           check_sample(eps);
           require(eps.columns() > 1 && has_shape(h, eps.rows(), eps.columns()),
                   "h shaped like eps");
           check_selection({series}, eps.columns());
           return nt_regressions(eps, h, series, feedback, with_products);
         });

  define(module, "network_statistics", [](const LinkModel& model, double threshold) {
    check_link_model(model);
    return network_statistics(model, threshold);
  });

  define(module, "link_sizes", [](const LinkModel& model, const Pairs& links) {
    check_link_model(model);
    for (const auto& [to, from] : links) {
      require(std::min(to, from) >= 0 && std::max(to, from) < model.eps.columns(),
              "links between existing series");
    }
    return link_sizes(model, links);
  });
}

}  // namespace ccgarch
