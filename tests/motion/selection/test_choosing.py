import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.motion.selection.codes import code_target
from pyfrag.motion.selection.flatfile import read_flatfile

PERIODS = np.array([0.1, 0.3, 1.0, 2.0])
TARGET = pyfrag.conditional_spectrum(
    periods=PERIODS, mean=np.log([0.5, 0.6, 0.3, 0.1]), sigma=np.full(4, 0.6), on=1.0, level=0.4
)


def pool(size, scatter=0.5):
    return np.exp(TARGET.mean + scatter * np.random.default_rng(1).standard_normal((size, 4)))


def misfit(spectra, mean, sigma):
    logs = np.log(spectra)
    return ((logs.mean(axis=0) - mean) ** 2).sum() + 2 * ((logs.std(axis=0) - sigma) ** 2).sum()


@pytest.mark.parametrize("name", ["sa-single", "average-two-ruptures"])
def test_the_misfit_is_no_worse_than_the_peers_worst(name, shared):
    case = json.loads((Path(__file__).parent / "data" / f"{name}.json").read_text(encoding="utf-8"))
    peers, periods = case["selection"], np.array(case["periods_s"])
    file = shared / "reference/practice/selection/nga-west2-500.csv"
    spectra = read_flatfile(file, periods, None, None).spectra / 9.80665
    target = pyfrag.conditional_spectrum(
        periods=periods,
        mean=case["model_mean_ln_g"],
        sigma=case["model_sigma"],
        weights=[rupture["weight"] for rupture in case["ruptures"]],
        on=case["conditioning_periods"],
        level=case["level_g"],
    )
    worst = max(run["J"] for run in [*peers["ezgm"], *peers.get("baker", [])])
    for seed in range(5):
        chosen = pyfrag.select_records(spectra, target, count=40, scale=(0.2, 5), seed=seed)
        scaled = spectra[chosen.index] * chosen.scale[:, None]
        assert misfit(scaled, case["mean_ln_g"], case["sigma"]) <= worst
        assert chosen.eligible == peers["eligible"]
        assert np.unique(chosen.index).size == 40
        assert chosen.warnings == []


def test_a_small_problem_gets_its_best_set():
    spectra = pool(12)
    scaled = spectra * 0.4 / spectra[:, 2:3]
    best = min(
        itertools.combinations(range(12), 4),
        key=lambda rows: misfit(scaled[list(rows)], TARGET.mean, TARGET.sigma),
    )
    chosen = pyfrag.select_records(spectra, TARGET, count=4, scale=(0, np.inf))
    assert tuple(chosen.index) == best
    assert chosen.scale == pytest.approx(0.4 / spectra[chosen.index, 2])
    assert chosen.misfit == pytest.approx(misfit(scaled[list(best)], TARGET.mean, TARGET.sigma))


def test_rows_keep_their_numbers_and_the_seed_decides():
    spectra = pool(300)
    spectra[::3, 1], spectra[1::6, 3] = -999, np.nan
    first, again, other = (
        pyfrag.select_records(spectra, TARGET, count=15, scale=(0.8, 1.5), seed=seed)
        for seed in (1, 1, 2)
    )
    assert first.index.tolist() == again.index.tolist() != other.index.tolist()
    assert (spectra[first.index] > 0).all()
    assert 0.8 <= first.scale.min() < first.scale.max() <= 1.5


def test_a_pool_without_scatter_earns_a_warning():
    (warning,) = pyfrag.select_records(pool(50, 0.05), TARGET, count=10).warnings
    assert warning.code == "selection-poor-match"
    assert "deviation is 8" in warning


def test_the_limits_that_an_error_suggests_are_enough():
    spectra = pool(40) / 20
    with pytest.raises(pyfrag.InputError, match="reach the target") as caught:
        pyfrag.select_records(spectra, TARGET, count=20)
    suggested = json.loads(caught.value.problems[0].fix.split(" to ")[1].split(" or ")[0])
    assert pyfrag.select_records(spectra, TARGET, count=20, scale=suggested).eligible < 30


def test_a_codes_rule_holds_within_the_limits_of_scaling():
    periods, wanted = np.array([0, 0.3, 1.0, 2.0]), np.exp(TARGET.mean)
    spectra = pool(60, 0.3) * [0.6, 1, 1, 1]  # so that the rule on PGA lifts the set
    free, chosen = (
        pyfrag.select_records(spectra, code_target(periods, wanted), count=7, scale=(0.5, most))
        for most in (10, 1.8)
    )
    ratio = (spectra[chosen.index] * chosen.scale[:, None]).mean(axis=0) / wanted
    assert ratio[0] == pytest.approx(1)
    assert (ratio[1:] >= 0.9).all()
    assert chosen.scale.max() <= 1.8 < free.scale.max()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"spectra": np.log(pool(20))}, "not its logarithm"),
        ({"spectra": pool(20).T}, "has shape"),
        ({"target": TARGET.mean}, "conditional_spectrum"),
        ({"count": 21}, "20 of the 20"),
        ({"count": 2.5}, "whole number"),
        ({"scale": (4, 1)}, "the least and the largest"),
        ({"scale": 4}, "the least and the largest"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_named(change, words):
    with pytest.raises(pyfrag.InputError, match=words):
        pyfrag.select_records(**{"spectra": pool(20), "target": TARGET, "count": 5} | change)
