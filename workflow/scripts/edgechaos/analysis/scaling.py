"""Weighted fits of log10 P(λ<0) against N.

Where χ² per degree of freedom is above 1, errors are widened by its root: the points then
scatter about the law by more than their own errors, as odd and even N do.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from edgechaos.analysis.frames import along

LAWS = {"linear": 1, "quadratic": 2}
COLUMNS = ["series", "law", "points", "c0", "c0_err", "c1", "c1_err", "c2", "c2_err", "chi2", "dof"]


@dataclass(frozen=True)
class Fit:
    coefficients: np.ndarray
    covariance: np.ndarray
    chi2: float
    dof: int

    def predict(self, N: float) -> tuple[float, float]:
        """A polynomial fit's value and error."""
        powers = N ** np.arange(len(self.coefficients), dtype=float)
        return float(powers @ self.coefficients), float(np.sqrt(powers @ self.covariance @ powers))


def usable(points: pd.DataFrame) -> pd.DataFrame:
    """Cases that did not converge are left out of every fit."""
    return points[points.converged & (points.log10_p_err > 0)]


def _least_squares(basis: np.ndarray, points: pd.DataFrame) -> Fit:
    errors = points.log10_p_err.to_numpy()
    design, target = basis / errors[:, None], points.log10_p.to_numpy() / errors
    inverse = np.linalg.pinv(design)
    coefficients, dof = inverse @ target, len(target) - basis.shape[1]
    chi2 = float(((design @ coefficients - target) ** 2).sum())
    return Fit(coefficients, inverse @ inverse.T * max(1, chi2 / max(dof, 1)), chi2, dof)


def polynomial(points: pd.DataFrame, degree: int) -> Fit:
    return _least_squares(np.vander(points.N.to_numpy(float), degree + 1, increasing=True), points)


def exponent(points: pd.DataFrame) -> tuple[float, float]:
    """p and its error in log10 P = c − b·Nᵖ: 1 for a linear law and 2 for a quadratic one."""
    if len(points) < 4:
        return np.nan, np.nan
    N = points.N.to_numpy(float) / points.N.max()
    ones, powers = np.ones(len(N)), np.arange(0.05, 6, 0.002)
    fits = [_least_squares(np.column_stack([ones, N**power]), points) for power in powers]
    best = int(np.argmin([fit.chi2 for fit in fits]))
    power, scale = powers[best], fits[best].coefficients[1]
    linearised = _least_squares(
        np.column_stack([ones, N**power, scale * N**power * np.log(N)]), points
    )
    return float(power), float(np.sqrt(linearised.covariance[2, 2]))


def fit_table(stable_fraction: pd.DataFrame, series: dict[str, Any]) -> pd.DataFrame:
    """log10 P = c0 + c1·N + c2·N², for each series and each law that it has enough points for."""
    rows = []
    for label, sizes in series.items():
        points = usable(along(stable_fraction, sizes))
        for law, degree in LAWS.items():
            if len(points) > degree:
                fit = polynomial(points, degree)
                pairs = np.zeros((3, 2))
                pairs[: degree + 1] = np.column_stack(
                    [fit.coefficients, np.sqrt(np.diag(fit.covariance))]
                )
                rows.append([label, law, len(points), *pairs.ravel(), fit.chi2, fit.dof])
    return pd.DataFrame(rows, columns=COLUMNS)
