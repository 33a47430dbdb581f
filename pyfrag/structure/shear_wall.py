"""The storey spring of a concrete shear wall (Jaw and Hwang, section 3.3)."""

import numpy as np

from pyfrag.arrays import Sampled

_PSI = 4.4482216152605 / 0.0254**2


def concrete_modulus(strength: Sampled) -> Sampled:
    """ACI 318: E = 57000 √f'c, which holds in psi."""
    return 57000 * _PSI * np.sqrt(strength / _PSI)


def uncracked_stiffness(
    modulus: Sampled, poisson: Sampled, area: Sampled, height: Sampled
) -> Sampled:
    """Eqs. 3.2 and 3.3. The 3.1e6 psi that the report prints as G is E; its Table 3-III uses G."""
    return modulus / (2 * (1 + poisson)) * area / height
