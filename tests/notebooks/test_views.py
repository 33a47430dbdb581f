import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import pyfrag
from pyfrag.core import G

STORED = sorted((Path(__file__).parents[1] / "output/stored/format-1").iterdir())
ODD = "_<i>$x^$"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def compared(study, stick):
    heavy = {"structure": replace(stick, masses=[6e5, 5e5])}
    return study({"report": True}, name=ODD, compare={"mass": {"light": None, ODD: heavy}})


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def line(ax, label):
    return next(one for one in ax.lines if one.get_label() == label)


def test_a_record(records):
    ax = records[0].plot()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Time (s)", "Ground acceleration (g)")
    frame = records[0].to_dataframe()
    assert ax.lines[0].get_xydata() * [1, G] == pytest.approx(frame.to_numpy())
    frame.loc[0, "acceleration_mps2"] = 1  # the frame is the user's own
    assert records[0].acceleration[0] == 0


def test_a_history(stick, records):
    history = pyfrag.analyse(stick, records[0], 3)
    assert legend(history.plot()) == ["storey 1", "storey 2"]
    assert legend(history.plot(quantity="hysteresis", storeys=iter([2]))) == ["storey 2"]
    ax = history.plot(quantity="hysteresis", storeys=2)
    loop = np.column_stack([history.storey_displacement[:, 1], history.storey_force[:, 1]])
    assert ax.lines[0].get_xydata() == pytest.approx(loop * [1e3, 1e-3])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Storey displacement (mm)", "Storey force (kN)")
    for option in ({"quantity": "drift"}, {"storeys": 3}, {"storeys": []}, {"ax": "left"}):
        with pytest.raises(pyfrag.InputError):
            history.plot(**option)


def test_a_loaded_curve_draws_what_a_fresh_one_does(compared, tmp_path):
    compared.save(tmp_path, report=False)
    fresh, loaded = (r.cases[0].curve("severe") for r in (compared, pyfrag.load_result(tmp_path)))
    ax = loaded.plot()
    x, y = line(ax, "severe").get_data()
    assert y == pytest.approx(fresh.probability_at(x))
    assert (ax.get_xlabel(), legend(ax)) == ("PGA (g)", ["severe", "90 % band"])
    assert loaded.to_dataframe().equals(fresh.to_dataframe())
    assert (repr(loaded), loaded._repr_html_()) == (repr(fresh), fresh._repr_html_())


def test_what_was_not_analysed_is_dashed(study, records):
    cloud = [record.scaled(1 + n / 4) for n, record in enumerate(records)]
    curve = study(records=cloud, analysis={"method": "cloud"}).cases[0].curve("severe")
    low, high = (f(record.pga / G for record in cloud) for f in (min, max))
    ax = curve.plot()
    x, y = line(ax, "severe").get_data()
    assert (np.isfinite(y) == ((x >= low) & (x <= high))).all()
    assert "extrapolated" in legend(ax)
    frame = curve.to_dataframe()
    assert frame["extrapolated"].tolist() == [not low <= x <= high for x in frame["level"]]
    assert frame["extrapolated"].any()


def test_given_axes_are_honoured(compared, records):
    canvas, ax = pyplot.subplots()
    ax.set(ylabel="Mine", xlim=(0, 5))
    slight, severe = compared.cases[0].fragility
    assert slight.plot(ax) is ax
    assert ax.get_xlim() == (0, 5)
    severe.plot(ax, label="other")
    assert pyplot.get_fignums() == [canvas.number]
    assert (ax.get_ylabel(), legend(ax)) == ("Mine", ["slight", "other", "90 % band"])
    assert line(ax, "slight").get_color() != line(ax, "other").get_color()
    with pytest.raises(pyfrag.InputError, match=r"these axes show 'PGA \(g\)'"):
        records[0].plot(ax)


def test_panels(compared, tmp_path):
    pyplot.get_backend()  # matplotlib settles on one at the first figure
    before = dict(matplotlib.rcParams)
    panels = compared.plot()
    assert [ax.get_title() for ax in panels] == ["slight", "severe"]
    panels[0].figure.savefig(tmp_path / "odd names.pdf")
    assert len(legend(panels[0])) == 3
    assert dict(matplotlib.rcParams) == before
    assert compared.plot(limit_state="severe", log=True).get_yscale() == "log"
    one = pyplot.subplots()[1]
    assert compared.plot(one) is one
    assert legend(one)[:2] == ["light: slight", "light: severe"]
    shared = pyplot.subplots(1, 2, sharex=True)[1]
    assert compared.plot(shared).tolist() == shared.tolist()
    assert shared[0].get_xlim()[1] >= panels[1].get_xlim()[1]
    for option in ({"ax": pyplot.subplots(3)[1]}, {"limit_state": "x"}, {"method": "x"}):
        with pytest.raises(pyfrag.InputError):
            compared.plot(**option)


def test_cases_on_different_axes_share_no_panel(study):
    sa = {"intensity": {"measure": "sa", "period": "0.5 s"}}
    result = study(compare={"measure": {"pga": None, "sa": sa}})
    assert [ax.get_xlabel() for ax in result.plot()] == ["PGA (g)", "Sa at 0.5 s (g)"]
    with pytest.raises(pyfrag.InputError, match="need 2 panels"):
        result.plot(pyplot.subplots()[1])


def test_another_figure_of_the_report(compared):
    assert compared.cases[0].plot(figure="demand against intensity").get_ylabel() == "Drift"
    with pytest.raises(pyfrag.InputError, match="'Ground motion'"):
        compared.cases[0].plot(figure="nothing")


def test_frames(compared):
    summary, curve = compared.to_dataframe(), compared.cases[1].curve("severe")
    row = summary.iloc[3]
    assert (row["case"], row["limit_state"], row["unit"]) == (ODD, "severe", "g")
    assert [row["median"], row["beta"]] == [curve.median, curve.beta]
    assert [row["median_lower"], row["median_upper"]] == curve.details["median_interval"]
    assert compared.to_dataframe("levels")["upper"].tolist()[-4:] == curve.upper.tolist()
    assert len(compared.to_dataframe("responses")) == 2 * 6 * 4
    with pytest.raises(pyfrag.InputError, match="responses"):
        compared.to_dataframe("response")


def test_figures_that_the_analyses_do_not_support(study):
    coarse = {"measure": "pga", "levels": ["0.01 g", "3 g"]}
    result = study(intensity=coarse, limit_states=[{"name": "some", "median": 0.003}])
    curve, row = result.cases[0].fragility[0], result.to_dataframe().iloc[0]
    assert "median" in curve.withheld
    assert np.isnan(row["median"])
    assert "median" in row["withheld"]
    assert "median 0.0100 to 3.00 g" in repr(curve)
    for shown in (curve, result.cases[0], result):
        assert "0.0100 to 3.00" in shown._repr_html_()
        assert "The levels are too coarse" in shown._repr_html_()


def test_names_are_escaped(compared):
    curve = replace(compared.cases[0].fragility[0], limit_state=ODD, warnings=[ODD])
    for shown in (compared, compared.cases[1], curve):
        assert "<i>" not in shown._repr_html_()
        assert "&lt;i&gt;" in shown._repr_html_()


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_every_kind_of_stored_result(folder):
    result = pyfrag.load_result(folder)
    curves = [curve for case in result.cases for curve in case.fragility]
    assert len(result.to_dataframe()) == len(curves)
    assert result.cases[0].intensity.label == np.ravel(result.plot())[0].get_xlabel()
    for shown in (result, *result.cases, *curves):
        assert len(repr(shown)) < 120
        assert "<table>" in shown._repr_html_()


def test_a_study_without_curves(study):
    result = study({"overrides": {"limit_states": None}})
    assert result.to_dataframe().empty
    assert "Demand: drift" in result._repr_html_()
    with pytest.raises(pyfrag.InputError, match="no curves to plot"):
        result.plot()


def test_models_show_no_arrays():
    spring = pyfrag.PeakOriented(stiffness=np.ones(5000), yield_force=2, hardening=0, gamma=50)
    assert repr(spring) == (
        "PeakOriented(stiffness=<5,000 samples>, yield_force=2, hardening=0, gamma=50)"
    )
    stick = pyfrag.Stick(masses=[1] * 99, heights=[3] * 99, springs=[spring] * 99, damping_ratio=0)
    assert repr(stick).startswith("Stick(masses=[1, 1, 1, 1, <95 more>], ")
    assert len(repr(stick)) < 200


def test_without_pandas(records, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(pyfrag.InputError, match="needs the 'pandas' extra"):
        records[0].to_dataframe()


def test_nothing_heavy_is_loaded_before_it_is_needed():
    script = (
        "import sys, pyfrag; [getattr(pyfrag, name) for name in pyfrag.__all__];"
        "assert not {'matplotlib', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
