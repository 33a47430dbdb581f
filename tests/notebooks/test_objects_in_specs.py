import hashlib
import json
from dataclasses import replace

import numpy as np
import pandas
import pytest

import pyfrag

SPRING = pyfrag.Bilinear(stiffness=2.0**28, yield_force=2e6, hardening=0.03)
FLOOR = {"mass": "400 t", "height": "4 m"}


def numbers(result):
    return result.to_dict()["cases"]


def building(*storeys, **more):
    return {"storeys": storeys, "damping": {"ratio": 0.04}, **more}


def names(result):
    return list(dict.fromkeys(result.cases[0].responses["record"]))


@pytest.mark.parametrize("measure", ["drift", "ductility"])
def test_a_stick_and_springs_give_what_their_keys_give(study, stick, keys, measure):
    storeys = [
        {"mass": storey["mass"], "height": storey["height"], "hysteresis": spring}
        for storey, spring in zip(keys["storeys"], stick.springs, strict=True)
    ]
    mixed = keys | {"storeys": [storeys[0], keys["storeys"][1]]}
    first, *others = (
        numbers(study(structure=structure, demand={"measure": measure}))
        for structure in (keys, stick, stick.take([0]), keys | {"storeys": storeys}, mixed)
    )
    assert others == [first] * 4


def test_the_structures_spring_serves_storeys_that_have_none(study):
    other = replace(SPRING, stiffness=2.0**27)
    shared = building(FLOOR | {"repeat": 2}, FLOOR | {"hysteresis": other}, hysteresis=SPRING)
    stick = pyfrag.Stick(
        masses=[4e5] * 3, heights=[4] * 3, springs=[SPRING, SPRING, other], damping_ratio=0.04
    )
    assert numbers(study(structure=shared)) == numbers(study(structure=stick))


def test_a_damper_and_a_spring_in_parallel_give_what_their_keys_give(study):
    def run(part, damper):
        storey = FLOOR | {"hysteresis": SPRING, "parallel": [part], "damper": damper}
        return numbers(study(structure=building(storey)))

    infill = pyfrag.Elastic(stiffness=5e7)
    assert run({"hysteresis": infill}, pyfrag.Damper(force=4e5, velocity=0.25)) == run(
        {"stiffness": "50 kN/mm", "hysteresis": {"model": "elastic"}},
        {"force": "400 kN", "velocity": "0.25 m/s"},
    )


def test_overlays_overrides_and_includes(study, stick, records, write_spec):
    heavy = replace(stick, masses=[6e5, 5e5])
    overlay = {"structure": heavy, "ground_motion": {"records": records[:4]}}
    compared = study(compare={"mass": {"light": None, "heavy": overlay}})
    file = write_spec({"kanai_tajimi": {}})
    motions = {"include": file, "kanai_tajimi": None, "records": records}
    overrides = {"structure": heavy, "ground_motion.records": tuple(records[:4])}
    alone = study({"overrides": overrides}, ground_motion=motions)
    assert numbers(compared)[1]["fragility"] == numbers(alone)[0]["fragility"]
    assert numbers(compared)[0]["fragility"] == numbers(study())[0]["fragility"]
    with pytest.raises(pyfrag.InputError, match="cannot reach into a Stick"):
        study({"overrides": {"structure.damping.ratio": 0.02}})


def test_provenance(study, stick, records, tmp_path):
    spring = pyfrag.PeakOriented(
        stiffness=3e8, yield_force=2e6, hardening=0.03, gamma=[50, 60, 70, np.inf]
    )
    np.savetxt(tmp_path / "read.txt", records[1].acceleration)
    listed = [records[0], *pyfrag.read_records(tmp_path / "read.txt", 0.02, "m/s^2")]
    result = study(structure=replace(stick, springs=[spring] * 2), records=listed)
    spec = result.provenance["spec"]
    assert spec["structure"]["masses"] == [4e5, 3e5]
    stored = spec["structure"]["springs"][1]
    assert (stored["object"], stored["gamma"]) == ("PeakOriented", [50, 60, 70, "inf"])
    assert spec["ground_motion"]["records"][0] == {
        "object": "Record",
        "name": "gm0",
        "points": 300,
        "dt": 0.02,
        "sha256": hashlib.sha256(records[0].acceleration.tobytes()).hexdigest(),
        "vertical": False,
    }
    assert tmp_path.name not in json.dumps(result.to_dict())
    result.save(tmp_path / "out", report=False)
    assert pyfrag.load_result(tmp_path / "out").to_dict() == result.to_dict()


def test_a_checkpoint_tells_records_of_one_name_apart(study, records, tmp_path):
    options = {"checkpoint": tmp_path}
    first = numbers(study(options))
    assert list(tmp_path.glob("*.npz"))
    assert numbers(study(options)) == first
    turned = [replace(record, acceleration=record.acceleration[::-1]) for record in records]
    assert numbers(study(options, records=turned)) == numbers(study(records=turned)) != first


def test_on_a_cluster(study):
    distributed = pytest.importorskip("distributed")
    local = {"processes": False, "n_workers": 1, "threads_per_worker": 1}
    with distributed.Client(
        **local, host="127.0.0.1", protocol="tcp", dashboard_address="127.0.0.1:0"
    ) as client:
        assert numbers(study({"client": client})) == numbers(study())


def test_keys_of_a_record(study, records, tmp_path):
    files = [tmp_path / f"{record.name}.txt" for record in records]
    for file, record in zip(files, records, strict=True):
        np.savetxt(file, record.acceleration)
    said = [{"group": "a"}, {"group": "a"}, {"level": "0.2 g"}, {"magnitude": 6}, {}, {}]
    read = [{"file": file, "dt": "0.02 s", "unit": "m/s^2"} for file in files]
    expected = numbers(study(records=[x | more for x, more in zip(read, said, strict=True)]))
    as_keys = [{"record": x} | more for x, more in zip(records, said, strict=True)]
    as_fields = [replace(x, **more) for x, more in zip(records, said, strict=True)]
    mixed = [{"record": records[:1], "group": "a"}, read[1] | said[1], as_fields[2:]]
    for listed in (as_keys, as_fields, mixed):
        assert numbers(study(records=listed)) == expected
    assert numbers(study()) != expected


def test_records_are_independent_unless_something_joins_them(study, records):
    unknown = [replace(record, name="gm", file="all.npz", group=np.nan) for record in records]
    result = study(records=unknown)
    assert names(result) == ["gm", *(f"gm#{n}" for n in range(2, 7))]
    assert numbers(result) == numbers(study())


def test_verticals_and_warnings(study, records):
    up = replace(records[5], vertical=True)
    result = study(records=[records[0].scaled(100), *records[1:5], up])
    warned = {warning.code: warning for warning in result.warnings}
    assert "gm5" in warned["verticals-left-out"]
    assert warned["record-pga-implausible"].startswith("gm0: ")
    assert "gm5" not in names(result)
    assert names(study(records=[{"record": up, "components": "vertical"}])) == ["gm5"]
    for listed in (up, [up], [{"record": up}]):
        with pytest.raises(pyfrag.InputError, match="components"):
            study(records=listed)


def test_numpy_pandas_and_tuples(study):
    plain = study(intensity={"measure": "scale", "levels": [1, 2, 4]}, seed=3)
    for levels in ((1, 2, 4), np.array([1, 2, 4], dtype=np.float32), pandas.Series([1, 2, 4])):
        intensity = {"measure": np.str_("scale"), "levels": levels}
        assert study(intensity=intensity, seed=np.int64(3)).to_dict() == plain.to_dict()


RECORD = pyfrag.Record("a", np.sin(np.arange(50)), 0.01)
ELASTIC = pyfrag.Elastic(stiffness=3e8)
STICK = pyfrag.Stick(masses=[4e5], heights=[4], springs=[ELASTIC], damping_ratio=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"structure": SPRING}, "structure: expected a mapping of keys or a Stick, found a Bil"),
        ({"ground_motion": RECORD}, "ground_motion: expected a mapping of keys, found a Record"),
        ({"ground_motion": [RECORD]}, "ground_motion: expected a mapping"),
        ({"records": [STICK]}, r"records\[0\]: .* or a Record, found a Stick"),
        ({"records": [[RECORD, "b.txt"]]}, r"records\[0\]: expected"),
        ({"records": [{"file": RECORD}]}, "file: expected text, found a Record"),
        ({"records": [{"record": "a.txt"}]}, "record: expected a Record"),
        ({"records": [{"record": None}]}, "record: is missing"),
        ({"records": [{"record": RECORD, "file": "a"}]}, "cannot stand beside"),
        ({"records": [{"record": RECORD, "unit": "g"}]}, "unit: has no effect"),
        ({"records": [{"record": replace(RECORD, group=1), "group": 2}]}, "group: has no effect"),
        ({"records": [RECORD, RECORD.scaled(1)]}, "listed twice"),
        ({"records": [replace(RECORD, level=0.2)]}, "record 'a': level"),
        ({"name": RECORD}, "name: expected text, found a Record"),
        ({"study": STICK}, "study: expected text, found a Stick"),
        ({"seed": SPRING}, "seed: expected a number, found a Bilinear"),
        ({"compare": {"a": {"b": STICK}}}, "compare.a.b: expected a mapping"),
        ({"structure": object()}, "a spec cannot hold"),
        ({"structure": replace(STICK, masses=[[1e5, 2e5]])}, "Stick holds 2 samples"),
        ({"structure": STICK, "demand": {"measure": "ductility"}}, "needs a yield point"),
        (
            {"structure": building(FLOOR, hysteresis=replace(SPRING, hardening=[0, 0.1]))},
            "structure.hysteresis: this Bilinear holds 2 samples",
        ),
        (
            {"structure": building(FLOOR | {"yield_force": "1 kN"}, hysteresis=SPRING)},
            r"storeys\[0\].yield_force: conflicts with the Bilinear",
        ),
        (
            {"structure": building(FLOOR | {"hysteresis": {"hardening": 0}}, hysteresis=SPRING)},
            "cannot be merged",
        ),
        (
            {"structure": building(FLOOR | {"hysteresis": SPRING}, hysteresis=ELASTIC)},
            "structure.hysteresis: has no effect",
        ),
        (
            {"structure": {"oscillator": {}, "hysteresis": SPRING, "damping": {"ratio": 0}}},
            "so does `oscillator`",
        ),
    ],
)
def test_refusals(study, changes, message):
    with pytest.raises(pyfrag.InputError, match=message):
        study(**changes)
