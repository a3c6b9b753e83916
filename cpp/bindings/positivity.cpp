#include "positivity.hpp"

#include "bindings.hpp"

namespace ccgarch {

void bind_positivity(pybind11::module_& module) {
  define(module, "weight_states",
         [](const Matrix& news, Index series, Index width, const Matrix& transition, Index size,
            double radius, Index each_octave, const Indices& extra_steps) {
           require(series > 0 && series <= size && size <= transition.rows() &&
                       news.columns() > 0 && has_shape(transition, size * size, news.columns()),
                   "a square transition, with the directions of the news");
           require(width > 0 && width <= news.rows() && news.rows() % (series * width) == 0,
                   "whole matrices of news");
           require(each_octave > 0 && each_octave <= 64 && (each_octave & (each_octave - 1)) == 0,
                   "a power of two, up to 64, of lags in an octave");
           require(std::ranges::all_of(extra_steps, [](Index steps) { return steps >= 0; }),
                   "steps forwards");
           return weight_states(news, series, width, transition, size, radius, each_octave,
                                extra_steps);
         });
}

}  // namespace ccgarch
