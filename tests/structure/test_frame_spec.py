"""A frame's spec keys, and the members and springs that they give."""

import csv
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import yaml

import pyfrag
from pyfrag import InputError
from pyfrag.core import G

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/validation/frames/data"
SPEC = """\
structure:
  frame:
    bays: [6 m, 5 m]
    elastic_modulus: 30 GPa
    hinge:
      model: peak-oriented
      cap_ratio: 1.2
      plastic_rotation: 0.05 rad
      post_cap_rotation: 0.1 rad
    columns: {area: 0.3 m^2, inertia: 0.004 m^4, hinge: {yield_moment: 700 kN*m}}
    beams: {inertia: 0.008 m^4, hinge: {yield_moment: 400 kN*m}}
    storeys:
      - {height: 4 m, mass: 100 t}
      - {height: 3 m, weight: 800 kN, repeat: 2}
  damping: {ratio: 0.05}
  p_delta: true
"""


@pytest.fixture
def read(frame_of, write_spec):
    """The frame above, with overrides of the keys in `structure.frame`."""
    file = write_spec(SPEC, "frame.yaml")
    return lambda *keys, **given: frame_of(file, *(f"structure.frame.{k}" for k in keys), **given)


def find(frame, kind, storey, place):
    return next(m for m in frame.members if (m.kind, m.storey, m.place) == (kind, storey, place))


def moments(member):
    return [spring and spring.yield_force / 1000 for spring in member.springs]


@pytest.mark.parametrize("name", ["steel2", "steel4", "rc2", "rc4", "rc4-joints", "rc8", "infill4"])
def test_members_are_those_that_opensees_was_given(frame_of, name):
    with (DATA / "members.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["frame"] == name]
    for row, member in zip(rows, frame_of(DATA / f"{name}.yaml").members, strict=True):
        assert (member.kind, member.storey, member.place) == (
            row["member"],
            int(row["storey"]),
            int(row["place"]),
        )
        found = {"clear_length": member.length, "EI_elastic": member.rigidity}
        found |= {"EA": member.axial, "load": member.load}
        for end, (arm, spring) in enumerate(zip(member.arms, member.springs, strict=True), 1):
            assert row[f"model_{end}"] == (spring.model if spring else "pinned")
            found[f"offset_{end}"] = arm
            if spring:
                found[f"ke_{end}"] = spring.stiffness
            if hasattr(spring, "yield_force"):
                found[f"yield_moment_{end}"] = spring.yield_force
        assert found == pytest.approx({key: float(row[key]) for key in found}, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "storeys", "bays"),
    [
        ("eads-2", 2, 1),
        ("elkady-4", 4, 3),
        ("haselton-1008", 4, 3),
        ("haselton-1014", 12, 3),
        ("haselton-1021", 20, 3),
    ],
)
def test_published_frames_are_read(frame_of, shared, name, storeys, bays):
    frame = frame_of(shared / f"reference/frames/published/{name}.yaml")
    assert len(frame.members) == storeys * (2 * bays + 1)
    assert not list(frame.warnings())


@pytest.mark.parametrize("page", ["frames.md", "hinges.md"])
def test_the_manuals_frames_are_read(frame_of, page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    blocks = [yaml.safe_load(body) for body in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)]
    frames = [frame_of(block) for block in blocks if list(block) == ["structure"]]
    assert len(frames) >= 2
    assert "hinge-out-of-range" not in [w.code for frame in frames for w in frame.warnings()]


@pytest.mark.parametrize("model", ["peak-oriented", "imk-bilinear"])
def test_a_hinge_follows_its_backbone_in_sagging_and_hogging(read, model):
    hogging = "{yield_moment: 900 kN*m, plastic_rotation: 0.07 rad, residual: 0.3}"
    frame = read(f"hinge.model={model}", "hinge.residual=0.1", f"hinge.hogging={hogging}")
    spring, ke = find(frame, "beam", 1, 1).springs[0], 66 * 30e9 * 0.008 / 6
    for sign, moment, plastic, residual in ((1, 400e3, 0.05, 0.1), (-1, 900e3, 0.07, 0.3)):
        path = moment / ke + np.array([0, plastic / 2, plastic, plastic + 0.05, plastic + 0.095])
        expected = sign * moment * np.array([1, 1.1, 1.2, 0.6, residual])
        assert spring.forces(sign * path) == pytest.approx(expected, rel=1e-9)
    assert find(frame, "column", 1, 1).springs[0].negative is None


def test_a_bilinear_member_has_its_stiffness_and_hardening_in_double_curvature(read):
    hinge = "{model: bilinear, hardening: 0.04}"
    frame = read("hinge=null", f"hinge={hinge}", "stiffness_factor=7")
    beam, whole = find(frame, "beam", 1, 2), 6 * 30e9 * 0.008 / 5
    spring, bar = beam.springs[1], 6 * beam.rigidity / beam.length
    slopes = np.array([1, spring.hardening]) * spring.stiffness
    assert 1 / (1 / slopes + 1 / bar) == pytest.approx([whole, 0.04 * whole])


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ([], [np.inf] * 4),
        (["hinge.energy_capacity=2 rad"], [2] * 4),
        (
            [
                "hinge.energy_capacity={strength: 1 rad, unloading: 2 rad}",
                "beams.hinge.energy_capacity={unloading: 3 rad, reloading: 4 rad}",
            ],
            [1, np.inf, 4, 3],
        ),
        (
            [
                "hinge.energy_capacity={strength: 1 rad, reloading: 4 rad, unloading: 3 rad}",
                "beams.hinge.model=imk-bilinear",
            ],
            [1, np.inf, 3],
        ),
        (  # a single value hides the mappings behind it
            [
                "hinge.energy_capacity={strength: 1 rad}",
                "beams.hinge.energy_capacity=2 rad",
                "storeys[0].beams.hinge.energy_capacity={post_cap: 5 rad}",
            ],
            [np.inf, 5, np.inf, np.inf],
        ),
    ],
)
def test_each_mode_can_dissipate_its_capacity_times_the_yield_moment(read, keys, expected):
    spring = find(read(*keys), "beam", 1, 1).springs[0]
    values = spring.for_kernel()[1]
    energies = [values[f"gamma_{mode}"][0] * 400e3**2 / spring.stiffness for mode in spring.modes]
    assert energies == pytest.approx(400e3 * np.array(expected))


def test_later_places_win(read):
    frame = read(
        "beams.hinge=null",
        "hinge.yield_moment=100 kN*m",
        "storeys[1].columns.hinge.yield_moment=300 kN*m",
        "storeys[1].exterior_columns={inertia: 0.002 m^4, hinge: {yield_moment: 400 kN*m}}",
        "overrides=[{member: column, storeys: 3, lines: [2, 3], hinge: {yield_moment: 500 kN*m}},"
        " {member: column, lines: 3, end: top, hinge: {yield_moment: 600 kN*m}},"
        " {member: beam, storeys: 2, bays: 2, end: left, hinge: {model: pinned}},"
        " {member: beam, bays: 1, elastic_modulus: 20 GPa}]",
    )
    assert [moments(member) for member in frame.members] == [
        *([700, 700], [700, 700], [700, 600], [100, 100], [100, 100]),
        *([400, 400], [300, 300], [400, 600], [100, 100], [None, 100]),
        *([400, 400], [500, 500], [500, 600], [100, 100], [100, 100]),
    ]
    rigidities = [member.rigidity / 1.1e6 for member in frame.members[10:]]
    assert rigidities == pytest.approx([60, 120, 60, 160, 240])


def test_a_pinned_base_has_pins_only_at_the_ground(read):
    frame = read("base=pinned", "storeys[0].repeat=2")
    pins = [m.hinge_name(end) for m in frame.members for end in (0, 1) if m.springs[end] is None]
    assert pins == [f"the bottom end of the column on line {n} of storey 1" for n in (1, 2, 3)]


def test_floors_give_mass_and_p_delta(read, frame_of, write_spec):
    frame = read("storeys[0].gravity_load=1200 kN")
    assert frame.floor_masses() == pytest.approx(np.array([[1e5, 8e5 / G, 8e5 / G]]))
    assert frame.heights().tolist() == [[4, 3, 3]]
    assert frame.geometric_stiffnesses() == pytest.approx(np.array([[28e5 / 4, 16e5 / 3, 8e5 / 3]]))
    upright = frame_of(write_spec(SPEC), "structure.p_delta=false")
    assert upright.geometric_stiffnesses().tolist() == [[0, 0, 0]]


def test_a_storey_spring_has_all_that_a_sticks_has(read):
    pinched = (
        "{model: pinching4, backbone: [[2, 1.2], [4, 1.3], [8, 0.5]], pinch_displacement: -0.1}"
    )
    frame = read(
        "storeys[1].spring={stiffness: 60 kN/mm, yield_displacement: 2 mm,"
        " hysteresis: {model: bilinear, hardening: 0.1},"
        " parallel: [{stiffness: 10 kN/mm, yield_force: 10 kN},"
        f" {{stiffness: 5 kN/mm, yield_force: 50 kN, hysteresis: {pinched}}}]}}"
    )
    assert frame.storeys[0].spring is None
    assert frame.storeys[2].spring.forces([0.004]) == pytest.approx([132e3 + 13e3 + 20e3])
    assert [warning.code for warning in frame.warnings()] == ["pinch-before-origin"]


def test_a_storey_spring_may_be_an_object(frame_of):
    spec, spring = yaml.safe_load(SPEC), pyfrag.Elastic(stiffness=1e6)
    spec["structure"]["frame"]["storeys"][0]["spring"] = {"hysteresis": spring}
    assert frame_of(spec).storeys[0].spring is spring


VARIED = {
    "bays[0]": ("length", 6, "m"),
    "elastic_modulus": ("stress", 3e10, "Pa"),
    "stiffness_factor": ("ratio", 10, ""),
    "collapse_drift": ("ratio", 0.08, ""),
    "joints.width": ("length", 0.5, "m"),
    "joints.depth": ("length", 0.6, "m"),
    "hinge.cap_ratio": ("ratio", 1.3, ""),
    "hinge.plastic_rotation": ("angle", 0.04, "rad"),
    "hinge.energy_capacity.strength": ("angle", 1, "rad"),
    "hinge.hogging.yield_moment": ("moment", 8e5, "N*m"),
    "columns.area": ("area", 0.3, "m^2"),
    "beams.inertia": ("second moment of area", 0.008, "m^4"),
    "beams.load": ("stiffness", 2e4, "N/m"),  # as a variable in kN/m is known
    "storeys[0].height": ("length", 4, "m"),
    "storeys[1].weight": ("force", 8e5, "N"),
    "storeys[0].spring.stiffness": ("stiffness", 1e7, "N/m"),
}


def numbers_of(frame):
    """All that an analysis needs, a row for each sample."""
    springs = [frame.storeys[0].spring, *(s for m in frame.members for s in m.springs)]
    columns = [x for m in frame.members for x in (m.length, *m.arms, m.rigidity, m.axial, m.load)]
    columns += [x for spring in springs for x in spring.for_kernel()[1].values()]
    columns += [frame.collapse_drift, frame.damping_ratio, frame.stiffness_factor, *frame.bays]
    tables = frame.floor_masses(), frame.heights(), frame.geometric_stiffnesses()
    return np.column_stack([*(np.broadcast_to(x, frame.samples) for x in columns), *tables])


def test_each_sample_is_the_frame_with_those_numbers(read):
    elastic = "storeys[0].spring.hysteresis.model=elastic"
    factors = np.random.default_rng(0).uniform(0.8, 1.2, (len(VARIED), 3))
    drawn = {key: VARIED[key][1] * row for key, row in zip(VARIED, factors, strict=True)}
    frame = read(
        elastic,
        *(f"{key}=$v{n}" for n, key in enumerate(VARIED)),
        **{f"v{n}": (VARIED[key][0], drawn[key]) for n, key in enumerate(VARIED)},
    )
    singles = [
        read(elastic, *(f"{key}={drawn[key][n]:.17g} {VARIED[key][2]}" for key in VARIED))
        for n in range(3)
    ]
    expected = np.vstack([numbers_of(single) for single in singles])
    assert numbers_of(frame) == pytest.approx(expected, rel=1e-12)
    taken = pickle.loads(pickle.dumps(frame.take([2, 0, 2, 1])))
    assert numbers_of(taken) == pytest.approx(expected[[2, 0, 2, 1]], rel=1e-12)
    assert numbers_of(taken.take([3])) == pytest.approx(expected[[1]], rel=1e-12)
    assert numbers_of(singles[0].take([0, 5])) == pytest.approx(expected[[0, 0]], rel=1e-12)
    assert (frame.samples, singles[0].samples) == (3, 1)
    with pytest.raises(InputError, match="from 0 to 2"):
        frame.take([3])


def test_like_members_share_their_springs(read):
    frame = read("elastic_modulus=$e", e=("stress", np.array([2e10, 3e10]))).take([1, 0])
    assert find(frame, "beam", 2, 1).springs[0] is find(frame, "beam", 3, 1).springs[1]


def override(keys):
    return f"overrides=[{{{keys}}}]"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["columns.area=null"], r"frame.yaml:10: .*columns.area: .* column on line 1 of storey 1"),
        (["elastic_modulus=null"], "elastic_modulus: is missing for the column on line 1"),
        (["hinge.model=null"], "model: is missing for the bottom end of the column on line 1"),
        (["beams.hinge=null"], r"frame.yaml:\d+: .*yield_moment: .* left end of the beam in bay 1"),
        (["beams.hinge.model=bilinear"], "hardening: is missing for the bilinear hinge at"),
        (["hinge.hardening=0.02"], "hinge.hardening: has no effect"),
        (["hinge.exponent=2"], "hinge.exponent: has no effect"),
        (["hinge.yield_moment=1 kN*m"], "frame.hinge.yield_moment: has no effect"),
        (["columns.hinge.hogging.residual=0.1"], "hogging: has no effect"),
        (
            ["hinge.model=imk-bilinear", "hinge.energy_capacity.reloading=1 rad"],
            "reloading: has no effect",
        ),
        (["hinge.plastic_rotation=0.05"], "such as '0.05 rad'"),
        (["hinge.plastic_rotation=5 %"], "use a unit such as rad"),
        (["beams.load=20"], "force per length needs one"),
        (["beams.load=20 kN"], "not of force per length"),
        (["beams.hinge.yield_moment=40 t*m"], r"write tf\*m"),
        (["beams.area=1 m^2"], "unknown key"),
        (["collapse_drift=10"], "is above 100 %"),
        (
            ["beams.inertia=8 cm^4"],
            r"frame.yaml:8: .*at the left end of the beam in bay 1 of storey 1, plastic_rotation is"
            r" 0.05 rad, so .*\n.*more than 3.03 rad",
        ),
        (
            ["hinge.hogging.plastic_rotation=0.01 mrad"],
            r"hinge.hogging.plastic_rotation: at the left end .* hogging.plastic_rotation is 1e-05",
        ),
        (["joints.width=5 m"], "joints.width: .* 5 m of the 5 m of the beam in bay 2 of storey 1"),
        (["joints.depth=3.2 m"], "joints.depth: .* of the column on line 1 of storey 2"),
        (["beams.load=80 kN/m"], r"frame.yaml:14: .*800 kN, .* storey 2 alone carry 880 kN"),
        (["storeys[0].weight=1 kN"], "cannot stand beside 'mass'"),
        (["storeys[1].repeat=60"], "has 61 storeys"),
        (["bays=[" + "5 m, " * 21 + "]"], "at most 20"),
        (["storeys[0].spring.stiffness=1 kN/mm"], "spring.hysteresis.model: is missing"),
        ([override("member: beam, storeys: [1, 4], load: 1 kN/m")], r"storeys\[1\]: 4 matches no"),
        ([override("member: beam, bays: 3, load: 1 kN/m")], "bays end at 2"),
        ([override("member: column, lines: 4, area: 1 m^2")], "lines end at 3"),
        ([override("member: beam, lines: 1, load: 1 kN/m")], "use `bays`"),
        ([override("member: column, load: 1 kN/m")], "load: is not for a column"),
        ([override("member: beam, end: top, hinge: {residual: 0.1}")], "give left or right"),
        ([override("member: beam, end: left, load: 1 kN/m")], "cannot stand beside `end`"),
        ([override("member: beam, bays: 1")], "changes nothing"),
    ],
)
def test_a_fault_is_refused_in_its_place(read, keys, message):
    with pytest.raises(InputError, match=message):
        read(*keys)


def test_a_fault_in_one_sample_names_it(read):
    with pytest.raises(
        InputError, match="7 m of the 6 m of the beam in bay 1 of storey 1 in sample 2"
    ):
        read("joints.width=$w", w=("length", np.array([0.5, 7.0])))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["hysteresis.model=elastic"], "is for a stick"),
        (["shear_wall.stiffness_ratio=0.5"], "is for a stick"),
        (["damping.modes=[1, 4]"], "only 3 modes"),
        (["damping.modes=[1, 2]", "frame.storeys=[{height: 3 m, mass: 1 t}]"], "has no effect"),
    ],
)
def test_keys_beside_the_frame_must_fit_it(frame_of, write_spec, keys, message):
    with pytest.raises(InputError, match=message):
        frame_of(write_spec(SPEC), *(f"structure.{key}" for key in keys))
