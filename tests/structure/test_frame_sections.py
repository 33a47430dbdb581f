"""Hinges from a cross-section. The worked values are separate arithmetic on the same equations."""

import numpy as np
import pytest

from pyfrag import InputError

# sn = 12.7 and s / d = 0.2
CONCRETE = {
    "concrete_strength": "30 MPa",
    "yield_stress": "400 MPa",
    "axial_load_ratio": 0.1,
    "depth": "635 mm",
    "steel_ratio": 0.02,
    "bar_diameter": "20 mm",
    "tie_ratio": 0.0075,
    "tie_spacing": "127 mm",
}
BEAM = {key: value for key, value in CONCRETE.items() if key != "axial_load_ratio"}
DEEP = {
    "connection": "other",
    "depth": "688 mm",
    "web_slenderness": 47.1,
    "flange_slenderness": 6.03,
    "lateral_slenderness": 50,
    "yield_stress": "379 MPa",
}
SHALLOW = DEEP | {"depth": "400 mm", "web_slenderness": 35, "flange_slenderness": 7}
SHALLOW |= {"yield_stress": "355 MPa", "shear_span": "3.2 m"}


@pytest.fixture
def portal(frame_of):
    """One bay, in which the members of one kind have this hinge. A deep beam has L / d = 5.5."""

    def read(kind, hinge, *overrides, **variables):
        frame = {
            "bays": ["8.068 m"],
            "joints": {"width": "0.5 m", "depth": "0.8 m"},
            "elastic_modulus": "30 GPa",
            "columns": {"area": "0.3 m^2", "inertia": "0.004 m^4", "hinge": {"model": "elastic"}},
            "beams": {"inertia": "0.008 m^4", "hinge": {"model": "elastic"}},
            "storeys": [{"height": "4.4 m", "mass": "50 t"}],
        }
        frame[kind]["hinge"] = {"model": "peak-oriented", "yield_moment": "600 kN*m"} | hinge
        spec = {"structure": {"frame": frame, "damping": {"ratio": 0.05}}}
        return frame_of(spec, *(f"structure.frame.{key}" for key in overrides), **variables)

    return read


@pytest.fixture
def hinge_of(portal):
    def read(kind, *arguments, **variables):
        return getattr(portal(kind, *arguments, **variables).storeys[0], kind)[0].hinges[0]

    return read


def test_a_concrete_column_by_the_equations_of_2008(hinge_of):
    hinge = hinge_of("columns", {"concrete": CONCRETE})
    assert hinge.plastic_rotation == pytest.approx(0.05481, abs=5e-6)
    assert hinge.cap_ratio == pytest.approx(1.2011, abs=5e-5)
    assert (hinge.post_cap_rotation, hinge.residual, hinge.hogging) == (0.1, 0.01, None)
    capacity, member_yield = hinge.energy_capacity, 600e3 * 4 / (6 * 30e9 * 0.004)
    assert capacity.strength / member_yield == pytest.approx(94.49, abs=5e-3)
    assert (capacity.post_cap, capacity.reloading) == (capacity.strength, None)
    assert capacity.unloading is None


@pytest.mark.parametrize("factor", [10, 100])
def test_the_energy_capacity_does_not_depend_on_the_stiffness_factor(portal, factor):
    frame = portal("columns", {"concrete": CONCRETE}, f"stiffness_factor={factor}")
    # The spring's own yield rotation is n + 1 times smaller than the member's.
    assert frame.members[0].springs[0].gamma[0] / (factor + 1) == pytest.approx(94.49, abs=5e-3)


def test_a_concrete_column_by_the_equations_of_2016(hinge_of):
    hinge = hinge_of("columns", {"concrete": CONCRETE | {"equations": "haselton-2016"}})
    assert hinge.cap_ratio == 1.13
    assert hinge.energy_capacity.strength == pytest.approx(1.458, abs=5e-4)


@pytest.mark.parametrize(
    ("keys", "plastic", "post_cap"),
    [
        ({}, 0.042, 0.1),
        ({"axial_load_ratio": 0.8}, 0.015, 0.015),
        ({"steel_ratio": 0.03}, 0.045, 0.1),
        ({"tie_ratio": 0.02}, 0.062, 0.1),
        ({"tie_spacing": "200 mm"}, 0.031, 0.1),
        ({"concrete_strength": "80 MPa"}, 0.031, 0.1),
        ({"bar_slip": 0}, 0.027, 0.1),
    ],
)
def test_rotations_of_table_2_of_2016_as_another_program_quotes_it(
    hinge_of, keys, plastic, post_cap
):
    hinge = hinge_of("columns", {"concrete": CONCRETE | {"axial_load_ratio": 0.25} | keys})
    found = hinge.plastic_rotation, hinge.post_cap_rotation
    assert found == pytest.approx((plastic, post_cap), abs=5e-4)


def test_a_beam_has_the_peak_moment_of_haseltons_own_model(hinge_of):
    hinge = hinge_of("beams", {"concrete": BEAM | {"concrete_strength": "34.5 MPa"}})
    assert hinge.cap_ratio == pytest.approx(1.209983068937, abs=1e-12)


def test_more_steel_in_compression_gives_more_rotation(hinge_of):
    equal = hinge_of("beams", {"concrete": BEAM}).plastic_rotation
    unequal = {"concrete": BEAM | {"top_steel_ratio": 0.012, "bottom_steel_ratio": 0.006}}
    hinge = hinge_of("beams", unequal | {"hogging": {"yield_moment": "1100 kN*m"}})
    assert hinge.plastic_rotation == pytest.approx(equal * 2**0.225)
    assert hinge.hogging.plastic_rotation == pytest.approx(equal / 2**0.225)
    assert hinge.hogging.yield_moment == 1.1e6
    stated = hinge_of("beams", unequal | {"hogging": {"plastic_rotation": "0.03 rad"}})
    assert stated.hogging.plastic_rotation == 0.03
    assert hinge_of("beams", unequal | {"plastic_rotation": "0.03 rad"}).hogging is None


@pytest.mark.parametrize(
    ("section", "expected", "cap_ratio", "strength"),
    [
        (DEEP | {"connection": "reduced-section"}, (0.0228, 0.1792, 1.0171), 1.09, 1.06 * 379),
        (DEEP, (0.0200, 0.1221, 0.9602), 1.11, 1.17 * 379),
        (SHALLOW, (0.0449, 0.1726, 1.3265), 1.11, 1.17 * 355),
    ],
)
def test_a_steel_beam(hinge_of, section, expected, cap_ratio, strength):
    steel = {"model": "imk-bilinear", "steel": section | {"plastic_modulus": "1000 cm^3"}}
    hinge = hinge_of("beams", steel, "beams.hinge.yield_moment=null")
    found = hinge.plastic_rotation, hinge.post_cap_rotation, hinge.energy_capacity
    assert found == pytest.approx(expected, abs=5e-5)
    assert (hinge.cap_ratio, hinge.residual) == (cap_ratio, 0.4)
    assert hinge.yield_moment == pytest.approx(1000 * strength)


def test_a_pin_at_the_far_end_doubles_the_shear_span(hinge_of):
    pin = "overrides=[{member: beam, end: right, hinge: {model: pinned}}]"
    assert hinge_of("beams", {"steel": DEEP}, pin).section.shear_span == pytest.approx(7.568)


def test_stated_keys_win_from_any_place(hinge_of):
    keys = "hinge={cap_ratio: 1.05, energy_capacity: {unloading: 2 rad}, exponent: 2}"
    hinge = hinge_of("columns", {"concrete": CONCRETE, "residual": 0}, keys)
    assert (hinge.cap_ratio, hinge.residual, hinge.exponent) == (1.05, 0, 2)
    assert (hinge.energy_capacity.strength, hinge.energy_capacity.unloading) == (None, 2)
    assert hinge.plastic_rotation == pytest.approx(0.05481, abs=5e-6)


def test_a_section_is_merged_and_each_storey_has_its_own_length(portal):
    frame = portal(
        "columns",
        {"concrete": CONCRETE},
        "storeys[0].repeat=3",
        "overrides=[{member: column, storeys: 3, hinge: {concrete: {axial_load_ratio: 0}}}]",
    )
    found = [storey.columns[0].hinges[0].energy_capacity.strength for storey in frame.storeys]
    assert np.divide(found, found[0]) == pytest.approx([1, 3.6 / 4, 3.6 / 4 / 0.27**0.1])


def test_a_sampled_depth_takes_each_samples_own_equations(hinge_of):
    depth = ("length", np.array([0.688, 0.4]))
    sampled = hinge_of("beams", {"steel": DEEP | {"depth": "$d"}}, d=depth)
    singles = [hinge_of("beams", {"steel": DEEP | {"depth": f"{d} m"}}) for d in depth[1]]
    assert sampled.plastic_rotation == pytest.approx([h.plastic_rotation for h in singles])


@pytest.mark.parametrize(
    ("kind", "hinge", "words"),
    [
        ("columns", {"concrete": CONCRETE}, None),
        ("beams", {"steel": DEEP | {"depth": "914 mm"}}, None),
        (
            "columns",
            {"concrete": CONCRETE | {"axial_load_ratio": 0.8}},
            "axial_load_ratio reaches 0.8, but the tests of Haselton and others cover 0 to 0.7. "
            "The equations are extrapolated for the column on line 1 of storey 1, the column on",
        ),
        ("beams", {"steel": SHALLOW}, "shear_span over depth reaches 8, "),
        ("beams", {"steel": DEEP | {"lateral_slenderness": 70}}, None),
        (
            "beams",
            {"steel": DEEP | {"lateral_slenderness": 70, "connection": "reduced-section"}},
            "cover 20 to 65",
        ),
        ("columns", {"steel": DEEP}, "are for beams"),
    ],
)
def test_a_section_warns_of_its_source_and_outside_its_range(portal, kind, hinge, words):
    source, *others = portal(kind, hinge).warnings()
    assert source.code == "hinge-equations-unconfirmed"
    assert [(w.code, words in w) for w in others] == [("hinge-out-of-range", True)] * bool(words)


def test_a_range_warning_gives_the_share_of_samples(portal):
    strengths = ("stress", np.array([15e6, 30e6, 35e6, 40e6]))
    frame = portal("beams", {"concrete": BEAM | {"concrete_strength": "$f"}}, f=strengths)
    _, warning = frame.warnings()
    assert "reaches 15 MPa" in warning
    assert "25 % of the samples" in warning
    assert len(list(frame.take([1, 2]).warnings())) == 1


@pytest.mark.parametrize(
    ("kind", "hinge", "message"),
    [
        ("columns", {"concrete": BEAM}, "axial_load_ratio: is missing for the bottom end of the"),
        ("beams", {"concrete": CONCRETE}, "axial_load_ratio: has no effect"),
        ("beams", {"concrete": BEAM | {"top_steel_ratio": 0.01}}, "go together"),
        ("beams", {"concrete": BEAM | {"tie_ratio": 0.75}}, "is out of range"),
        ("beams", {"concrete": BEAM, "steel": DEEP}, "cannot stand beside 'concrete'"),
        ("beams", {"steel": DEEP | {"plastic_modulus": "1 in^3"}}, "modulus: has no effect"),
        ("beams", {"steel": {"connection": "other"}}, "steel.depth: is missing for the left end"),
        ("beams", {"steel": DEEP, "model": "bilinear", "hardening": 0}, "steel: has no effect"),
    ],
)
def test_a_section_that_does_not_fit_is_refused(portal, kind, hinge, message):
    with pytest.raises(InputError, match=message):
        portal(kind, hinge)


def test_a_section_does_not_replace_a_missing_yield_moment(portal):
    with pytest.raises(InputError, match="yield_moment: is missing for the left end"):
        portal("beams", {"concrete": BEAM}, "beams.hinge.yield_moment=null")
