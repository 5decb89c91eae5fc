"""What is ranked. Each quantity is declared here: its name, its estimate and its words."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

FEWEST_STABLE = 8  # draws, for a wiring's stability or γ to count as measured
NEGLIGIBLE = 1e-6  # of the domain's width. Responses below it are rounding noise, and all tied


def mean(values: np.ndarray) -> tuple[float, float]:
    """Return the mean and its standard error. One value of −∞ makes it −∞."""
    if len(values) == 0:
        return math.nan, math.nan
    if len(values) == 1 or not np.isfinite(values).all():
        return float(values.mean()), math.nan
    return float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values)))


def quantiles(values: np.ndarray, *shares: float) -> list[float]:
    # Without interpolation, which would make NaN of an infinite value.
    return list(map(float, np.quantile(values, shares, method="inverted_cdf")))


def median(values: np.ndarray) -> tuple[float, float]:
    """Return the median, and its error from the values one binomial error to either side."""
    if len(values) == 0:
        return math.nan, math.nan
    reach = 0.5 / math.sqrt(len(values))
    low, high = quantiles(values, 0.5 - reach, 0.5 + reach)
    return float(np.median(values)), (high - low) / 2 if math.isfinite(low) else math.nan


@dataclass
class Draws:
    """A number for each draw of one wiring. A model fills in those that its quantities take."""

    exponents: list[float] = field(default_factory=list)  # NaN if the orbit escapes
    gammas: list[float] = field(default_factory=list)
    knockouts: list[float] = field(default_factory=list)
    damages: list[float] = field(default_factory=list)
    stable: int = 0
    derrida: tuple[float, float] = math.nan, math.nan

    @property
    def escaped(self) -> int:
        return int(np.isnan(self.exponents).sum())

    def log10_share_stable(self) -> tuple[float, float]:
        count, stable = len(self.exponents), self.stable
        if stable == 0:
            return -math.inf, math.nan
        variance = (count - stable + 0.5) / (stable * (count + 1))
        return math.log10(stable / count), math.sqrt(variance) / math.log(10)

    def median_gamma(self) -> tuple[float, float]:
        return median(np.array(self.gammas if self.stable >= FEWEST_STABLE else []))

    def mean_exponent(self) -> tuple[float, float]:
        return mean(np.array(self.exponents)[~np.isnan(self.exponents)])

    def mean_knockout(self) -> tuple[float, float]:
        return mean(np.array(self.knockouts))

    def mean_damage(self) -> tuple[float, float]:
        return mean(np.array(self.damages))


def _logarithm(values: np.ndarray, width: float) -> np.ndarray:
    return np.asarray(np.log(np.maximum(values, NEGLIGIBLE * width)))


@dataclass(frozen=True)
class Quantity:
    """A number that is measured for a wiring and for each of its nulls."""

    name: str  # in tables
    estimate: Callable[[Draws], tuple[float, float]]  # with its standard error
    words: str  # in a sentence
    axis: str  # in the figure
    lower: str  # what each verdict means
    higher: str
    symbol: str = ""  # of its value for one set of weights, if it has one
    needs_stability: bool = False  # that is, the long run of each draw
    # Takes values, and the domain's width, to the scale on which near ties are judged.
    comparable: Callable[[np.ndarray, float], np.ndarray] = lambda values, width: values
    shown: Callable[[Any], Any] = lambda values: values  # as the axis has them

    def finding(self, verdict: str) -> str:
        return self.lower if verdict == "lower" else self.higher


STABILITY = Quantity(
    "log10_p",
    Draws.log10_share_stable,
    words="share of draws that stay stable",
    axis="draws that stay stable (%)",
    lower="less often stable",
    higher="more often stable",
    needs_stability=True,
    shown=lambda log10_p: 100 * 10.0**log10_p,
)
GAMMA = Quantity(
    "gamma_median",
    Draws.median_gamma,
    words="median γ of the stable draws",
    axis=r"median sensitivity $\gamma$ of the stable draws",
    lower="more robust to small changes of the weights",
    higher="less robust to small changes of the weights",
    symbol="γ",
    needs_stability=True,
    comparable=lambda values, width: np.maximum(values, math.log(NEGLIGIBLE * width)),
)
LAMBDA = Quantity(
    "lambda_mean",
    Draws.mean_exponent,
    words="mean λ",
    axis=r"mean Lyapunov exponent $\lambda$",
    lower="more ordered",
    higher="less ordered",
    symbol="λ",
)
KNOCKOUT = Quantity(
    "knockout",
    Draws.mean_knockout,
    words="mean shift after a knockout",
    axis="mean shift of the orbit after a knockout",
    lower="more robust to the loss of a link",
    higher="less robust to the loss of a link",
    comparable=_logarithm,
)
DERRIDA = Quantity(
    "derrida",
    lambda draws: draws.derrida,
    words="sensitivity in one step (derrida)",
    axis="nodes that differ one step after a flip",
    lower="less sensitive in one step",
    higher="more sensitive in one step",
)
DAMAGE = Quantity(
    "damage",
    Draws.mean_damage,
    words="damage in the long run",
    axis="nodes that differ long after a flip",
    lower="more robust to a flip in the long run",
    higher="less robust to a flip in the long run",
    comparable=_logarithm,
)
LOST_LINK = replace(KNOCKOUT, axis="nodes that differ after the loss of a link")
OBSERVABLE = Quantity(
    "observable",
    lambda draws: (math.nan, math.nan),  # it takes no draws
    words="your observable",
    axis="your observable",
    lower="lower",
    higher="higher",
    comparable=lambda values, width: values / width,
)

# In the order of a table's rows
OF_MAPS = (STABILITY, GAMMA, LAMBDA, KNOCKOUT)
OF_RULES = (DERRIDA, DAMAGE, LOST_LINK)


def named(names: Iterable[str]) -> dict[str, Quantity]:
    """Return the quantities of the model whose table has these names."""
    if OBSERVABLE.name in set(names):
        return {OBSERVABLE.name: OBSERVABLE}
    return {each.name: each for each in (OF_RULES if DERRIDA.name in set(names) else OF_MAPS)}


def columns(
    draws: Draws, of_model: Iterable[Quantity], wanted: Iterable[Quantity]
) -> dict[str, float]:
    """Estimate each quantity with its standard error. What was not wanted is NaN."""
    row: dict[str, float] = {}
    for quantity in of_model:
        value, error = quantity.estimate(draws) if quantity in wanted else (math.nan, math.nan)
        row |= {quantity.name: value, f"{quantity.name}_err": error}
    return row
