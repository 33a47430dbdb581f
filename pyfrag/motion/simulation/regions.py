"""Crust, path and rock-site constants of Campbell (2003), second-hand from pyRVT 0.8.1."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Region:
    """Distances are in km and frequencies in Hz here, as in the published tables."""

    shear_velocity: float  # m/s
    density: float  # kg/m³
    quality: float  # Q at 1 Hz
    quality_exponent: float
    kappa: float  # s
    # Stress drop at magnitude 5 and below, in Pa, and the change of its log10 per unit above that.
    stress_drop: tuple[float, float]
    # Each holds from its distance to the next: the exponent of 1/R, and seconds per km.
    spreading: tuple[tuple[float, float], ...]
    path_duration: tuple[tuple[float, float], ...]
    amplification: tuple[tuple[float, float], ...]


_WESTERN_ROCK = {
    **{0.01: 1.00, 0.09: 1.10, 0.16: 1.18, 0.51: 1.42, 0.84: 1.58, 1.25: 1.74},
    **{2.26: 2.06, 3.17: 2.25, 6.05: 2.58, 16.6: 3.13, 61.2: 4.00, 100.0: 4.40},
}
_EASTERN_ROCK = {
    **{0.01: 1.00, 0.1: 1.02, 0.2: 1.03, 0.3: 1.05, 0.5: 1.07, 0.9: 1.09},
    **{1.25: 1.11, 1.8: 1.12, 3.0: 1.13, 5.3: 1.14, 8.0: 1.15},
}

REGIONS = {
    "western-north-america": Region(
        shear_velocity=3500.0,
        density=2800.0,
        quality=180.0,
        quality_exponent=0.45,
        kappa=0.04,
        stress_drop=(1e7, 0.0),
        spreading=((1.0, 1.0), (40.0, 0.5)),
        path_duration=((0.0, 0.05),),
        amplification=tuple(_WESTERN_ROCK.items()),
    ),
    "eastern-north-america": Region(
        shear_velocity=3600.0,
        density=2800.0,
        quality=680.0,
        quality_exponent=0.36,
        kappa=0.006,
        stress_drop=(10**7.45, -0.2),  # Atkinson and Boore (2011), also through pyRVT
        spreading=((1.0, 1.0), (70.0, 0.0), (130.0, 0.5)),
        path_duration=((10.0, 0.16), (70.0, -0.03), (130.0, 0.04)),
        amplification=tuple(_EASTERN_ROCK.items()),
    ),
}
