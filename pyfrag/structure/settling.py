"""Whether a structure has come to rest by the time that its residual displacement is read."""

from collections.abc import Iterator

import numpy as np

from pyfrag.core import Booleans, Floats
from pyfrag.core.warnings import CodedWarning
from pyfrag.structure.stick import Stick

_SETTLED = 0.05


def settling_warnings(stick: Stick, peaks: Floats, seconds: float) -> Iterator[CodedWarning]:
    """For `seconds` of free vibration, after analyses with these peak storey displacements."""
    decay = float(np.median(stick.damping_ratio * stick.frequencies([1])[:, 0]))
    if stick.dampers and peaks.size:
        # A storey that hardly moves says nothing about the building's rest.
        sway = np.maximum(np.median(peaks, axis=0), _SETTLED * np.median(peaks.max(axis=1)))
        if (held := _held_storeys(stick, _SETTLED * sway, seconds)).any():
            yield CodedWarning(
                "residual-unsettled",
                f"After {seconds:.3g} s of free vibration, the damper of storey "
                f"{held.argmax() + 1} may still hold it away from rest, and that counts as "
                "residual. It creeps back slowly: compare a longer `solver.free_vibration`.",
            )
            return
        decay = min(_damped_decay(stick, share * sway) for share in (1, _SETTLED))
    yield from unsettled_warnings(decay, seconds)


def unsettled_warnings(decay: float, seconds: float) -> Iterator[CodedWarning]:
    """For a sway that dies down at this rate, in 1/s."""
    if (left := np.exp(-decay * seconds)) > _SETTLED:
        fix = f"about {np.log(200) / decay:.0f} s" if decay > 0.002 else "and some damping"
        yield CodedWarning(
            "residual-unsettled",
            f"After {seconds:.3g} s of free vibration, {left:.0%} of the sway is "
            f"left and counts as residual. Give `solver.free_vibration`, {fix}.",
        )


def _held_storeys(stick: Stick, offset: Floats, seconds: float) -> Booleans:
    """Those whose spring, at this offset, is too weak to push the damper that far in the time.

    Below an exponent of 1 a damper all but locks under a small force.
    """
    force, velocity, exponent = np.median(stick.damper_ratings(), axis=0).T
    spring = np.median(stick.stiffnesses(), axis=0) * offset
    needed = force * (offset / velocity) ** exponent
    return np.asarray((exponent < 1) & (spring * seconds**exponent < needed))


def _damped_decay(stick: Stick, sway: Floats) -> float:
    """The rate of the slowest mode of the median stick, with each damper as its secant."""
    masses, stiffnesses, a0, a1, omega, ratings = (
        np.median(samples, axis=0)
        for samples in (
            stick.floor_masses(),
            stick.stiffnesses(),
            *stick.rayleigh(),
            stick.frequencies([1]),
            stick.damper_ratings(),
        )
    )
    force, velocity, exponent = ratings.T
    secants = force * (omega * sway / velocity) ** exponent / (omega * sway)
    one = np.eye(stick.storeys)
    to_storeys = one - np.eye(stick.storeys, k=-1)

    def per_mass(storeys: Floats) -> Floats:
        return np.asarray(to_storeys.T * storeys @ to_storeys / masses[:, None])

    damping = a0 * one + per_mass(a1 * stiffnesses + secants)
    motion = np.block([[0 * one, one], [-per_mass(stiffnesses), -damping]])
    return float(-np.linalg.eigvals(motion).real.max())
