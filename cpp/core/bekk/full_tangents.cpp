// In the full form every D_p fills its matrix, and follows D → B·D·B' + its push.
#include "bekk/congruence.hpp"
#include "bekk/tangents.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch::bekk {
namespace {

// The length of the dot products, in packs, at which their operands still stay in cache.
constexpr Index dot_length = 128;

Packs in_every_lane(const Matrix& x) {
  Packs result(x.rows() * x.columns());
  for (Index e = 0; e < std::ssize(result); ++e) result[e] = broadcast(x[0][e]);
  return result;
}

struct Workspace {
  explicit Workspace(const Filter& filter)
      : k(filter.coordinates()),
        m(triangle(filter.n)),
        chunk(dot_length / m + 1),
        B(in_every_lane(filter.at.matrices[memory])),
        states(k, m),
        pushes(chunk, std::ssize(filter.at.matrices) * square(filter.n)),
        precisions(chunk, square(filter.n)),
        plain(k, chunk * m),
        weighted(k, chunk * m) {}

  Index k, m, chunk;
  Packs B;
  Dated states, pushes, precisions;
  Panel plain, weighted;  // D, and H⁻¹·D·H⁻¹ with its diagonal halved, for a chunk of steps
};

// Takes every D through `count` steps, and keeps them all.
template <class Size>
[[gnu::flatten, gnu::noinline]] void advance(Size n, Workspace& work, Index count) {
  const auto m = triangle(n);
  Congruence<Size> congruence(n);
  for (Index s = 0; s < count; ++s) {
    for (Index p = 0; p < work.k; ++p) {
      Pack *D = work.states[p], *kept = work.plain[p] + s * m;
      each(m, [&](Index e) { kept[e] = D[e]; });
      congruence.apply(work.B.data(), D, D);
      if (p < m) {
        D[p] += 1;
        continue;
      }
      const Index i = (p - m) % n;
      const Pack* push = work.pushes[s] + (p - m - i);
      each(n, [&](Index r) { D[place(i, r)] += r == i ? 2 * push[r] : push[r]; });
    }
  }
}

template <class Size>
[[gnu::flatten, gnu::noinline]] void weigh(Size n, const Filter& filter, Workspace& work,
                                           Range steps, TangentSums& result) {
  const auto m = triangle(n);
  Congruence<Size> congruence(n);
  for (Index p = 0; p < work.k; ++p) {
    for (Index step = steps.begin, s = 0; step < steps.end; ++step, ++s) {
      const Pack *D = work.plain[p] + s * m, *slope = filter.slope[step];
      Pack *weighted = work.weighted[p] + s * m, trace{}, on{}, off{};
      congruence.apply(work.precisions[s], D, weighted);
      each_lower(n, [&](Index i, Index j, Index e) { (i == j ? on : off) += slope[e] * D[e]; });
      each(n, [&](Index i) {
        trace += congruence.half()[i * n + i];
        weighted[place(i, i)] /= 2;
      });
      result.traces[p][step] = trace;
      result.scores[p][step] = -on - 2 * off;
    }
  }
}

}  // namespace

TangentSums full_tangents(const Filter& filter) {
  const Index n = filter.n, steps = filter.date_layout.steps();
  Workspace work(filter);
  const auto in_chunks = [&](auto use) {
    for (Index first = 0; first < steps; first += work.chunk) {
      poll_interrupt();
      const Index count = std::min(work.chunk, steps - first);
      for (Index s = 0; s < count; ++s) write_pushes(filter, first + s, work.pushes[s]);
      with_size(n, [&](auto size) { advance(size, work, count); });
      use(first, count);
    }
  };

  in_chunks([](Index, Index) {});
  const Packs across =
      in_every_lane(power(filter.at.matrices[memory], filter.date_layout.length()));
  Congruence<Index> congruence(n);
  link_stretches(Time::forwards, work.states[0], work.k * work.m, nullptr, [&](Pack* D) {
    for (Index p = 0; p < work.k; ++p, D += work.m) congruence.apply(across.data(), D, D);
  });

  TangentSums result{Matrix(work.k, work.k), Panel(work.k, steps), Panel(work.k, steps)};
  in_chunks([&](Index first, Index count) {
    for (Index s = 0; s < count; ++s) write_precision(filter, first + s, work.precisions[s]);
    with_size(n, [&](auto size) { weigh(size, filter, work, {first, first + count}, result); });
    all_dots<Part::lower>(work.k, work.k, count * work.m, work.plain.from(0), work.weighted.from(0),
                          [&](Index p, Index q, Pack x) { result.information(p, q) += sum(x); });
  });
  return result;
}

}  // namespace ccgarch::bekk
