"""The USGS's files in data/ are nshmp-haz's example outputs, which are in the public domain."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

import pyfrag
from pyfrag.core import G
from pyfrag.motion.selection.disaggregation import read_disaggregation
from pyfrag.motion.selection.flatfile import read_flatfile
from pyfrag.motion.selection.ruptures import Rupture
from pyfrag.motion.selection.spectrum_tables import TableModel, read_spectra

DATA = Path(__file__).parent / "data"
BRANCHES = """\
#,,,,,"investigation_time=50.0, weights=[0.75, 0.25], rlz_ids=[3, 1]"
imt,iml,poe,mag,dist,rlz1,rlz3
SA(1.0),0.3,0.6,5.5,5,0.5,0.1
SA(1.0),0.3,0.6,7.5,35,0.2,0.5
"""


@pytest.fixture
def write(tmp_path):
    def written(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def test_every_openquake_sample_gives_its_stated_means(shared):
    folder = shared / "reference/practice/disaggregation"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    files = sorted((folder / "openquake").iterdir())
    assert len(files) == 4
    for file in files:
        found, (note,), _ = read_disaggregation(file)
        for causes, stated in zip(found, expected[f"openquake/{file.name}"], strict=True):
            assert causes.mean_magnitude == pytest.approx(stated["mean_magnitude"], abs=1e-4)
            assert causes.mean_distance == pytest.approx(1000 * stated["mean_distance_km"], abs=1)
            assert max(causes.shares.values()) == pytest.approx(stated["mode_share"], abs=1e-4)
            assert (str(causes.measure), causes.probability) == (stated["imt"], stated["poe"])
            assert (causes.level and causes.level / G) == pytest.approx(stated["level_g"])
        coarse = [] if file.name.startswith("old") else ["disaggregation-coarse"]
        assert [warning.code for warning in note.warnings] == coarse


@pytest.mark.parametrize(
    ("site", "magnitude", "distance", "level"),
    [("Los_Angeles_CA", 6.728, 5.66, 0.671792), ("Seattle_WA", 7.535, 54.72, 0.445983)],
)
def test_the_usgs_samples_give_their_stated_means(site, magnitude, distance, level):
    (causes,), notes, _ = read_disaggregation(DATA / f"{site}-SA1P0-data.csv")
    assert causes.mean_magnitude == pytest.approx(magnitude, abs=5e-4)
    assert causes.mean_distance == pytest.approx(1000 * distance, abs=5)
    assert (str(causes.measure), causes.level / G) == ("SA(1.0)", pytest.approx(level, abs=1e-6))
    assert (causes.subduction > 0.5) == (site == "Seattle_WA")
    assert not any(note.warnings for note in notes)


def test_a_later_usgs_layout_has_a_column_before_the_total(write):
    text = "r,r̅,m,m̅,ε̅,Σε,ε0\n10,8,6.1,6.0,1.5,75,75\n30,24,7.1,7.2,0.5,25,25\n"
    (causes,), _, _ = read_disaggregation(write(text))
    assert causes.shares == {Rupture(6.0, 8e3): 0.75, Rupture(7.2, 24e3): 0.25}


def test_the_summary_of_another_site_is_refused(tmp_path):
    shutil.copy(DATA / "Seattle_WA-SA1P0-data.csv", tmp_path / "data.csv")
    shutil.copy(DATA / "Los_Angeles_CA-SA1P0-summary.txt", tmp_path / "summary.txt")
    with pytest.raises(pyfrag.InputError, match=r"mean magnitude is 6\.73"):
        read_disaggregation(tmp_path / "data.csv")


def test_bins_count_by_their_rates_and_branches_by_their_weights(write):
    (causes,), (note,), _ = read_disaggregation(write(BRANCHES))
    near = 0.25 * math.log(0.5) + 0.75 * math.log(0.9)
    far = 0.25 * math.log(0.8) + 0.75 * math.log(0.5)
    assert causes.shares[Rupture(5.5, 5e3)] == pytest.approx(near / (near + far))
    assert not note.warnings


def test_traditional_bins_are_shares_already(write):
    text = "imt,iml,poe,mag,dist,mean\nPGA,0.3,0.1,5.5,5,0.8\nPGA,0.3,0.1,7.5,35,0.2\n"
    (causes,), _, _ = read_disaggregation(write(text))
    assert list(causes.shares.values()) == pytest.approx([0.8, 0.2])


def test_a_file_that_is_cut_short_earns_a_warning(write):
    _, (note,), _ = read_disaggregation(write(BRANCHES.rsplit("SA", 1)[0]))
    assert [warning.code for warning in note.warnings] == ["disaggregation-incomplete"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BRANCHES.split("\n", 1)[1], "weights of the 2 branches"),
        (BRANCHES.replace("0.5,0.1", "50,10"), ":3: a bin's value"),
        (BRANCHES.replace("0.5,0.1", "1,0.1"), "probability of 1"),
        ("imt,iml,poe,mag,dist,mean\nPGA,0.3,0.1,5.5,5,0\n", "every bin is zero"),
        ("imt,iml,poe,mag,dist\nPGA,0.3,0.1,5.5,5\n", "no column is named mean"),
        ("imt,iml,poe,mag,mean\nPGA,0.3,0.1,5.5,0.1\n", "Mag_Dist"),
        ('{"response": {"disaggs": []}}', "data.csv"),
        ("r,r̅,m,m̅,Σε\n10,8,6.1,6.0,60\n", "add up to 60 %"),
    ],
)
def test_a_disaggregation_that_cannot_be_used_is_refused(text, words, write):
    with pytest.raises(pyfrag.InputError, match=words):
        read_disaggregation(write(text))


FLATFILE = """\
Record Sequence Number,Earthquake Magnitude,Joyner-Boore Dist. (km),ClstD (km),\
Vs30 (m/s) selected for analysis,File Name (Horizontal 1),File Name (Horizontal 2),\
Lowest Usable Freq - Ave. Component (Hz),PGA (g),T0.010S,T0.100S,T1.000S,T10.000S
7,6.5,3,8,400,QUAKE\\A000.AT2,QUAKE\\A090.AT2,0.25,0.19,0.2,0.4,0.1,-999
9.0,-999,3,,400,QUAKE\\B000.AT2,-999,0.25,0.1,0.1,-999,0.1,0.01
"""


def test_a_flatfile_in_peers_form(write):
    flatfile = read_flatfile(write(FLATFILE), np.array([0, 0.01, math.sqrt(0.1), 1]), None, None)
    expected = np.array([[0.19, 0.2, 0.2, 0.1], [0.1, 0.1, np.nan, 0.1]])
    assert flatfile.spectra / G == pytest.approx(expected, nan_ok=True)
    assert flatfile.numbers["distance"] == pytest.approx([8000, np.nan], nan_ok=True)
    assert flatfile.numbers["magnitude"] == pytest.approx([6.5, np.nan], nan_ok=True)
    assert flatfile.numbers["lowest frequency"][0] == pytest.approx(math.pi / 2)
    assert flatfile.numbers["vs30"][0] == 400
    assert flatfile.file_names(1) == {"H1": "RSN9_QUAKE_B000.AT2", "H2": ""}
    assert not flatfile.note.warnings


def test_another_flatfile_must_have_a_unit(write):
    text, periods = "id;SA(0,2);SA(1,0)\na;200,5;50,5\nb;100,5;30,5\n", np.array([0.2, 1.0])
    assert read_flatfile(write(text), periods, None, "cm/s2").spectra[0] == pytest.approx(
        [2.005, 0.505]
    )
    with pytest.raises(pyfrag.InputError, match="does not state its unit"):
        read_flatfile(write(text), periods, None, None)
    with pytest.raises(pyfrag.InputError, match=r"spans 0\.2 to 1 s, and 2 s is needed"):
        read_flatfile(write(text), np.array([0.2, 2.0]), None, "g")


def test_a_tables_model_is_interpolated_and_never_extrapolated(write):
    def median(m, r, t):
        return math.exp(m - 7) / (r + 1) / t**0.7

    grid = [(m, r, t) for m in (6, 7) for r in (0, 30) for t in (2, 0.1)]
    rows = "".join(f"{m},{r},{t},{median(m, r, t)},{m / 10}\n" for m, r, t in grid)
    file = write(f"Mw,Rrup (km),T (s),median (g),sigma\n{rows}")
    model = TableModel(
        "m", read_spectra(file, None, None, ("magnitude", "distance"), model=True)[0]
    )
    found = model.predict(Rupture(6.2, 12e3), np.array([0.5]))
    assert (np.exp(found.mean[0]) / G, found.sigma[0]) == pytest.approx(
        (median(6.2, 12, 0.5), 0.62)
    )
    with pytest.raises(pyfrag.InputError, match=r"no rows for magnitude 7\.1 at 12 km"):
        model.predict(Rupture(7.1, 12e3), np.array([0.5]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("period,sa,sigma\n0.1,0.5,0.6\n1,0.2,0.6\n", "does not state its unit"),
        ("period,sa (g),sigma\n0.1,-0.5,0.6\n1,-1.2,0.6\n", "not its logarithm"),
        ("period,ln Sa (g),sigma\n0.1,0.5,0.6\n1,0.2,0.6\n", "is a logarithm"),
        ("period,sa (g),sigma\n0.1,500,0.6\n1,200,0.6\n", "check its unit"),
        ("period,sa (g)\n0.1,0.5\n1,0.2\n", "hold the sigma"),
        ("period,sa (g),sigma\n0.1,0.5,0.6\n1,0.2,0\n", ":3: sigma is zero"),
        ("period,sa (g),sigma\n0.1,0.5,0.6\n0.1,0.2,0.6\n", "listed twice"),
        ("mw,period,sa (g),sigma\n6,0.1,0.5,0.6\n6,1,0.2,0.6\n", "magnitude and distance together"),
    ],
)
def test_a_table_that_is_no_model_is_refused(text, words, write):
    with pytest.raises(pyfrag.InputError, match=words):
        read_spectra(write(text), None, None, ("magnitude", "distance"), model=True)
