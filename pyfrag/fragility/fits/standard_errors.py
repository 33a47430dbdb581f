"""The sampling error of a fit from the likelihood's curvature, and from its groups of specimens."""

from dataclasses import dataclass

import numpy as np

from pyfrag.core import Floats
from pyfrag.fragility.fits.likelihood import Derivatives
from pyfrag.fragility.models import LognormalCurve


@dataclass(frozen=True, eq=False)
class StandardErrors:
    """Of curves that share `beta`. The `derivatives` have a row for each group, or else one."""

    median: Floats
    beta: float
    derivatives: Derivatives

    def independent(self) -> Floats:
        """Of each median, if the specimens are independent: from the observed information."""
        return self._of_medians(np.asarray(np.linalg.inv(self._information)))

    def grouped(self) -> Floats:
        """Of each median, by the sandwich formula of Liang and Zeger, with no correction."""
        pulls = np.linalg.solve(self._information, self.derivatives.gradient.T).T
        return self._of_medians(pulls.T @ pulls)

    def draws(self, generator: np.random.Generator, count: int) -> list[LognormalCurve]:
        """Normal in the intercepts and the slope, which are nearer normal than median and β are.

        With groups they follow Student's t, and the covariance is that of a jackknife over the
        groups. The sandwich's own is too small where the groups are few or one of them dominates.
        """
        groups, widening = len(self.derivatives.gradient), np.ones(count)
        if groups > 1:
            # One Newton step from the estimate stands for each fit that leaves a group out.
            others = (1 + 1e-9) * self._information + self.derivatives.hessian
            pulls = np.linalg.solve(others, self.derivatives.gradient[..., None])[..., 0]
            covariance = pulls.T @ pulls * (groups - 1) / groups
            widening = np.sqrt((groups - 1) / generator.chisquare(groups - 1, count))
        else:
            covariance = np.linalg.inv(self._information)
        sizes, axes = np.linalg.eigh(covariance)
        root = axes * np.sqrt(np.maximum(sizes, 0)) @ axes.T
        errors = generator.standard_normal((count, len(root))) @ root * widening[:, None]
        # A slope of zero or less says that the data set no upper limit to β.
        slope = np.maximum(1 / self.beta + errors[:, -1], 1e-9)
        logs = self.derivatives.centre + (self._offsets / self.beta + errors[:, :-1]).T / slope
        return [LognormalCurve(np.exp(np.clip(own, -300, 300)), 1 / slope) for own in logs]

    @property
    def _information(self) -> Floats:
        return np.asarray(-self.derivatives.hessian.sum(axis=0))

    @property
    def _offsets(self) -> Floats:
        return np.asarray(np.log(self.median) - self.derivatives.centre)

    def _of_medians(self, covariance: Floats) -> Floats:
        slopes = self.beta * np.column_stack([np.eye(self.median.size), -self._offsets])
        return np.asarray(self.median * np.sqrt((slopes @ covariance * slopes).sum(axis=1)))
