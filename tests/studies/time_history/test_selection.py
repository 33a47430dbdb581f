"""From a spec with `ground_motion.select` to the analyses that are run, and the files written."""

import csv
import math
import shutil
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import pyfrag
from pyfrag.analysis.batch import Batch
from pyfrag.core import G

USGS = Path(__file__).parents[2] / "motion/selection/data"
PERIODS = np.array([0.1, 0.25, 0.5, 1.0])
LEVELS = [0.3, 0.6]
EUROCODE = {"ag": "0.2 g", "ground": "B"}
needs_pygmm = pytest.mark.skipif(not find_spec("pygmm"), reason="needs the pygmm extra")


def noise(number):
    """In g, every 0.02 s, with a colour of its own."""
    rng = np.random.default_rng(number)
    coloured = lfilter([1], [1, -rng.uniform(0.3, 0.9)], rng.standard_normal(300))
    return rng.uniform(0.1, 0.3) * np.hanning(300) * coloured / np.abs(coloured).max()


def median(magnitude):
    return np.array([0.5, 0.45, 0.3, 0.15]) * PERIODS ** (0.3 * (magnitude - 7))


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pool")
    for n in range(24):
        np.savetxt(folder / f"r{n}.txt", noise(n))
    rows = "".join(f"r{n}.txt,0.02,g,{n // 2},{5 + n // 2 / 4}\n" for n in range(24))
    write(folder / "pool.csv", f"file,dt,units,group,magnitude\n{rows}")
    rows = "".join(
        f"{m},{r},{t},{sa},0.5\n"
        for m in (5, 8.5)
        for r in (0, 100)
        for t, sa in zip(PERIODS, median(m), strict=True)
    )
    write(folder / "model.csv", f"magnitude,distance (km),period (s),median (g),sigma\n{rows}")
    write(folder / "shape.csv", "period (s),sa (g)\n0.1,0.8\n0.5,0.4\n1,0.2\n")
    return folder


@pytest.fixture
def spec(folder, command):
    conditional = {
        "models": [{"file": str(folder / "model.csv")}],
        "ruptures": [{"magnitude": 6, "distance": "10 km"}],
    }
    return {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {
            "oscillator": {"period": "0.5 s", "yield_acceleration": "0.2 g"},
            "hysteresis": {"model": "bilinear", "hardening": 0.03},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {
            "records": [{"index": str(folder / "pool.csv")}],
            "select": {
                "count": 6,
                "scale": [0.1, 10],
                "periods": [f"{period} s" for period in PERIODS],
                "conditional_spectrum": conditional,
            },
        },
        "intensity": {"measure": "sa", "levels": [f"{level} g" for level in LEVELS]},
        "demand": {"measure": "ductility"},
        "limit_states": [{"name": "moderate", "median": 2, "beta": 0.3}],
        "fragility": {"bootstrap": 50},
    }


def select(spec):
    return spec["ground_motion"]["select"]


def conditional(spec):
    return select(spec)["conditional_spectrum"]


def aim(spec, levels=None, **target):
    """With `levels`, they are plain factors."""
    del select(spec)["conditional_spectrum"]
    select(spec).update(target)
    if levels:
        spec["intensity"] = {"measure": "scale", "levels": levels}


def run(spec, *overrides):
    return pyfrag.run(spec, overrides=overrides, threads=1, report=False).cases[0]


def warned(case, code):
    return " ".join(warning for warning in case.warnings if warning.code == code)


def analysed(spec, *overrides):
    """The case, and the motions that the structure is really given, in order."""
    given = []

    with pytest.MonkeyPatch.context() as patch:
        analyse = Batch._analyse

        def spy(self, motions, trial, scale, threads):
            pairs = zip(self.motion[trial], scale, strict=True)
            given.extend(motions.record(i, "").scaled(factor) for i, factor in pairs)
            return analyse(self, motions, trial, scale, threads)

        patch.setattr(Batch, "_analyse", spy)
        return run(spec, *overrides), given


def spectra(records, periods):
    return np.array([pyfrag.response_spectrum(record, periods) for record in records]) / G


@pytest.mark.parametrize(
    ("intensity", "on"),
    [({}, [0.5]), ({"measure": "sa-average", "periods": ["0.25 s", "1 s"]}, [0.25, 1.0])],
)
def test_the_analyses_are_the_stored_sets(spec, intensity, on):
    spec["intensity"] |= intensity
    case, records = analysed(spec)
    stripes = case.details["selection"]["stripes"]
    assert len(records) == 12
    for number, (level, stripe) in enumerate(zip(LEVELS, stripes, strict=True)):
        target = pyfrag.conditional_spectrum(
            periods=PERIODS, mean=np.log(median(6)), sigma=np.full(4, 0.5), on=on, level=level
        )
        assert stripe["target_median"] == pytest.approx(np.exp(target.mean))
        assert stripe["target_sigma"] == pytest.approx(target.sigma)
        logs = np.log(spectra(records[6 * number :][:6], PERIODS))
        assert np.exp(logs @ target.anchor) == pytest.approx(level)
        errors = (logs.mean(axis=0) - target.mean) ** 2 + 2 * (logs.std(axis=0) - target.sigma) ** 2
        assert stripe["misfit"] == pytest.approx(errors.sum())
        rows = case.responses["level"] == level
        assert case.responses["record"][rows].tolist() == stripe["records"]
        assert case.responses["scale_factor"][rows] == pytest.approx(stripe["scale"])


def test_a_recording_is_one_group_at_all_its_stripes(spec):
    responses = run(spec).responses
    recording = [int(name[1:]) // 2 for name in responses["record"]]
    pairs = set(zip(recording, responses["record_group"], strict=True))
    assert len(pairs) == len(set(recording)) == len(set(responses["record_group"])) < 12


def test_every_sample_is_run_under_the_same_sets(spec):
    plain = run(spec).responses["record"].tolist()
    spec["structure"]["damping"]["ratio"] = "$damping"
    spec["variables"] = {"damping": {"lognormal": {"median": 0.05, "beta": 0.3}}}
    assert run(spec, "sampling.samples=3").responses["record"].tolist() == plain * 3


def test_the_report_draws_each_stripe(spec):
    titles = [figure.title for figure in pyfrag.run(spec, threads=1).cases[0].figures]
    assert {"Spectra at level 0.3 g", "Spectra at level 0.6 g", "Scatter of the spectra"} < {
        *titles
    }


def test_another_level_changes_no_other_set(spec):
    def sets(*overrides):
        return [s["records"] for s in run(spec, *overrides).details["selection"]["stripes"]]

    assert sets("intensity.levels=[0.2 g, 0.3 g, 0.6 g]")[1:] == sets()


def test_eurocode_8s_rule_holds_for_the_motions_that_are_run(spec):
    aim(spec, [1, 2], eurocode8=EUROCODE)
    del select(spec)["periods"]
    case, records = analysed(spec)
    periods = np.append(0, np.geomspace(0.1, 1, 50))
    code = 0.24 * np.select(
        [periods < 0.15, periods < 0.5], [1 + 10 * periods, 2.5], 1.25 / np.maximum(periods, 0.5)
    )
    for level, own in ((1, records[:6]), (2, records[6:])):
        share = spectra(own, periods).mean(axis=0) / (level * code)
        assert 1 - 1e-9 <= min(share[0], *share[1:] / 0.9) < 1.1
    assert not warned(case, "selection-code")


def test_asce_7_is_met_by_pairs_in_their_strongest_direction(spec):
    aim(spec, [1], asce7={"sds": "0.5 g", "sd1": "0.2 g", "tl": "8 s"})
    case, records = analysed(spec)
    angles, strongest = np.radians(np.arange(0, 180, 2)), []
    for x, y in zip(records[::2], records[1::2], strict=True):
        turned = (math.cos(a) * x.acceleration + math.sin(a) * y.acceleration for a in angles)
        each = spectra([pyfrag.Record("", values, 0.02) for values in turned], PERIODS)
        strongest.append(each.max(axis=0))
    (stripe,) = case.details["selection"]["stripes"]
    assert stripe["target_median"] == pytest.approx([0.75, 0.75, 0.6, 0.3])
    assert stripe["median"] == pytest.approx(np.mean(strongest, axis=0), rel=0.004)
    assert (np.mean(strongest, axis=0) >= 0.9 * stripe["target_median"]).all()
    assert "at least 11" in warned(case, "selection-code")
    assert not warned(case, "selection-component")


def test_asce_7_without_pairs_says_what_is_matched(spec, folder):
    aim(spec, [1], asce7={"file": str(folder / "shape.csv")})
    spec["ground_motion"]["records"] = [{"file": f"{folder}/r*.txt", "dt": "0.02 s", "unit": "g"}]
    assert "single components" in warned(run(spec), "selection-component")


def test_a_uniform_hazard_spectrum_has_the_rate_of_its_level(spec):
    at_500, slopes = np.array([0.7, 0.6, 0.3, 0.1]), np.array([3, 2.8, 2.5, 2])
    rows = (",".join(map(str, [x, *(x / at_500) ** -slopes / 500])) for x in (0.05, 0.5, 5))
    header = "level (g)," + ",".join(f"SA({period}) annual rate" for period in PERIODS)
    aim(spec, uniform_hazard={"file": write("hazard.csv", "\n".join([header, *rows]))})
    stripes = run(spec).details["selection"]["stripes"]
    assert stripes[0]["target_median"] == pytest.approx(at_500)
    assert stripes[1]["target_median"] == pytest.approx(at_500 * 2 ** (2.5 / slopes))
    with pytest.raises(pyfrag.InputError, match="no spectrum at 4 g, and are not extrapolated"):
        run(spec, "intensity.levels=[4 g]")
    spec["intensity"] = {"measure": "scale", "levels": [2]}
    select(spec)["uniform_hazard"]["return_period"] = "500 yr"
    (stripe,) = run(spec).details["selection"]["stripes"]
    assert stripe["target_median"] == pytest.approx(2 * at_500)


def test_a_tables_shape_goes_through_each_level(spec, folder):
    aim(spec, table=str(folder / "shape.csv"))
    for level, stripe in zip(LEVELS, run(spec).details["selection"]["stripes"], strict=True):
        assert stripe["target_median"][[0, 2, 3]] == pytest.approx(level * np.array([2, 1, 0.5]))


def test_a_table_of_conditional_spectra_gives_their_targets(spec):
    made = run(spec).details["selection"]["stripes"]
    rows = "".join(
        f"{stripe['level']},{t},{sa},{sigma}\n"
        for stripe in made
        for t, sa, sigma in zip(
            PERIODS, stripe["target_median"], stripe["target_sigma"], strict=True
        )
    )
    aim(spec, table=write("cs.csv", f"level (g),period,sa (g),sigma\n{rows}"))
    for ours, theirs in zip(run(spec).details["selection"]["stripes"], made, strict=True):
        assert ours["records"] == theirs["records"]
    with pytest.raises(pyfrag.InputError, match="times that level"):
        run(spec, "intensity.period=0.25 s")


def disaggregation(spec, *items):
    """At 0.3 g the earthquake has magnitude 6, and at 0.6 g magnitude 8."""
    rows = [f"SA(0.5),{x},{p},{m},5,{p}" for x, p, m in ((0.3, 0.1, 6), (0.6, 0.02, 8))]
    write("bins.csv", "\n".join(["imt,iml,poe,mag,dist,mean", *rows]))
    del conditional(spec)["ruptures"]
    conditional(spec)["disaggregation"] = list(items or ["bins.csv"])


def test_each_stripe_takes_the_nearest_disaggregation(spec):
    disaggregation(spec)
    case = run(spec, "intensity.levels=[0.33 g, 0.55 g, 0.9 g]")
    for stripe, magnitude in zip(case.details["selection"]["stripes"], (6, 8, 8), strict=True):
        target = pyfrag.conditional_spectrum(
            periods=PERIODS,
            mean=np.log(median(magnitude)),
            sigma=np.full(4, 0.5),
            on=0.5,
            level=stripe["level"],
        )
        assert stripe["target_median"] == pytest.approx(np.exp(target.mean))
    assert "level: 0.6 g for 0.9 g. " in warned(case, "disaggregation-level")
    assert "0.6 g" in warned(run(spec, "intensity.levels=[0.3 g]"), "disaggregation-unused")


def test_a_disaggregation_of_another_measure_must_be_asked_for(spec):
    disaggregation(spec, item := {"file": "bins.csv"})
    spec["intensity"]["period"] = "1 s"
    for words, more in (
        (r"is for SA\(0.5\), not for SA\(1.0\)", {"measure": "SA(0.5)"}),
        ("needs a `level`", {"level": "0.3 g"}),
        ("choose one with `probability`: 0.1, 0.02", {"probability": 0.02}),
    ):
        with pytest.raises(pyfrag.InputError, match=words):
            run(spec)
        item |= more
    assert "stands in for SA(1.0)" in warned(run(spec), "disaggregation-measure")


def test_models_share_the_ruptures_that_they_are_for(spec, folder):
    rows = "".join(f"{m},10,{t},{0.2 / t},0.7\n" for m in (6, 8) for t in PERIODS)
    other = write("other.csv", f"magnitude,distance (km),period,median (g),sigma\n{rows}")
    conditional(spec)["ruptures"] = [
        {"magnitude": 6, "distance": "10 km", "tectonic_type": "Active Crust", "weight": 3},
        {"magnitude": 8, "distance": "10 km", "tectonic_type": "interface"},
    ]
    conditional(spec)["models"] = [
        {"file": str(folder / "model.csv"), "tectonic_type": "active crust", "weight": 2},
        {"file": other},
    ]
    target = pyfrag.conditional_spectrum(
        periods=PERIODS,
        mean=np.log([median(6), 0.2 / PERIODS]),
        sigma=[[0.5] * 4, [0.7] * 4],
        on=0.5,
        level=0.3,
    )
    stripe = run(spec).details["selection"]["stripes"][0]
    assert stripe["target_sigma"] == pytest.approx(target.sigma)
    with pytest.raises(pyfrag.InputError, match=r"no model is for .* 8 at 10 km \(interface\)"):
        run(spec, "ground_motion.select.conditional_spectrum.models[1].magnitude=[5, 8]")


@needs_pygmm
def test_seattle_needs_models_of_subduction(spec):
    disaggregation(spec, str(USGS / "Seattle_WA-SA1P0-data.csv"))
    spec["intensity"] = {"measure": "sa", "period": "1 s", "levels": ["0.45 g"]}
    conditional(spec).update(vs30="760 m/s", models=[{"name": "boore-2014"}])
    case = run(spec)
    assert warned(case, "model-tectonic-type")
    assert "a magnitude above 8.5" in warned(case, "model-out-of-range")
    conditional(spec)["models"] = [
        {"name": "boore-2014", "distance": ["0 km", "45 km"]},
        {"name": "abrahamson-2016-interface", "magnitude": [8, 10]},
        {
            "name": "abrahamson-2016-slab",
            "magnitude": [5, 8],
            "distance": ["45 km", "999 km"],
            "depth": "50 km",
        },
    ]
    result = pyfrag.run(spec, threads=1, report=False)
    assert not warned(result.cases[0], "model-tectonic-type")
    assert "Joyner-Boore" in str(result.assumptions)


def test_a_published_model_needs_its_extra_and_a_possible_rupture(spec, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygmm", None)
    conditional(spec).update(vs30="760 m/s", models=[{"name": "boore-2014"}])
    with pytest.raises(pyfrag.InputError, match=r'pip install "\.\[pygmm\]"'):
        run(spec)
    conditional(spec)["ruptures"][0]["distance_jb"] = "11 km"
    with pytest.raises(pyfrag.InputError, match="more than `distance`"):
        run(spec)


SELECT = "ground_motion.select."


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["analysis.method=ida"], "ida has no stripes"),
        (["analysis.method=cloud"], "cloud has no stripes"),
        (["intensity.levels=null"], "needs the stripes beforehand"),
        (["intensity.damping=0.02"], "not the 5 %"),
        (["intensity.scaling=set"], "would undo the factors"),
        (["p695={category: Dmax, ratings: [B, B, B], ductility: 4}"], "cannot take the records"),
        (["intensity={measure: pgv, levels: [20 cm/s]}"], "use sa, sa-average or pga"),
        (["intensity={measure: scale, levels: [1]}"], "use sa, sa-average or pga"),
        ([f"{SELECT}conditional_spectrum=null", f"{SELECT}eurocode8={EUROCODE}"], "undo the rule"),
        (["ground_motion.records[0].level=0.3 g"], "which `select` does"),
        (["ground_motion.records=null"], "no pool"),
        ([f"{SELECT}count=25"], "asks for 25 records, and the pool has 24"),
        ([f"{SELECT}magnitude=[7.5, 8]"], "loses 20 with a magnitude outside"),
        ([f"{SELECT}distance=[0 km, 9 km]"], "no record of the pool has a distance"),
        ([f"{SELECT}scale=[0.99, 1.01]"], r"(?s)at level 0.3 g, .*widen `scale`.*at level 0.6 g"),
        ([f"{SELECT}periods=[0.1 s, 3 s]"], "model.csv spans 0.1 to 1 s, and 3 s is needed"),
        ([f"{SELECT}conditional_spectrum.ruptures[0].level=0.3 g"], "none is for the level 0.6 g"),
        ([f"{SELECT}conditional_spectrum.vs30=400 m/s"], "vs30: has no effect"),
        ([f"{SELECT}conditional_spectrum.ruptures[0].mechanism=normal"], "has no effect"),
    ],
)
def test_what_cannot_be_honoured_is_refused(spec, overrides, words):
    with pytest.raises(pyfrag.InputError, match=words):
        run(spec, *overrides)


def test_another_kind_of_study_refuses_select(spec):
    with pytest.raises(pyfrag.InputError, match=r"ground_motion\.select"):
        run({"pyfrag": 1, "study": "calibration", "ground_motion": spec["ground_motion"]})


def test_a_level_that_the_ruptures_cannot_cause_earns_a_warning(spec):
    case = run(spec, "intensity.levels=[0.6 g, 2 g]", f"{SELECT}scale=[0.1, 100]")
    assert "ε is 3.4 at 2 g" in warned(case, "selection-epsilon")
    assert "add records" in warned(case, "selection-poor-match").lower()


def sources(kind, folder):
    plain = {"dt": "0.02 s", "unit": "g"}
    if kind == "zip":
        with zipfile.ZipFile("set.zip", "w") as archive:
            for file in folder.glob("r*.txt"):
                archive.write(file, file.name)
        return {"records": [{"file": "set.zip", **plain}]}
    if kind == "scaled":
        rows = "".join(f"{folder}/r{n}.txt,{1 + n / 10}\n" for n in range(24))
        return {"records": [{"index": write("scaled.csv", f"file,scale\n{rows}"), **plain}]}
    if kind == "simulated":
        source = {"region": "western-north-america", "magnitude": 6, "distance": "8 km"}
        return {"stochastic": source | {"count": 20, "dt": "0.02 s"}}
    if kind == "index":
        return {"records": [{"index": str(folder / "pool.csv")}]}
    for n in range(10):
        header = "NS,EW" * (kind == "components")
        np.savetxt(
            f"p{n}.csv", np.c_[noise(n), noise(20 + n)], "%.6f", ",", header=header, comments=""
        )
    return {
        "records": [{"file": "p*.csv", **plain} | ({} if header else {"columns": ["NS", "EW"]})]
    }


@pytest.mark.parametrize(
    ("kind", "code"),
    [
        *(
            (kind, False)
            for kind in ("index", "zip", "scaled", "simulated", "components", "columns")
        ),
        ("index", True),
        ("scaled", True),
    ],
)
def test_the_index_reads_back_to_the_same_analyses(
    spec, kind, code, folder, command, write_spec, monkeypatch
):
    monkeypatch.setattr("pyfrag.studies.time_history.selection.files._plot", lambda chosen: b"")
    spec["ground_motion"] = sources(kind, folder) | {"select": select(spec)}
    if code:
        aim(spec, [1, 2], eurocode8=EUROCODE)
    done = command("select", write_spec(spec), "--out", "out")
    assert done.exit_code == 0, done.output
    assert Path("out/selected-motions").exists() == (kind in ("simulated", "columns"))
    direct, records = analysed(spec)
    again = run(spec | {"ground_motion": {"records": [{"index": "out/selection.csv"}]}})
    for column in ("level", "demand", "scale_factor"):
        assert again.responses[column] == pytest.approx(direct.responses[column], rel=1e-9)
    assert again.fragility[0].lower == pytest.approx(direct.fragility[0].lower, rel=1e-6)
    assert {w.code for w in again.warnings} <= {w.code for w in direct.warnings}
    if kind in ("index", "scaled"):
        rows = csv.DictReader(Path("out/selection.csv").read_text(encoding="utf-8").splitlines())
        peaks = [
            np.abs(np.loadtxt(f"out/{r['file']}")).max() * float(r["total scale"]) for r in rows
        ]
        assert peaks == pytest.approx([record.pga / G for record in records])


def test_a_flatfile_gives_the_files_to_fetch(spec, folder, command, write_spec):
    sa = spectra([pyfrag.Record("", noise(n), 0.02, unit="g") for n in range(24)], PERIODS)
    header = "RSN,Vs30,Lowest Usable Frequency,Filename (H1),Filename (H2),T0.1S,T0.25S,T0.5S,T1S"
    rows = [
        f"{n},{200 + 20 * n},{n / 20},Q\\A.AT2,Q\\B.AT2," + ",".join(map(str, sa[n]))
        for n in range(24)
    ]
    flatfile = write("flat.csv", "\n".join([header, *rows]))
    spec["ground_motion"] = {
        "select": select(spec) | {"flatfile": flatfile, "vs30": ["400 m/s", "900 m/s"]}
    }
    assert "has no accelerograms" in command("run", write_spec(spec)).output
    done = command("select", "study.yaml", "--out", "out")
    assert "3 with no usable spectrum up to 1 s" in done.output
    assert Path("out/selection.png").read_bytes().startswith(b"\x89PNG")
    numbers = [int(n) for n in done.output.split("index:\n")[1].split("\n")[0].split(",")]
    assert 10 <= min(numbers) < max(numbers) <= 20
    for n in numbers:
        for name in "AB":
            shutil.copy(folder / f"r{n}.txt", f"out/RSN{n}_Q_{name}.AT2")
    fetched = {"index": "out/selection.csv", "dt": "0.02 s", "unit": "g", "components": "H1"}
    case = run(spec | {"ground_motion": {"records": [fetched]}})
    rows = csv.DictReader(Path("out/selection.csv").read_text(encoding="utf-8").splitlines())
    assert case.responses["scale_factor"] == pytest.approx([float(r["total scale"]) for r in rows])


def test_select_needs_one_case_and_overwrites_no_input(spec, folder, command, write_spec):
    spec["compare"] = {"size": {"few": None, "many": {"ground_motion": {"select": {"count": 8}}}}}
    assert "--case; use one of: few, many" in command("select", write_spec(spec)).output
    aim(spec, table=shutil.copy(folder / "shape.csv", "selection.csv"))
    done = command("select", write_spec(spec), "--case", "many", "--out", ".")
    assert "is an input of this spec" in done.output
    del spec["ground_motion"]["select"], spec["compare"]
    assert "has no `ground_motion.select`" in command("select", write_spec(spec)).output
