"""Springs from the arguments of OpenSees' uniaxial materials."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from pyfrag.core import InputError, parameters_of, suggest
from pyfrag.core.parameters import refused_name
from pyfrag.core.ranges import FINITE, LARGEST, POSITIVE, Range
from pyfrag.structure.springs import MODELS
from pyfrag.structure.springs.spring import Spring

# Each of a spring's parameters, as `damage.strength.limit`: its value, and the arguments behind it.
_Keys = dict[str, tuple[Any, str]]
_Arguments = dict[str, Any]
_NEGATIVE = Range(below=0)


def from_opensees(
    name: str, args: Iterable[float | str], min_max: Sequence[float] | None = None
) -> Spring:
    """The spring of an OpenSees material, in the units of its arguments.

    An argument that pyfrag cannot honour is refused by its name in OpenSees.

    Args:
        name: Elastic, Steel01, Steel02, SelfCentering, IMKBilin, IMKPeakOriented, IMKPinching or
            Pinching4.
        args: The arguments that follow the material's tag.
        min_max: The limits of a MinMax wrapper: a negative and a positive displacement.
    """
    if not isinstance(name, str) or name not in MATERIALS:
        raise InputError(f"the material {name!r:.60} is not known", fix=suggest(name, MATERIALS))
    material = MATERIALS[name]
    keys = material.convert(_by_name(name, material.forms, args))
    if min_max is not None:
        keys |= _limited(name, keys, min_max)
    try:
        return MODELS[material.model](**_nested(keys))
    except InputError as error:
        key, problem = refused_name(error), error.problems[0]
        source = (keys.get(key) or keys[key.removeprefix("negative.")])[1]
        message = f"{source} of {name} cannot be used: {problem.message}"
        raise InputError(message, fix=problem.fix) from None


def _by_name(material: str, forms: Sequence[str], args: Iterable[float | str]) -> _Arguments:
    if isinstance(args, str) or not isinstance(args, Iterable):
        raise InputError(f"args is {args!r:.60}", fix="give a list of the arguments after the tag")
    given, lists = list(args), [form.split() for form in forms]
    names = next((names for names in lists if len(names) == len(given)), None)
    if names is None:
        raise InputError(
            f"{material} takes {' or '.join(str(len(names)) for names in lists)} arguments after "
            f"its tag, and there are {len(given)}",
            fix="leave out the tag, and give: " + forms[-1],
        )
    return {
        name: value if name == "dmgType" else FINITE.number(name, value)
        for name, value in zip(names, given, strict=True)
    }


def _limited(material: str, keys: _Keys, min_max: Any) -> _Keys:
    """The ultimate ductilities under a MinMax wrapper."""
    if "ultimate_ductility" not in parameters_of(MODELS[MATERIALS[material].model]):
        raise InputError(
            f"min_max cannot be used with {material}, whose spring never fails",
            fix="leave it out, and give `demand.collapse_at`",
        )
    limits = Range(most=math.inf).series("min_max", min_max)
    if limits.size != 2 or not limits[0] < 0 < limits[1]:
        raise InputError(f"min_max is {min_max!r:.60}", fix="give a negative and a positive limit")
    uy = keys["yield_force"][0] / keys["stiffness"][0]
    uy_ratio = keys["negative.strength_ratio"][0] / keys.get("negative.stiffness_ratio", [1.0])[0]
    ductilities = {
        "ultimate_ductility": (min(limits[1] / uy, LARGEST), "min_max"),
        "negative.ultimate_ductility": (min(-limits[0] / (uy * uy_ratio), LARGEST), "min_max"),
    }
    return {key: min(limit, keys.get(key, limit)) for key, limit in ductilities.items()}


def _nested(keys: _Keys) -> dict[str, Any]:
    """Keyword arguments, in which the negative side has only what differs."""
    tree: dict[str, Any] = {}
    for key, (value, _) in keys.items():
        *groups, name = key.split(".")
        if groups != ["negative"] or value != keys.get(name, [1.0])[0]:
            branch = tree
            for group in groups:
                branch = branch.setdefault(group, {})
            branch[name] = value
    return tree


def _as_they_are(given: _Arguments, prefix: str = "", /, **names: str) -> _Keys:
    return {prefix + key: (given[name], name) for key, name in names.items() if name in given}


def _require(given: _Arguments, value: float, what: str, *names: str) -> None:
    for name in names:
        if given.get(name, value) != value:
            raise InputError(
                f"{name} is {given[name]:g}, but pyfrag has no {what}",
                fix=f"give {value:g}, if the spring can do without it",
            )


def _elastic(given: _Arguments) -> _Keys:
    _require(given, 0, "damping inside a spring", "eta")
    _require(given, given["E"], "elastic spring with unlike sides", "Eneg")
    return _as_they_are(given, stiffness="E")


def _steel(given: _Arguments) -> _Keys:
    _require(given, 0, "isotropic hardening", "a1", "a3")
    _require(given, 0, "initial force", "sigInit")
    keys = _as_they_are(given, stiffness="E0", yield_force="Fy", hardening="b")
    return keys | _as_they_are(
        given, sharpness="R0", sharpness_loss="cR1", sharpness_ductility="cR2"
    )


def _self_centering(given: _Arguments) -> _Keys:
    _require(given, 0, "slip", "epsSlip")
    _require(given, 0, "bearing", "epsBear")
    keys = _as_they_are(given, stiffness="k1", yield_force="sigAct", flag_height="beta")
    return keys | {"hardening": (given["k2"] / POSITIVE.number("k1", given["k1"]), "k2")}


def _imk(modes: str, given: _Arguments) -> _Keys:
    ke = POSITIVE.number("Ke", given["Ke"])
    keys = _as_they_are(
        given,
        stiffness="Ke",
        yield_force="Fy_pos",
        kappa_force="kappaF",
        kappa_displacement="kappaD",
    )
    for prefix, side in (("", "pos"), ("negative.", "neg")):
        names = [f"{name}_{side}" for name in ("dp", "dpc", "du", "Fy", "FmaxFy")]
        dp, dpc, du, fy, cap = (POSITIVE.number(name, given[name]) for name in names)
        uy = fy / ke
        keys |= {
            f"{prefix}hardening": ((cap - 1) * uy / dp, f"FmaxFy_{side}"),
            f"{prefix}cap_ductility": (1 + dp / uy, f"dp_{side}"),
            f"{prefix}post_cap": (-cap * uy / dpc, f"dpc_{side}"),
            f"{prefix}ultimate_ductility": (min(du / uy, LARGEST), f"du_{side}"),
        }
        keys |= _as_they_are(
            given, prefix, residual=f"FresFy_{side}", deterioration_rate=f"D_{side}"
        )
    keys["negative.strength_ratio"] = (given["Fy_neg"] / given["Fy_pos"], "Fy_neg")
    # A Lamda of zero switches its mode off.
    capacities = [Range(least=0).number(f"Lamda_{m}", given[f"Lamda_{m}"]) for m in modes]
    if exponents := [f"c_{m}" for m, capacity in zip(modes, capacities, strict=True) if capacity]:
        _require(
            given, given[exponents[0]], f"exponent for each mode besides {exponents[0]}", *exponents
        )
        gamma = [capacity * ke / given["Fy_pos"] or math.inf for capacity in capacities]
        keys |= {"gamma": (gamma, "Lamda"), "exponent": (given[exponents[0]], exponents[0])}
    return keys


def _pinching4(given: _Arguments) -> _Keys:
    keys: _Keys = {}
    first = {}
    for prefix, side in (("", "P"), ("negative.", "N" if "eNf1" in given else "P")):
        allowed = POSITIVE if side == "P" else _NEGATIVE
        (d1, f1), *points = (
            [abs(allowed.number(name, given[name])) for name in (f"e{side}d{n}", f"e{side}f{n}")]
            for n in range(1, 5)
        )
        first[prefix] = (f1 / d1, f1)
        backbone = [(d / d1, f / f1) for d, f in points]
        keys[f"{prefix}backbone"] = (backbone, f"e{side}d1 to e{side}d4")
        keys |= _as_they_are(
            given,
            prefix,
            pinch_displacement=f"rDisp{side}",
            pinch_force=f"rForce{side}",
            unloading_force=f"uForce{side}",
        )
    (stiffness, force), negative = first[""], first["negative."]
    keys |= {
        "stiffness": (stiffness, "ePd1"),
        "yield_force": (force, "ePf1"),
        "negative.stiffness_ratio": (negative[0] / stiffness, "eNd1"),
        "negative.strength_ratio": (negative[1] / force, "eNf1"),
    }
    return keys | _damage(given)


def _damage(given: _Arguments) -> _Keys:
    counts = {"energy": "energy", "cycle": "cycles"}.get(str(given["dmgType"]).lower())
    if counts is None:
        raise InputError(f"dmgType is {given['dmgType']!r:.60}", fix="give 'energy' or 'cycle'")
    keys: _Keys = {}
    for index, g in (("unloading", "gK"), ("reloading", "gD"), ("strength", "gF")):
        if given[f"{g}1"] or given[f"{g}2"] or given[f"{g}Lim"]:
            keys |= _as_they_are(
                given,
                f"damage.{index}.",
                displacement=f"{g}1",
                history=f"{g}2",
                displacement_exponent=f"{g}3",
                history_exponent=f"{g}4",
                limit=f"{g}Lim",
            )
    shared = {"damage.counts": (counts, "dmgType"), "damage.capacity": (given["gE"], "gE")}
    return keys | shared if keys else {}


class _Material(NamedTuple):
    """`forms` are the lists of arguments that it may have."""

    model: str
    convert: Callable[[_Arguments], _Keys]
    forms: Sequence[str]


def _growing(*parts: str) -> list[str]:
    return [" ".join(parts[: count + 1]) for count in range(len(parts))]


def _imk_material(model: str, modes: str, *further: str) -> _Material:
    backbone = ("dp", "dpc", "du", "Fy", "FmaxFy", "FresFy")
    names = ["Ke", *(f"{name}_{side}" for side in ("pos", "neg") for name in backbone)]
    names += [f"{name}_{mode}" for name in ("Lamda", "c") for mode in modes]
    return _Material(model, partial(_imk, modes), [" ".join([*names, "D_pos D_neg", *further])])


def _pinching4_form(sides: str) -> str:
    names = [f"e{side}f{n} e{side}d{n}" for side in sides for n in range(1, 5)]
    names += [f"rDisp{side} rForce{side} uForce{side}" for side in sides]
    names += [f"g{index}{part}" for index in "KDF" for part in (1, 2, 3, 4, "Lim")]
    return " ".join([*names, "gE dmgType"])


MATERIALS = {
    "Elastic": _Material("elastic", _elastic, _growing("E", "eta", "Eneg")),
    "Steel01": _Material("bilinear", _steel, _growing("Fy E0 b", "a1 a2 a3 a4")),
    "Steel02": _Material(
        "menegotto-pinto", _steel, _growing("Fy E0 b", "R0 cR1 cR2", "a1 a2 a3 a4", "sigInit")
    ),
    "SelfCentering": _Material(
        "flag", _self_centering, _growing("k1 k2 sigAct beta", "epsSlip", "epsBear", "rBear")
    ),
    "IMKBilin": _imk_material("imk-bilinear", "SCK"),
    "IMKPeakOriented": _imk_material("peak-oriented", "SCAK"),
    "IMKPinching": _imk_material("imk-pinching", "SCAK", "kappaF kappaD"),
    "Pinching4": _Material("pinching4", _pinching4, [_pinching4_form("P"), _pinching4_form("PN")]),
}
