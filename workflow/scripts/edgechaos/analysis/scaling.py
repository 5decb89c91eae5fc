"""Fits log10 P(λ<0) against N by weighted least squares.

Where χ² per degree of freedom is above 1, errors are widened by its root: the points then
scatter about the law by more than their own errors.

When all nodes are linked, an even N is more often stable than its odd neighbours would suggest.
That series is therefore also fitted with a term in (−1)ᴺ, which is ours and not the paper's.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate, pooled_dof, widening
from edgechaos.analysis.frames import along

LAWS = {"linear": 1, "quadratic": 2}
ALL_LINKED = "N-1"  # the label of that series
_COEFFICIENTS = ("c0", "c1", "c2", "c_parity")
COLUMNS = ["series", "law", "points", "c0", "c0_err", "c1", "c1_err", "c2", "c2_err", "chi2", "dof"]
COLUMNS += ["c_parity", "c_parity_err"]


@dataclass(frozen=True)
class Fit:
    """Holds a linear least-squares fit, and how each point moves its coefficients."""

    coefficients: np.ndarray
    influence: np.ndarray  # (coefficients, points): the effect of one standard error of each point
    dofs: np.ndarray  # of the points
    chi2: float
    dof: int

    def combination(self, factors: np.ndarray) -> Estimate:
        """Estimate Σ factor·coefficient. Scatter beyond the errors is known to ``dof`` alone."""
        spare_points = max(self.dof, 1)
        from_points = (factors @ self.influence) ** 2
        from_scatter = from_points.sum() * max(self.chi2 / spare_points - 1, 0)
        variances = np.append(from_points, from_scatter)
        dof = pooled_dof(variances, np.append(self.dofs, spare_points))
        return Estimate(factors @ self.coefficients, np.sqrt(variances.sum()), dof)

    def predict(self, N: float) -> Estimate:
        """Return a polynomial fit's value."""
        return self.combination(N ** np.arange(len(self.coefficients), dtype=float))


def usable(points: pd.DataFrame) -> pd.DataFrame:
    """Select the cases that converged, since the others are left out of every fit."""
    return points[points.converged & (points.log10_p_err > 0)]


def least_squares(
    basis: np.ndarray, values: np.ndarray, errors: np.ndarray, dofs: np.ndarray
) -> Fit:
    """Fit with weights from the quoted errors, so that one that is small by luck counts less."""
    design, target = basis / errors[:, None], values / errors
    inverse = np.linalg.pinv(design)
    coefficients, dof = inverse @ target, len(target) - basis.shape[1]
    chi2 = float(((design @ coefficients - target) ** 2).sum())
    return Fit(coefficients, inverse / widening(dofs), dofs, chi2, dof)


def _measured(points: pd.DataFrame) -> list[np.ndarray]:
    """Return log10 P, its errors and their degrees of freedom."""
    return [points[name].to_numpy() for name in ("log10_p", "log10_p_err", "dof")]


def polynomial(points: pd.DataFrame, degree: int) -> Fit:
    """Fit log10 P as a polynomial in N, lowest power first."""
    basis = np.vander(points.N.to_numpy(float), degree + 1, increasing=True)
    return least_squares(basis, *_measured(points))


def can_alternate(points: pd.DataFrame) -> bool:
    """Tell whether the sizes can part a term in (−1)ᴺ from the rest, with a point to spare."""
    odd = int(np.count_nonzero(points.N % 2))
    return len(points) >= 5 and 2 <= odd <= len(points) - 2


def alternating_terms(sizes: pd.Series) -> np.ndarray:
    """Return 1, N, N² and (−1)ᴺ, in a row for each size."""
    N = sizes.to_numpy(float)
    return np.column_stack([np.ones(len(N)), N, N**2, (-1) ** N])


def alternating(points: pd.DataFrame) -> Fit:
    """Fit the quadratic law with a term in (−1)ᴺ."""
    return least_squares(alternating_terms(points.N), *_measured(points))


def _chi2_of_each(bases: np.ndarray, values: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """Return the χ² of ``least_squares`` for a whole stack of bases at once."""
    designs, target = bases / errors[:, None], (values / errors)[:, None]
    residuals = designs @ (np.linalg.pinv(designs) @ target) - target
    return np.asarray((residuals**2).sum(axis=(1, 2)))


def exponent(points: pd.DataFrame, alternates: bool = False) -> Estimate:
    """Estimate p in log10 P = c − b·Nᵖ, with a term in (−1)ᴺ if it ``alternates``."""
    if len(points) < 4 or (alternates and not can_alternate(points)):
        return Estimate(np.nan, np.nan)
    N = points.N.to_numpy(float) / points.N.max()
    others = [np.ones(len(N))]
    if alternates:
        others.append((-1.0) ** points.N.to_numpy())
    powers, measured = np.arange(0.05, 6, 0.002), _measured(points)
    bases = np.array([np.column_stack([*others, N**power]) for power in powers])
    best = int(np.argmin(_chi2_of_each(bases, *measured[:2])))
    power, scale = powers[best], least_squares(bases[best], *measured).coefficients[-1]
    linearised = np.column_stack([*others, N**power, scale * N**power * np.log(N)])
    last = np.eye(linearised.shape[1])[-1]
    change = least_squares(linearised, *measured).combination(last)  # of the power
    # At an end of the scan there is no minimum, and so no error.
    return Estimate(power, change.se if 0 < best < len(powers) - 1 else np.nan, change.dof)


def fit_table(stable_fraction: pd.DataFrame, series: dict[str, Any]) -> pd.DataFrame:
    """Fit log10 P = c0 + c1·N + c2·N² + c_parity·(−1)ᴺ to each series, by each law it can bear."""
    rows = []
    for label, sizes in series.items():
        points = usable(along(stable_fraction, sizes))
        fits = {law: polynomial(points, n) for law, n in LAWS.items() if len(points) > n}
        if label == ALL_LINKED and can_alternate(points):
            fits["alternating"] = alternating(points)
        for law, fit in fits.items():
            row: dict[str, Any] = {"series": label, "law": law, "points": len(points)}
            units = np.eye(len(_COEFFICIENTS), len(fit.coefficients))
            for name, unit in zip(_COEFFICIENTS, units, strict=True):
                row |= fit.combination(unit).columns(name)
            rows.append({**row, "chi2": fit.chi2, "dof": fit.dof})
    return pd.DataFrame(rows, columns=COLUMNS)
