"""From the `site` section to a soil column."""

from typing import Any

from pyfrag.soil.column import Column, Ground, Layer
from pyfrag.soil.curves import HyperbolicCurves, SoilCurves, TabulatedCurves
from pyfrag.spec.entry import Entry, Values
from pyfrag.units import G


def read_site(entry: Entry, values: Values) -> Column:
    """The column, with one sample for each of the variables' `values`."""
    layers = tuple(_read_layer(layer, values) for layer in entry["layers"])
    rock = entry["bedrock"]
    with entry.blame():
        return Column(
            layers=layers,
            bedrock=Ground(**_read_ground(rock, values), damping=rock["damping"].sampled(values)),
            strain_ratio=entry["strain_ratio"].sampled(values),
        )


def _read_ground(entry: Entry, values: Values) -> dict[str, Any]:
    key = entry.one_of("density", "unit_weight")
    return {
        "velocity": entry["velocity"].sampled(values),
        "density": entry[key].sampled(values) / (1.0 if key == "density" else G),
        "poisson": entry["poisson"].sampled(values) if "poisson" in entry else None,
    }


def _read_layer(entry: Entry, values: Values) -> Layer:
    curves = _read_curves(entry["curves"], values) if "curves" in entry else None
    tabulated = curves.dampings[0] if isinstance(curves, TabulatedCurves) else None
    with entry.blame():
        return Layer(
            **_read_ground(entry, values),
            name=entry["name"].text() if "name" in entry else "",
            thickness=entry["thickness"].sampled(values),
            damping=entry["damping"].sampled(values)
            if "damping" in entry or tabulated is None
            else tabulated,
            curves=curves,
            sublayers=entry["sublayers"].integer() if "sublayers" in entry else 0,
        )


def _read_curves(entry: Entry, values: Values) -> SoilCurves:
    if entry.one_of("hyperbolic", "points") == "hyperbolic":
        keys = ("reference_strain", "added_damping", "curvature")
        return HyperbolicCurves(**{key: entry["hyperbolic"][key].sampled(values) for key in keys})
    strains, ratios, dampings = (
        tuple(point[key].number() for point in entry["points"])
        for key in ("strain", "modulus_ratio", "damping")
    )
    with entry["points"].blame():
        return TabulatedCurves(strains=strains, modulus_ratios=ratios, dampings=dampings)
