"""The P695 evaluation of a study whose S_CT is known in closed form.

The records are one wave at several amplitudes, and the oscillator is elastic at the code period.
So it reaches its limit, a spectral acceleration of `strength`, at the level
strength × (the amplitudes' geometric mean) / (the record's amplitude).
"""

import math

import numpy as np
import pytest

import pyfrag
from pyfrag.core import G

AMPLITUDES = [0.25, 0.5, 1, 2, 4, 8]  # with a geometric mean of √2; the third to collapse has 2
WAVE = np.hanning(400) * np.sin(np.arange(400) / 12)
RECORDS = [pyfrag.Record(f"r{a}", a * WAVE, 0.01) for a in AMPLITUDES]
# At a ductility of 2, for Dmax at 1 s, with the ratings B, B, B.
SSF, BETA = math.exp(0.14 * 1.2), 0.45
ACMR_10, ACMR_20 = math.exp(1.28155 * BETA), math.exp(0.84162 * BETA)
STOCHASTIC = {
    "region": "western-north-america",
    "magnitude": 6,
    "distance": "10 km",
    "dt": "0.02 s",
}


def collapsing_at(s_ct):
    """The `demand` section that puts S_CT there, in g."""
    limit = s_ct * math.sqrt(2) * G / (2 * math.pi) ** 2
    return {"measure": "displacement", "collapse_at": f"{limit} m"}


def with_acmr(acmr):
    return {"demand": collapsing_at(acmr / SSF * 0.9)}


def in_g(*levels):
    return [f"{level} g" for level in levels]


@pytest.fixture
def spec():
    return {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {
            "oscillator": {"period": "1 s", "yield_acceleration": "1 g"},
            "hysteresis": {"model": "elastic"},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {"records": RECORDS},
        "intensity": {"measure": "sa", "period": "1 s", "scaling": "set"},
        "demand": collapsing_at(1.5),
        "p695": {"category": "Dmax", "ratings": ["B", "B", "B"], "ductility": 2},
    }


def run(spec, overrides=(), **options):
    """The first case's `p695`, and its warnings beside that of the stand-ins."""
    result = pyfrag.run(spec, overrides=overrides, report=False, **options)
    codes = [w.code for w in result.warnings if w.code.startswith("p695")]
    codes.remove("p695-stand-in")
    return result.cases[0].details["p695"], codes


@pytest.mark.parametrize("method", ["stripes", "ida"])
@pytest.mark.parametrize("s_ct", [0.01, 1.5, 9])
@pytest.mark.parametrize("states", [[], [{"name": "slight", "median": "20 mm"}]])
def test_automatic_levels_find_the_median_finely(spec, method, s_ct, states):
    spec |= {"demand": collapsing_at(s_ct), "limit_states": states}
    found, codes = run(spec, {"analysis.method": method})
    assert found["s_ct"] == pytest.approx(s_ct, rel=0.007)
    assert found["s_ct"] / found["s_ct_at_least"] < 1.0051
    assert found["acmr"] == pytest.approx(found["s_ct"] / 0.9 * SSF)
    assert (found["verdict"], codes) == ("pass" if s_ct > 1 else "fail", [])


def test_an_odd_set_needs_more_than_half_and_units_do_not_matter(spec):
    spec["ground_motion"]["records"] = RECORDS[:5]  # with a mean of 1, and the third has 1
    levels = {"from": "1900 cm/s^2", "to": "2300 cm/s^2", "step": "10 cm/s^2"}
    found, _ = run(spec, {"intensity.levels": levels})
    assert found["s_mt"] == pytest.approx(90 * G)
    assert found["cmr"] == pytest.approx(1.5 * math.sqrt(2) / 0.9, rel=0.007)


# The verdict turns at an S_CT of 1.111 g.
@pytest.mark.parametrize(
    ("s_ct", "levels", "given", "verdict", "code", "printed"),
    [
        (1.5, (0.5, 1), None, "undecided", "p695-bound", "> 1.00"),
        (1.5, (0.5, 1.2), None, "pass", "p695-bound", "> 1.20"),
        (0.5, (0.8, 2), None, "fail", "p695-bound", "< 0.800"),
        (0.5, (2, 3), None, "undecided", "p695-bound", "< 2.00"),
        (1.5, (1, 2), None, "undecided", "p695-coarse", "1.00 to 2.00"),
        (1.5, (1.2, 2), None, "pass", "p695-coarse", "1.20 to 2.00"),
        (1.5, (1.4, 1.6), 1.6, "pass", "p695-coarse", "1.60"),
        (1.105, (1.09, 1.12), 1.12, "undecided", "p695-coarse", "1.12"),
    ],
)
def test_levels_that_miss_the_median(spec, s_ct, levels, given, verdict, code, printed):
    spec["intensity"]["levels"] = in_g(*levels)
    result = pyfrag.run(spec | {"demand": collapsing_at(s_ct)}, report=True)
    found = result.cases[0].details["p695"]
    assert (found.get("s_ct"), found["verdict"]) == (given, verdict)
    assert ("acmr" in found) == ("collapse_probability" in found) == bool(given)
    assert [w.code for w in result.warnings] == ["p695-stand-in", code]
    assert f">{printed}<" in result._repr_html_().replace("&gt;", ">").replace("&lt;", "<")


def test_a_model_that_cannot_collapse_does_not_pass(spec):
    spec["limit_states"] = [{"name": "collapse", "median": spec["demand"].pop("collapse_at")}]
    found, codes = run(spec, {"intensity.levels": in_g(1, 2, 4)})
    assert (found["verdict"], codes) == ("undecided", ["p695-no-collapse"])
    assert not {"s_ct", "s_ct_at_least", "acmr_at_least"} & found.keys()


def scripted(record, variables):
    """Three records each fail at one level and stand above it. All fail at the last."""
    sa = pyfrag.response_spectrum(record, [1.0])[0] / G
    level = round(sa / float(record.name[1:]) * math.sqrt(2), 2)
    statuses = {"r8": {1: "collapsed"}, "r4": {1.02: "collapsed"}, "r2": {1.04: "unconverged"}}
    status = "collapsed" if level == 1.08 else statuses.get(record.name, {}).get(level)
    return {"status": status} if status else {"drift": 0.01}


@pytest.mark.parametrize(
    ("unconverged", "counts", "s_ct"),
    [("exceedance", [1, 2, 3, 3, 6], 1.04), ("excluded", [1, 2, 2, 2, 6], 1.08)],
)
def test_a_first_failure_counts_and_unconverged_ones_are_told(spec, unconverged, counts, s_ct):
    spec |= {
        "structure": {"external": {}},
        "demand": {"measure": "drift"},
        "limit_states": [{"name": "collapse", "collapse": True}],
        "fragility": {"unconverged": unconverged, "bootstrap": 0},
    }
    spec["intensity"]["levels"] = in_g(1, 1.02, 1.04, 1.06, 1.08)
    found, codes = run(spec, model=scripted, threads=1)
    assert (found["collapsed"].tolist(), found["s_ct"]) == (counts, s_ct)
    assert codes == ["p695-unconverged"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"intensity.scaling": None}, "intensity.scaling: must be `set`"),
        ({"intensity.period": None}, "intensity.period: .*code period"),
        ({"intensity.period": "0.2 s"}, "below 0.25 s"),
        ({"intensity.damping": 0.02}, "must be 5 %"),
        ({"intensity.measure": "sd"}, "must be Sa"),
        ({"intensity.measure": "sa-average"}, "must be Sa"),
        ({"intensity.measure": "pga", "intensity.period": None}, "must be Sa"),
        ({"analysis.method": "cloud"}, "no meaning in a cloud"),
        ({"p695.ductility": 0.9}, "p695.ductility"),
        ({"p695.ratings": ["A", "B"]}, "p695.ratings"),
        ({"p695.peak_shear": "1 MN"}, "p695.peak_shear: has no effect"),
        (
            {"variables.mu": {"values": [2, 3]}, "sampling.samples": 2, "p695.ductility": "$mu"},
            "same for all samples",
        ),
        (
            {"structure": {"external": {}}, "p695.ductility": None},
            "p695.ductility: is missing, and pyfrag cannot push",
        ),
        (
            {
                "site.layers": [
                    {
                        "thickness": "9 m",
                        "velocity": "200 m/s",
                        "density": "2 t/m^3",
                        "damping": 0.05,
                    }
                ],
                "site.bedrock": {"velocity": "900 m/s", "density": "2 t/m^3", "damping": 0.01},
            },
            "already include the soil",
        ),
        ({"expect": [{"p695": {"group_verdict": "pass"}}]}, "needs `p695.group`"),
        ({"expect": [{"p695": {}}]}, "states no value"),
        ({"expect": [{"p695": {"cmr": 1}, "method": "lognormal"}]}, "belongs to no curve"),
        (
            {"expect": [{"p695": {"cmr": 1}}], "p695": None, "intensity.levels": ["1 g"]},
            "needs a P695 evaluation",
        ),
    ],
)
def test_what_would_give_a_wrong_margin_is_refused(spec, overrides, message):
    with pytest.raises(pyfrag.InputError, match=message):
        pyfrag.run(spec, overrides=overrides)


def test_what_the_spec_leaves_out_comes_from_the_median_structure(spec):
    spec["variables"] = {"strength": {"lognormal": {"median": "0.2 g", "beta": 0.3}}}
    spec["structure"]["oscillator"]["yield_acceleration"] = "$strength"
    spec["structure"]["hysteresis"] = {"model": "bilinear", "hardening": 0}
    spec |= {
        "sampling": {"samples": 4},
        "demand": {"measure": "displacement", "collapse_at": "0.2 m"},
    }
    found, codes = run(spec, {"p695.ductility": None})
    assert found["ductility"] == pytest.approx(0.2 / (0.2 * G / (2 * math.pi) ** 2), rel=1e-4)
    assert (found["motions"], codes[0]) == (24, "p695-scope")
    assert run(spec)[0]["ductility"] == 2
    elastic = {"p695.ductility": None, "demand.collapse_at": "0.04 m"}
    assert run(spec, elastic)[0]["ductility"] == pytest.approx(1)
    with pytest.raises(pyfrag.InputError, match=r"0\.805 by the pushover"):
        run(spec, elastic | {"structure.oscillator.period": "0.5 s"})


def as_group(spec, *acmrs):
    spec["p695"]["group"] = "low-rise"
    return spec | {"compare": {"archetype": {f"a{n}": with_acmr(x) for n, x in enumerate(acmrs)}}}


# ACMR20% is 1.46, and ACMR10% is 1.78.
@pytest.mark.parametrize(
    ("acmrs", "each", "group"),
    [
        ((1.5, 1.5, 2.4), "pass pass pass", "pass"),  # whose geometric mean would fail
        ((1.5, 1.6, 2.1), "pass pass pass", "fail"),
        ((1.4, 2.5, 2.5), "fail pass pass", "fail"),
    ],
)
def test_a_group_needs_its_mean_and_every_archetype(spec, acmrs, each, group):
    spec = as_group(spec, *acmrs)
    spec["compare"]["archetype"]["apart"] = with_acmr(0.5) | {"p695": {"group": None}}
    *members, apart = (case.details["p695"] for case in pyfrag.run(spec, report=False).cases)
    assert [member["verdict"] for member in members] == each.split()
    assert members[0]["acmr_20"] == pytest.approx(ACMR_20, rel=1e-5)
    assert "group" not in apart
    for found in (member["group"] for member in members):
        assert (found["verdict"], found["cases"]) == (group, ["a0", "a1", "a2"])
        assert found["mean_acmr"] == pytest.approx(np.mean(acmrs), rel=0.007)
        assert found["acmr_10"] == pytest.approx(ACMR_10, rel=1e-5)


def test_a_group_is_undecided_if_its_levels_leave_the_mean_open(spec):
    spec["intensity"]["levels"] = in_g(1.33, 1.38)  # ACMR of 1.75 to 1.81
    found, codes = run(as_group(spec, 1.78, 1.78, 1.78))
    assert (found["verdict"], found["group"]["verdict"]) == ("pass", "undecided")
    assert codes == ["p695-coarse"]


def test_a_small_or_mixed_group_is_told(spec):
    spec = as_group(spec, 3, 3)
    spec["compare"]["archetype"]["a1"]["p695"] = {"category": "Dmin"}
    told = [w for w in pyfrag.run(spec, report=False).warnings if w.code == "p695-group"]
    assert "mixes design categories" in told[0]
    assert "only 2 archetypes" in told[1]


def test_expect_states_figures_and_verdicts(spec):
    spec = as_group(spec, 1.5, 1.6, 2.1)
    stated = {"s_mt": f"{0.9 * G} m/s^2", "acmr": 1.6, "verdict": "pass", "group_verdict": "pass"}
    spec["expect"] = [{"case": "a1", "p695": stated}, {"case": "a2", "p695": {"acmr": 1.6}}]
    with pytest.raises(pyfrag.ExpectationError, match="group_verdict is fail; expected pass") as e:
        pyfrag.run(spec, report=False)
    assert [item["met"] for item in e.value.result.expectations] == [True] * 3 + [False] * 2


def test_stand_ins_are_labelled_wherever_the_margin_is_shown(spec, write_spec, command):
    spec["ground_motion"] = {"stochastic": STOCHASTIC | {"count": 8}}
    file = write_spec(as_group(spec, 3))
    done = command("run", file, "--out", "a")
    assert done.stdout.count("simulated motions as stand-ins") == 2
    assert "Simulated motions stand in for the far-field set" in done.stderr
    page = file.with_name("a").joinpath("report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("performance groups", "Motions: simulated motions"))
    stored = pyfrag.load_result("a").cases[0].details["p695"]
    assert (stored["stand_in"], stored["collapsed"].dtype) == ("simulated motions", np.int64)
    command("run", file, "--out", "b", "--no-report", "--set", "p695.category=Bmin")
    changed = command("diff", "a", "b")
    assert changed.exit_code == 1
    assert "cases[a0].p695.s_mt: 0.9 -> 0.1" in changed.stdout
