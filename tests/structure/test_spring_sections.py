"""The ways in which a spec gives a spring: by keys, by points, by a file and as in OpenSees."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyfrag
from pyfrag.core import G, InputError
from pyfrag.protocols import cycles
from pyfrag.structure.section import read_structure
from pyfrag.studies.loading import load_spec

YIELD = {"stiffness": "40 kN/mm", "yield_force": "200 kN"}
POINTS = [["5 mm", "200 kN"], ["20 mm", "260 kN"], ["60 mm", "100 kN"], ["90 mm", "100 kN"]]
ARGS = [200, 5, 260, 20, 280, 40, 160, 80, 0.5, 0.25, 0.05, *[0] * 15, 10, "energy"]
MATERIAL = {"material": "Pinching4", "args": ARGS, "force_unit": "kN", "length_unit": "mm"}


def spec_of(hysteresis, storey=None, oscillator=None, **further):
    structure = {"hysteresis": hysteresis, "damping": {"ratio": 0.05}}
    if oscillator is None:
        structure["storeys"] = [{"mass": "100 t", "height": "3 m"} | (storey or {})]
    else:
        structure["oscillator"] = {"height": "3 m"} | oscillator
    motions = {"region": "western-north-america", "magnitude": 6.5, "distance": "20 km", "count": 2}
    return further | {
        "pyfrag": 1,
        "study": "time-history",
        "structure": structure,
        "ground_motion": {"stochastic": motions},
        "intensity": {"measure": "pga", "levels": ["0.3 g"]},
        "demand": {"measure": "ductility"},
    }


def read(*parts, **keys):
    """The spring, what the notes on files say, and the codes of their warnings."""
    entry = load_spec(spec_of(*parts, **keys), ()).cases[0]["structure"]
    (spring,), notes = read_structure(entry, {}).stick.springs, entry.reading.notes
    said = "; ".join(text for note in notes for text in note.used + note.left_out)
    return spring, said, [warning.code for note in notes for warning in note.warnings]


@pytest.fixture
def curve(tmp_path):
    def curve(points, header="displacement (mm),force (kN)"):
        rows = "".join(f"{u},{f}\n" for u, f in [(0, 0), *points])
        (tmp_path / "curve.csv").write_text(f"{header}\n{rows}")
        return {"file": str(tmp_path / "curve.csv")}

    return curve


@pytest.mark.parametrize("left_out", ["stiffness", "yield_force", "yield_displacement"])
def test_any_two_give_the_yield_point(left_out):
    storey = YIELD | {"yield_displacement": "5 mm"}
    del storey[left_out]
    spring, _, _ = read({"model": "bilinear", "hardening": 0.1}, storey)
    assert (spring.stiffness, spring.yield_force) == pytest.approx((4e7, 2e5))


@pytest.mark.parametrize("in_file", [False, True])
@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({"model": "bilinear"}, 2),
        ({"model": "flag", "flag_height": 0.5}, 2),
        *(({"model": "imk-bilinear"}, count) for count in (2, 3, 4)),
        ({"model": "peak-oriented"}, 4),
        *(({"model": "pinching4"}, count) for count in (2, 3, 4)),
    ],
)
def test_a_push_goes_through_the_points(keys, count, in_file, curve):
    u, f = np.array([[float(text.split()[0]) for text in point] for point in POINTS[:count]]).T
    points = curve(zip(u, f, strict=True)) if in_file else POINTS[:count]
    spring, said, codes = read(keys | {"points": points})
    assert_allclose(spring.forces(u / 1000), 1000 * f, rtol=1e-12)
    assert not codes
    assert ("corner points: yield at 5 mm and 200 kN" in said) == in_file


def test_the_points_of_an_oscillator_are_accelerations(curve):
    inline = [["0 m", "0 g"], ["1 cm", "0.2 g"], ["5 cm", "0.3 g"]]
    for points in (inline, curve([(1, 0.2), (5, 0.3)], "Sd (cm),Sa (g)")):
        spring, _, _ = read({"model": "bilinear", "points": points}, oscillator={})
        assert_allclose(spring.forces([0.01, 0.05]), [0.2 * G, 0.3 * G])


def test_a_storeys_points_override_the_structures_keys():
    shared = {"model": "bilinear", "hardening": 0.5}
    assert read(shared, {"hysteresis": {"points": POINTS[:2]}})[0].hardening == pytest.approx(0.1)


# Yield at 5 mm and 200 kN, a peak at 20 mm, and a fall to a plateau or to nothing.
@pytest.mark.parametrize("model", ["pinching4", "imk-pinching"])
@pytest.mark.parametrize(("tail", "beyond"), [([100, 100], 100e3), ([100, 0], 0)])
def test_a_full_curve_is_idealised(model, tail, beyond, curve):
    corners = [0, 5, 20, 60, 120 if beyond else 85], [0, 200, 260, *tail]
    u = np.arange(1, corners[0][-1] + 1)
    f = np.interp(u, *corners)
    keys = {"kappa_force": 0.5, "kappa_displacement": 0.5} if model != "pinching4" else {}
    spring, said, codes = read({"model": model, "points": curve(zip(u, f, strict=True))} | keys)
    assert_allclose(spring.forces(u[:80] / 1000), 1000 * f[:80], rtol=1e-9)
    assert spring.forces([0.2]) == pytest.approx([beyond], rel=1e-5)
    assert "idealised: yield at 5 mm and 200 kN" in said
    assert not codes


@pytest.mark.parametrize(
    ("model", "points"),
    [
        ("bilinear", [(5, 200), (20, 260), (60, 100)]),
        ("elastic", [(u, 200 + u) for u in range(5, 50, 5)]),
        ("peak-oriented", [(2, 120), (6, 200), (30, 260)]),
        ("pinching4", [(5, 200), (20, 260), (60, 0)]),
    ],
)
def test_corners_that_a_model_cannot_hold_earn_a_warning(model, points, curve):
    assert read({"model": model, "points": curve(points)})[2] == ["backbone-idealised"]


@pytest.mark.parametrize(
    ("points", "backbone"),
    [
        ([(1, 0.2), (13, 0.26)], [(5, 1.1), (9, 1.2), (13, 1.3)]),
        ([(1, 0.2), (4, 0.3), (12, 0.1)], [(4, 1.5), (8, 1.0), (12, 0.5)]),
        ([(1, 0.2), (8, 0.4), (40, 0.24), (72, 0.2424)], [(8, 2), (40, 1.2), (72, 1.212)]),
    ],
)
def test_a_gem_capacity_curve_gives_the_backbone_of_oq_vmtk(points, backbone, curve):
    capacity = curve(points, "Sd (mm),Sa (g)")
    spring, _, _ = read({"model": "pinching4"}, oscillator={"capacity": capacity})
    meant = pyfrag.Pinching4(stiffness=200 * G, yield_force=0.2 * G, backbone=backbone)
    path = cycles([0.002, 0.0085, 0.0115, 0.05])
    assert_allclose(spring.forces(path), meant.forces(path), atol=1e-12)


def test_a_material_brings_its_own_units_and_a_storey_its_own_arguments():
    shared = {key: value for key, value in MATERIAL.items() if key != "args"}
    own = {"opensees": {"args": " ".join(map(str, ARGS)), "min_max": [-80, 50]}}
    spring, _, _ = read({"opensees": shared}, {"hysteresis": own})
    assert_allclose(spring.forces([0.005, 0.04, -0.06, 0.051]), [200e3, 280e3, -220e3, 0])


def test_a_storeys_model_comes_before_the_structures_material():
    own = YIELD | {"hysteresis": {"model": "bilinear", "hardening": 0.1}}
    assert read({"opensees": MATERIAL}, own)[0].model == "bilinear"


def test_groups_are_merged_key_by_key():
    shared = {"model": "pinching4", "backbone": [[4, 1.3]]}
    shared["damage"] = {"counts": "cycles", "strength": {"history": 0.1, "limit": 0.8}}
    damage = read(shared, YIELD | {"hysteresis": {"damage": {"strength": {"limit": 0.3}}}})[
        0
    ].damage
    assert (damage.counts, damage.strength.history, damage.strength.limit) == ("cycles", 0.1, 0.3)


def test_variables_in_points_and_groups_reach_each_analysis():
    def run(peak, limit, **further):
        wall = {"model": "pinching4", "points": [["2 mm", "80 kN"], ["20 mm", peak]]}
        wall["damage"] = {"strength": {"displacement": 2, "limit": limit}}
        return pyfrag.run(spec_of(wall, **further), report=False).cases[0].responses

    variables = {"peak": {"uniform": ["90 kN", "150 kN"]}, "limit": {"uniform": [0.1, 0.4]}}
    table = run("$peak", "$limit", variables=variables, sampling={"samples": 2})
    for row in (0, -1):
        one = run(f"{table['peak'][row]} kN", float(table["limit"][row]))
        assert np.isclose(one["demand"], table["demand"][row], rtol=1e-9).any()


def test_a_run_passes_on_the_warning_of_a_spring():
    wall = {"model": "pinching4", "backbone": [[4, 1.3]], "pinch_displacement": -0.1}
    result = pyfrag.run(spec_of(wall, YIELD), report=False)
    assert [warning.code for warning in result.warnings].count("pinch-before-origin") == 1


WALL = {"model": "pinching4", "backbone": [[4, 1.3]]}
HINGE = {"model": "imk-bilinear"}


@pytest.mark.parametrize(
    ("hysteresis", "storey", "message"),
    [
        (WALL, YIELD | {"yield_displacement": "5 mm"}, "needs exactly two of"),
        (WALL, {"yield_force": "1 kN"}, "needs exactly two of"),
        (WALL | {"points": POINTS}, {}, "hysteresis.backbone: is given twice"),
        (HINGE | {"points": POINTS}, YIELD, r"storeys\[0\].stiffness: the backbone is given twice"),
        ({"opensees": MATERIAL} | HINGE, {}, "hysteresis.model: the backbone is given twice"),
        ({"model": "bilinear", "points": POINTS}, {}, "points: there are 4 points"),
        (HINGE | {"points": POINTS[::-1]}, {}, "displacements do not rise"),
        (HINGE | {"points": [POINTS[0], POINTS[2]]}, {}, "cannot lose strength"),
        (HINGE | {"points": [*POINTS[:3], ["9 cm", "50 kN"]]}, {}, "must be level"),
        (HINGE | {"points": [["5 mm", 200]]}, {}, "has no unit"),
        (HINGE | {"points": [["0 mm", "0 kN"]]}, {}, "first point is not above zero"),
        (HINGE | {"points": [["200 kN", "5 mm"]]}, {}, "not of length"),
        (HINGE | {"hardening": 0, "gamma": [9, 9, 9, 9]}, YIELD, "gamma: gamma is a list of 4"),
        (WALL | {"damage": {"strength": {"history": 1}}}, YIELD, "strength.limit: is missing"),
        (WALL | {"damage": {"strength": {"limit": 1}}}, YIELD, "hysteresis.damage.strength.limit"),
        (WALL | {"negative": {"hardening": 0.1}}, YIELD, "negative.hardening: has no effect"),
        ({"opensees": MATERIAL, "pinch_force": 0.3}, {}, "pinch_force: has no effect"),
        ({"opensees": MATERIAL | {"force_unit": "mm"}}, {}, "force_unit: 'mm' is a unit of"),
        ({"opensees": {"material": "Elastic", "args": [1]}}, {}, "force_unit: is missing"),
        ({"opensees": MATERIAL | {"args": ["$f", *ARGS[1:]]}}, {}, r"args: ePf1 is '\$f'"),
    ],
)
def test_a_faulty_section_is_refused_at_its_key(hysteresis, storey, message):
    with pytest.raises(InputError, match=message):
        pyfrag.run(spec_of(hysteresis, storey), report=False)


def test_a_capacity_curve_takes_no_second_backbone(curve):
    capacity = curve([(1, 0.2), (13, 0.26)], "Sd (mm),Sa (g)")
    with pytest.raises(InputError, match="and so does `capacity`"):
        read({"opensees": MATERIAL}, oscillator={"capacity": capacity})
