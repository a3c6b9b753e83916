// What a law of motion for Q_t must supply. The likelihood, its derivatives and the sandwich are
// written against this interface. Symmetric matrices are lower triangles, packed by rows.
#pragma once

#include <memory>

#include "correlations/sample.hpp"
#include "numeric/interrupt.hpp"
#include "simd/size.hpp"

namespace ccgarch {

// A weight below this adds nothing to a sum, and would soon be a slow, denormal number.
inline constexpr double negligible = 1e-30;

// One group's recursion at one φ.
class Dynamics {
 public:
  Dynamics(Group group, Index triangles) : group_(std::move(group)), triangles_(triangles) {}
  virtual ~Dynamics() = default;

  const Group& group() const { return group_; }
  Index parameters() const { return group_.model.dynamic_size(); }
  Index state_size() const { return triangles_ * triangle(group_.size()); }

  // `slopes` is ∂Q/∂φ, a triangle for each parameter, and then any other state. Here it gets its
  // value just before a block.
  virtual void restart(Index block, Pack* slopes) const = 0;
  // Takes the slopes on to `step`, and writes that step's Q.
  virtual void advance(Index step, Pack* slopes, Pack* Q) const = 0;

  // ∂Q_t/∂Q_{t-1}
  virtual double decay() const = 0;
  // Adds scale·∂<weights, Q_t>/∂ln h_{t-1}, with Q_{t-1} held fixed, to that step of `out`.
  virtual void add_news_response(Index step, const Pack* weights, double scale,
                                 Panel& out) const = 0;
  // Given the sums of those, each at the date of its h, adds what ln h passes on through the size
  // of later news.
  virtual void pass_on(Panel&) const {}

 protected:
  // Adds -scale/2 times the derivative of <weights, xx'> in ln x_i to series i of `out`.
  void add_square_response(const Pack* const* x, Index step, const Pack* weights, double scale,
                           Panel& out) const;

 private:
  Group group_;
  Index triangles_;
};

std::unique_ptr<Dynamics> make_dynamics(const Sample& sample, Index group, const Vector& phi);

// Takes Q and its slopes through a block, calling visit(step) at each step. Past the end of the
// sample Q is the identity, where z = 0 adds nothing to the likelihood.
template <class Visit>
void walk(const Dynamics& dynamics, Index block, Pack* slopes, Pack* Q, Visit visit) {
  const DateLayout& date_layout = dynamics.group().date_layout;
  const Index n = dynamics.group().size();
  dynamics.restart(block, slopes);
  for (Index step = block * date_layout.length(); step < (block + 1) * date_layout.length();
       ++step) {
    if (n > 16 || step % 1024 == 0) poll_interrupt();
    dynamics.advance(step, slopes, Q);
    const Pack mask = date_layout.mask()[step];
    for (Index i = 0; lane(mask, lanes - 1) == 0 && i < n; ++i) {
      Pack* row = Q + triangle(i);
      for (Index j = 0; j <= i; ++j) row[j] = where(mask, row[j], i == j);
    }
    visit(step);
  }
}

}  // namespace ccgarch
