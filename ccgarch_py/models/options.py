"""The options that make up a model, checked without any data and brought to one spelling."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import is_real, option, switch, whole_number
from ccgarch_py.data.observations import listed
from ccgarch_py.data.record import Record
from ccgarch_py.inference.layout import MODELS
from ccgarch_py.parts.laws.marginal import DISTS
from ccgarch_py.parts.means.var import check_lags, check_mean
from ccgarch_py.parts.univariate.volatility import VARIANCES
from ccgarch_py.parts.variance.coefficients import check_order
from ccgarch_py.parts.variance.estimation.prepared import VectorOptions
from ccgarch_py.parts.variance.links import frozen_links

TWO_STEP, TRANSITIONS = ("dcc", "cdcc", "adcc", "constant"), ("stcc", "dstcc")
CORRELATIONS = (*TWO_STEP, "ccc", *TRANSITIONS, "bekk")
REGRESSORS = ("exog", "variance_exog")
MARGIN_DEFAULTS: dict[str, Any] = {
    "order": (1, 1),
    "variance": "garch",
    "dist": "normal",
    "mean": "constant",
    "ar": 0,
    "ma": 0,
    "in_mean": False,
}
_MOST_STARTS = 10_000
_ONLY_OF_MARGINS = ("variance", "ar", "ma", "in_mean")
# The options that only some correlations have.
_SPECIAL = {
    ("likelihood", "pairs", "shrinkage", "factors"): TWO_STEP,
    ("form", "starts"): ("bekk",),
    (
        "order",
        "negative_spillover",
        "spillovers",
        "margins",
        "copula",
        "common_factor",
        "long_run",
    ): CORRELATIONS[:-1],
}


class FrozenMapping(Mapping[Hashable, Any]):
    """A dict that cannot be changed, and so can be hashed."""

    def __init__(self, items: Mapping[Any, Any]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: Hashable) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True, repr=False)
class ModelOptions:
    """Every option of a `Model`, at its default unless it was given."""

    correlations: str = "dcc"
    mean: str = "constant"
    lags: int | str | None = None
    order: tuple[int, int] = (1, 1)
    leverage: bool = False
    margins: Any = None  # one FrozenMapping of options, or one for each series
    spillovers: Any = None  # a word, or what `frozen_links` gives
    negative_spillover: bool = False
    common_factor: bool = False
    long_run: bool = False
    stationary: bool = False
    dist: str = "normal"
    copula: bool = False
    likelihood: str = "full"
    pairs: str | None = None
    shrinkage: float | str | None = None
    form: str = "full"
    starts: int | None = None
    factors: int = 0

    @property
    def _chosen(self) -> dict[str, Any]:
        """The options that are not at their defaults."""
        return {x.name: v for x in fields(self) if (v := getattr(self, x.name)) != x.default}

    @property
    def _has_separate_margins(self) -> bool:
        """Whether each series is fitted by itself, rather than in one vector equation."""
        return self.margins is not None or self.common_factor or self.long_run

    @property
    def _vector_options(self) -> VectorOptions:
        extended = self.spillovers == "all"
        return VectorOptions(
            MODELS[extended],
            self.order,
            self.leverage,
            self.negative_spillover,
            self.mean,
            self.lags,
            self.dist,
            None if extended else self.spillovers,
        )


_NAMES = [x.name for x in fields(ModelOptions)]


def check_options(correlations: object, given: Mapping[str, Any]) -> dict[str, Any]:
    """Give the fields of `ModelOptions`. The estimators' other keywords are folded into them."""
    known = [*_NAMES[1:], *_ONLY_OF_MARGINS, "model"]
    if unknown := [name for name in given if name not in known]:
        raise ValueError(
            f"a Model has no option {unknown[0]!r}: it takes {listed(known, 30)}. Data and "
            "starting values go to its fit"
        )
    raw = vars(ModelOptions()) | _with_aliases_folded(dict(given))
    mean = check_mean(raw["mean"], raw["lags"])
    switches = (
        "leverage",
        "negative_spillover",
        "common_factor",
        "long_run",
        "stationary",
        "copula",
    )
    options = ModelOptions(
        option(correlations, "correlations", CORRELATIONS),
        mean,
        check_lags(raw["lags"]),
        check_order(raw["order"]),
        margins=_frozen_margins(raw["margins"], margin_mean(mean)),
        spillovers=frozen_links(raw["spillovers"]),
        dist=option(raw["dist"], "dist", DISTS),
        likelihood=option(raw["likelihood"], "likelihood", ("full", "composite")),
        pairs=_checked_pairs(raw["pairs"], raw["likelihood"]),
        shrinkage=_checked_shrinkage(raw["shrinkage"]),
        form=option(raw["form"], "form", ("full", "diagonal", "scalar")),
        starts=_checked_starts(raw["starts"]),
        factors=_checked_factors(raw["factors"]),
        **{name: switch(raw[name], name) for name in switches},
    )
    _refuse_conflicts(options)
    return vars(options)


def margin_mean(mean: str) -> str:
    """Give the mean that a margin has by default, in a model with this one."""
    return "constant" if mean == "constant" else "zero"


def check_margin(given: object, mean: str) -> dict[str, Any]:
    """Check the options of one margin, but for its regressors, and fill in the defaults."""
    if isinstance(given, Record) or not isinstance(given, Mapping):
        raise ValueError(f"margins must hold a dict of options or a GarchFit, got {given!r:.60}")
    if unknown := [key for key in given if key not in (*MARGIN_DEFAULTS, *REGRESSORS)]:
        raise ValueError(
            f"there is no option {unknown[0]!r}: margins takes "
            f"{listed([*MARGIN_DEFAULTS, *REGRESSORS], 12)}"
        )
    raw = {**MARGIN_DEFAULTS, "mean": mean, **given}
    if (ma := whole_number(raw["ma"], "ma", 0)) > _core.most_lags:
        raise ValueError(f"ma may be at most {_core.most_lags}, got {ma}")
    return {
        "order": check_order(raw["order"]),
        "variance": option(raw["variance"], "variance", VARIANCES),
        "dist": option(raw["dist"], "dist", DISTS),
        "mean": option(raw["mean"], "mean", ("constant", "zero")),
        "ar": whole_number(raw["ar"], "ar", 0),
        "ma": ma,
        "in_mean": switch(raw["in_mean"], "in_mean"),
    }


def is_for_all_series(margins: object) -> bool:
    """Tell one dict of options from a list with an entry for each series, or a dict of those."""
    if isinstance(margins, Mapping) and not isinstance(margins, Record):
        entries = (isinstance(x, Mapping) and key not in REGRESSORS for key, x in margins.items())
        return not (margins and all(entries))
    if isinstance(margins, str) or not isinstance(margins, Sequence):
        raise ValueError(
            "margins must be a dict of garch_estimation's options, such as {'variance': 'egarch'}, "
            f"or a list with such a dict or a GarchFit for each series, got {margins!r:.60}"
        )
    return False


def _frozen_margins(margins: Any, mean: str) -> Any:
    def frozen(given: Any) -> FrozenMapping:
        if isinstance(given, Record):
            raise ValueError("a Model holds no data, so for a fitted margin give its model.margins")
        checked, defaults = check_margin(given, mean), MARGIN_DEFAULTS | {"mean": mean}
        if regressors := [name for name in REGRESSORS if given.get(name) is not None]:
            raise ValueError(f"a Model holds no data, so pass {regressors[0]} to its fit")
        return FrozenMapping({key: x for key, x in checked.items() if x != defaults[key]})

    if margins is None or is_for_all_series(margins):
        return margins if margins is None else frozen(margins)
    if isinstance(margins, Mapping):
        return FrozenMapping({name: frozen(x) for name, x in margins.items()})
    return tuple(map(frozen, margins))


def _with_aliases_folded(given: dict[str, Any]) -> dict[str, Any]:
    if option(given.pop("model", "diagonal"), "model", MODELS) == "extended":
        if given.get("spillovers") is not None and frozen_links(given["spillovers"]) != "all":
            raise ValueError(
                "spillovers chooses the links to fit, while model='extended' fits them all: "
                "leave out one of the two"
            )
        given["spillovers"] = "all"
    if own := {name: given.pop(name) for name in _ONLY_OF_MARGINS if name in given}:
        if given.get("margins") is None:
            given["margins"] = {"order": given.pop("order", (1, 1))}
        elif not is_for_all_series(given["margins"]):
            raise ValueError(f"margins has an entry for each series, so give {listed(own)} there")
        given["margins"] = {**given["margins"], **own}
    return given


def _checked_pairs(pairs: object, likelihood: object) -> str | None:
    if pairs is not None and likelihood != "composite":
        raise ValueError("pairs belongs to likelihood='composite': the full one has none")
    is_all = pairs is not None and option(pairs, "pairs", ("contiguous", "all")) == "all"
    return "all" if is_all else None


def _checked_shrinkage(shrinkage: object) -> float | str | None:
    if shrinkage is True or (isinstance(shrinkage, str) and shrinkage in ("ledoit-wolf", "auto")):
        return "ledoit-wolf"
    if isinstance(shrinkage, str) and shrinkage == "nonlinear":
        return shrinkage
    weight = np.asarray(0 if shrinkage is None else shrinkage, dtype=object)
    if not (weight.size == 1 and is_real(weight.item()) and 0 <= weight.item() <= 1):
        raise ValueError(
            "shrinkage must be 'nonlinear', 'ledoit-wolf' or a weight from 0 to 1, got "
            f"{shrinkage!r:.60}"
        )
    return float(weight.item()) or None


def _checked_factors(factors: object) -> int:
    if not (factors is None or np.isscalar(factors)):
        raise ValueError("a Model holds no data, so a factor's returns go to the fit, as factor")
    if factors is not None and not (is_real(factors) and factors in (0, 1)):
        raise ValueError(f"factors must be 0 or 1, got {factors!r:.40}")
    return int(factors == 1)


def _checked_starts(starts: object) -> int | None:
    count = None if starts is None else whole_number(starts, "starts", least=1)
    if count and count > _MOST_STARTS:
        raise ValueError(f"starts may be at most {_MOST_STARTS:,}, got {count:,}: 100 is thorough")
    return count


def _refuse_conflicts(options: ModelOptions) -> None:
    """Refuse what theory forbids. The manual's table of combinations gives the same reasons."""
    chosen, family = options._chosen, options.correlations
    for names, families in _SPECIAL.items():
        if family not in families and (given := [name for name in names if name in chosen]):
            reason = (
                "its one recursion gives all the variances and covariances"
                if family == "bekk" and len(families) > len(TWO_STEP)
                else f"it belongs to {listed(map(repr, families))}"
            )
            raise ValueError(f"{given[0]} does not go with correlations={family!r}: {reason}")
    separate = [name for name in ("margins", "common_factor", "long_run") if name in chosen]
    if options.spillovers == "all" and separate:
        raise ValueError(
            f"model='extended' does not go with {separate[0]}: with spillovers='all', B ties the "
            "variance equations together, so that none can be fitted by itself. Name the links, or "
            "pass spillovers='arch'"
        )
    if options.spillovers == "arch" and options.common_factor:
        raise ValueError(
            "spillovers='arch' does not go with common_factor: the factor sums those links"
        )
    if options.negative_spillover and not (options.spillovers == "all" and options.order[0]):
        raise ValueError(
            "negative_spillover frees the spillovers in B, so it needs model='extended' and "
            "p of at least 1 in order"
        )
    remedies = {"order": "its own 'order'", "leverage": "the 'variance' 'gjr'"}
    for name, remedy in remedies.items():
        if name in chosen and "margins" in chosen:
            raise ValueError(f"{name} does not go with margins: give margins {remedy}")
    if options.copula and options.margins is None:
        raise ValueError(
            "copula joins margins with laws of their own, so it needs margins, such as "
            "margins={'dist': 'skew-t'}"
        )
    if options.factors:
        _refuse_with_factor(options)


def _refuse_with_factor(options: ModelOptions) -> None:
    if options.copula:
        raise ValueError(
            "factors does not go with copula: a return is a sum of the factor and a residual, and "
            "a sum of margins with laws of their own has no such law"
        )
    if options.margins is None:
        return
    if not is_for_all_series(options.margins):
        raise ValueError("with factors, margins must be one dict, for the factor and the residuals")
    if own := [name for name in ("mean", "ar", "ma", "in_mean") if name in options.margins]:
        raise ValueError(
            f"factors does not go with the margins' {own[0]}: the mean is taken out before the "
            "factor, so pass mean='constant' or 'var'"
        )
