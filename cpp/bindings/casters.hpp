// NumPy arrays for the core's containers, and tuples for its small structs. Arguments are copied,
// so no other thread can change them once the GIL is released.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "bekk.hpp"
#include "ccc.hpp"
#include "continuation.hpp"
#include "dcc.hpp"
#include "spillovers.hpp"
#include "stcc.hpp"
#include "univariate.hpp"

namespace ccgarch {

template <class T>
using Array = pybind11::array_t<T, pybind11::array::c_style | pybind11::array::forcecast>;

template <class T>
struct VectorCaster {
  PYBIND11_TYPE_CASTER(std::vector<T>, pybind11::detail::const_name("numpy.ndarray"));

  bool load(pybind11::handle source, bool) {
    const auto array = Array<T>::ensure(source);
    if (!array || array.ndim() != 1) return false;
    value.assign(array.data(), array.data() + array.size());
    return true;
  }

  static pybind11::handle cast(const std::vector<T>& x, pybind11::return_value_policy,
                               pybind11::handle) {
    return Array<T>(std::ssize(x), x.data()).release();
  }
};

// A list of pairs of indices, from an array of two columns.
template <class List>
struct PairsCaster {
  PYBIND11_TYPE_CASTER(List, pybind11::detail::const_name("numpy.ndarray"));

  bool load(pybind11::handle source, bool) {
    const auto array = Array<Index>::ensure(source);
    if (!array || array.ndim() != 2 || array.shape(1) != 2) return false;
    for (Index p = 0; p < array.shape(0); ++p) value.push_back({array.at(p, 0), array.at(p, 1)});
    return true;
  }
};

// A member of an enumeration, from its name.
template <class Kind, const auto& names>
struct NameCaster {
  PYBIND11_TYPE_CASTER(Kind, pybind11::detail::const_name("str"));

  bool load(pybind11::handle source, bool) {
    if (!pybind11::isinstance<pybind11::str>(source)) return false;
    const auto found = std::find(names.begin(), names.end(), source.cast<std::string>());
    value = static_cast<Kind>(found - names.begin());
    return found != names.end();
  }
};

template <class Struct, auto... members>
struct TupleCaster {
  PYBIND11_TYPE_CASTER(Struct, pybind11::detail::const_name("tuple"));

  bool load(pybind11::handle source, bool) {
    using Tuple = std::tuple<std::remove_cvref_t<decltype(value.*members)>...>;
    pybind11::detail::make_caster<Tuple> fields;
    if (!fields.load(source, true)) return false;
    std::tie(value.*members...) = static_cast<Tuple>(std::move(fields));
    return true;
  }

  static pybind11::handle cast(Struct x, pybind11::return_value_policy, pybind11::handle) {
    return pybind11::make_tuple(std::move(x.*members)...).release();
  }
};

using VolatilityCaster = NameCaster<VolatilityKind, volatility_names>;
using InnovationCaster = NameCaster<InnovationKind, innovation_names>;
using MinimumCaster = TupleCaster<Minimum, &Minimum::point, &Minimum::value, &Minimum::converged,
                                  &Minimum::evaluations, &Minimum::gradients>;
using CovariancesCaster = TupleCaster<Covariances, &Covariances::inverse_information,
                                      &Covariances::inverse_outer_product, &Covariances::robust>;
using BekkDataCaster = TupleCaster<BekkData, &BekkData::eps, &BekkData::form_number,
                                   &BekkData::leverage, &BekkData::student>;
using BekkRecursionCaster = TupleCaster<BekkRecursion, &BekkRecursion::intercept, &BekkRecursion::A,
                                        &BekkRecursion::B, &BekkRecursion::G, &BekkRecursion::H>;
using BekkPathCaster =
    TupleCaster<BekkPath, &BekkPath::h, &BekkPath::z, &BekkPath::correlations, &BekkPath::next>;
using DccModelCaster =
    TupleCaster<DccModel, &DccModel::motion_number, &DccModel::student, &DccModel::shrinkage,
                &DccModel::fall_target, &DccModel::fall_weight, &DccModel::held_tail>;
using QRecursionCaster =
    TupleCaster<QRecursion, &QRecursion::intercept, &QRecursion::alpha, &QRecursion::beta,
                &QRecursion::gamma, &QRecursion::corrected, &QRecursion::Q>;
using InnovationsCaster =
    TupleCaster<Innovations, &Innovations::z, &Innovations::target, &Innovations::presample,
                &Innovations::pairs, &Innovations::model>;
using SecondStageCaster = TupleCaster<SecondStage, &SecondStage::scores, &SecondStage::information,
                                      &SecondStage::log_h_weights>;
using TransitionCaster = TupleCaster<TransitionData, &TransitionData::eps,
                                     &TransitionData::variables, &TransitionData::student>;
using RegressionCaster = TupleCaster<Regression, &Regression::y, &Regression::x, &Regression::w,
                                     &Regression::in_mean, &Regression::ma, &Regression::arch,
                                     &Regression::garch, &Regression::volatility, &Regression::law>;
using FrozenMarginCaster =
    TupleCaster<FrozenMargin, &FrozenMargin::model, &FrozenMargin::point, &FrozenMargin::state>;
using VarianceLinksCaster =
    TupleCaster<VarianceLinks, &VarianceLinks::pairs, &VarianceLinks::weights,
                &VarianceLinks::channels, &VarianceLinks::level, &VarianceLinks::state>;
using MarginPathsCaster = TupleCaster<MarginPaths, &MarginPaths::e, &MarginPaths::h,
                                      &MarginPaths::states, &MarginPaths::link_state>;
using LinkModelCaster =
    TupleCaster<LinkModel, &LinkModel::eps, &LinkModel::leverage, &LinkModel::common>;
using SensitivityCaster = TupleCaster<Sensitivity, &Sensitivity::on_q, &Sensitivity::on_log_h>;
using DatedCaster = TupleCaster<DatedDerivatives, &DatedDerivatives::scores, &DatedDerivatives::dP,
                                &DatedDerivatives::dQ, &DatedDerivatives::information,
                                &DatedDerivatives::cross, &DatedDerivatives::likelihood>;

}  // namespace ccgarch

namespace pybind11::detail {

template <>
struct type_caster<ccgarch::Matrix> {
  PYBIND11_TYPE_CASTER(ccgarch::Matrix, const_name("numpy.ndarray"));

  bool load(handle source, bool) {
    const auto array = ccgarch::Array<double>::ensure(source);
    if (!array || array.ndim() != 2) return false;
    value = ccgarch::Matrix(array.shape(0), array.shape(1), array.data());
    return true;
  }

  // The array takes over the matrix's memory.
  static handle cast(ccgarch::Matrix x, return_value_policy, handle) {
    const auto* kept = new ccgarch::Matrix(std::move(x));
    const capsule owner(kept, [](void* p) { delete static_cast<ccgarch::Matrix*>(p); });
    return ccgarch::Array<double>({kept->rows(), kept->columns()}, (*kept)[0], owner).release();
  }
};

// clang-format off
template <> struct type_caster<ccgarch::Vector> : ccgarch::VectorCaster<double> {};
template <> struct type_caster<ccgarch::Indices> : ccgarch::VectorCaster<ccgarch::Index> {};
template <> struct type_caster<ccgarch::Terms> : ccgarch::PairsCaster<ccgarch::Terms> {};
template <> struct type_caster<ccgarch::Pairs> : ccgarch::PairsCaster<ccgarch::Pairs> {};
template <> struct type_caster<ccgarch::Minimum> : ccgarch::MinimumCaster {};
template <> struct type_caster<ccgarch::Covariances> : ccgarch::CovariancesCaster {};
template <> struct type_caster<ccgarch::BekkData> : ccgarch::BekkDataCaster {};
template <> struct type_caster<ccgarch::BekkRecursion> : ccgarch::BekkRecursionCaster {};
template <> struct type_caster<ccgarch::BekkPath> : ccgarch::BekkPathCaster {};
template <> struct type_caster<ccgarch::DccModel> : ccgarch::DccModelCaster {};
template <> struct type_caster<ccgarch::QRecursion> : ccgarch::QRecursionCaster {};
template <> struct type_caster<ccgarch::Innovations> : ccgarch::InnovationsCaster {};
template <> struct type_caster<ccgarch::SecondStage> : ccgarch::SecondStageCaster {};
template <> struct type_caster<ccgarch::Sensitivity> : ccgarch::SensitivityCaster {};
template <> struct type_caster<ccgarch::DatedDerivatives> : ccgarch::DatedCaster {};
template <> struct type_caster<ccgarch::TransitionData> : ccgarch::TransitionCaster {};
template <> struct type_caster<ccgarch::VolatilityKind> : ccgarch::VolatilityCaster {};
template <> struct type_caster<ccgarch::InnovationKind> : ccgarch::InnovationCaster {};
template <> struct type_caster<ccgarch::Regression> : ccgarch::RegressionCaster {};
template <> struct type_caster<ccgarch::FrozenMargin> : ccgarch::FrozenMarginCaster {};
template <> struct type_caster<ccgarch::VarianceLinks> : ccgarch::VarianceLinksCaster {};
template <> struct type_caster<ccgarch::MarginPaths> : ccgarch::MarginPathsCaster {};
template <> struct type_caster<ccgarch::LinkModel> : ccgarch::LinkModelCaster {};
// clang-format on

}  // namespace pybind11::detail
