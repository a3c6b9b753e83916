#pragma once

#include "correlations/law.hpp"
#include "dcc.hpp"
#include "simd/panel.hpp"

namespace ccgarch {

// Innovations laid out for SIMD, in blocks that can be walked independently.
struct Sample {
  explicit Sample(const Innovations& data);

  // The likelihood is a sum over groups of series: one of them all, or one for each pair.
  Index groups() const { return std::max<Index>(std::ssize(data.pairs), 1); }
  Index group_size() const { return data.pairs.empty() ? z.columns() : 2; }
  // A rough count for factorising every group's matrix at every date.
  double operations() const;

  const Innovations& data;
  DateLayout date_layout;
  Panel z, lagged;
  Panel falls;  // min(lagged, 0), for the asymmetric model
};

// Some of a sample's series, whose block of Q_t does not depend on the others.
struct Group {
  Group(const Sample& sample, Index number);

  Index size() const { return std::ssize(series); }
  double operations() const;
  auto at(Index step) const {
    return [columns = z.data(), step](Index i) { return columns[i][step]; };
  }

  Law law(const Vector& phi) const {
    return {size(), model.student ? phi.back() : model.held_tail};
  }

  const DateLayout& date_layout;
  const DccModel& model;
  Indices series;
  std::vector<const Pack*> z, lagged, falls;
  Vector target, fall_target;  // lower triangles, packed by rows
};

}  // namespace ccgarch
