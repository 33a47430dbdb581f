"""The table of classes: right values however it is saved, and every fault at once."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pyfrag
from pyfrag.core import G
from pyfrag.studies.runner import plan_study

HEAD = "class,sd1_m,sa1_g,sd2_m,sa2_g"


def classes_of(spec):
    return plan_study(spec).spec.cases[0].portfolio.runs.classes


def problems_of(spec):
    with pytest.raises(pyfrag.InputError) as caught:
        plan_study(spec)
    return caught.value.problems


def test_gems_conventions_fill_the_empty_cells(portfolio):
    table = f"{HEAD},sd3_m,sa3_g\ntwo,0.04,0.5,0.2,0.52,,\nthree,0.0003,0.2,0.002,0.4,0.02,0.41"
    two, three = classes_of(portfolio(table))
    assert two.thresholds == pytest.approx([0.03, 0.086, 0.144, 0.2])
    assert three.thresholds == pytest.approx([0.0015, 0.0076, 0.0139, 0.02])
    assert (two.damping, two.added_beta, two.storeys) == (0.05, 0.3, 1)
    assert two.loss_ratios.tolist() == [0.05, 0.2, 0.6, 1]
    # Their periods at yield are 0.57 and 0.14 s.
    assert [str(two.measure), str(three.measure)] == ["SA(0.6)", "PGA"]


def test_a_row_overrules_the_defaults(portfolio):
    more = "damping,measure,added_beta,threshold1_cm,threshold2_cm,loss_ratio1,loss_ratio2"
    table = (
        f"{HEAD},{more}\na,0.04,0.5,0.2,0.5,7 %,PGV,0,5,15,10 %,0.9\nb,0.04,0.5,0.2,0.5,0.08,,,4,9"
    )
    table += "\nc,0.04,0.5,0.2,0.5,,,,4,9"
    states = [{"name": "some", "loss_ratio": 0.3}, {"name": "all", "loss_ratio": 1}]
    defaults = {"damping": "3 %", "measure": "SA(2.0)"}
    spec = portfolio(table, limit_states=states, defaults=defaults, fragility={"added_beta": 0.2})
    a, b, c = classes_of(spec)
    assert [a.damping, b.damping, c.damping] == pytest.approx([0.07, 0.08, 0.03])
    assert [(str(x.measure), x.added_beta) for x in (a, b)] == [("PGV", 0), ("SA(2.0)", 0.2)]
    assert [*a.thresholds, *a.loss_ratios, *b.loss_ratios] == pytest.approx(
        [0.05, 0.15, 0.1, 0.9, 0.3, 1]
    )


def test_a_stick_takes_drifts_as_they_are_and_sd_through_its_mode(portfolio):
    table = f"{HEAD},storeys,storey_height_m,drift1_%,threshold1_m\n"
    table += "a,0.04,0.5,0.2,0.5,2,3,1,\nb,0.04,0.5,0.2,0.5,2,3,,0.1\nc,0.04,0.5,0.2,0.5,1,3,1,"
    a, b, c = classes_of(portfolio(table, limit_states=[{"name": "x", "loss_ratio": 1}]))
    lowest = 0.5**0.6
    participation = (lowest + 0.75) / (lowest**2 + 0.75)
    expected = [0.01, 0.1 * participation * lowest / 3, 0.03]
    assert [*a.thresholds, *b.thresholds, *c.thresholds] == pytest.approx(expected)


@pytest.mark.parametrize(
    "table",
    [
        "Town\n\nTaxonomy;Sd 1 (mm);Sa 1 (g);Sd 2 (mm);Sa 2 (g)\nA/B;12,5;0,25;80;0,3\n;;;;\n",
        "\ufeffsa2_g\tsd2_cm\tname\tsa1_g\tsd1_cm\r\n0.3\t8\t A/B \t0.25\t1.25\r\n",
        "class,sd0_m,sa0_g,sd1_m,sa1_g,sd2_m,sa2_g,sd3_m,sa3_g\nA/B,0,0,0.0125,0.25,0.08,0.3,-,NA",
        f"{HEAD},sd3_m,sa3_g\nA/B,0,0,0.0125,0.25,0.08,0.3",
    ],
)
def test_other_ways_to_save_one_class(portfolio, table):
    (only,) = classes_of(portfolio(table))
    assert only.name == "A/B"
    assert [*only.sd, *only.sa / G] == pytest.approx([0.0125, 0.08, 0.25, 0.3])


def test_a_workbook_with_a_percentage_and_a_number_for_a_name(portfolio):
    book = openpyxl.Workbook()
    book.active.append([*HEAD.split(","), "damping"])
    book.active.append([101, 0.0125, 0.25, 0.08, 0.3, 0.07])
    book.active["F2"].number_format = "0%"
    book.save("classes.xlsx")
    (only,) = classes_of(portfolio(classes={"file": "classes.xlsx"}))
    assert (only.name, only.damping, only.sd[0]) == ("101", pytest.approx(0.07), 0.0125)


def test_a_vertical_drop_gets_a_slope(portfolio):
    table = f"{HEAD},sd3_m,sa3_g,sd4_m,sa4_g\na,0.01,0.5,0.03,0.9,0.03,0.3,0.1,0.3"
    assert classes_of(portfolio(table))[0].sd == pytest.approx([0.01, 0.03, 0.0303, 0.1])


def test_all_bad_rows_are_reported_by_line_and_column(portfolio):
    rows = {
        "good,0.01,0.2,0.05,0.2": [],
        "good,0.01,0.2,0.05,0.2,,,,": ["class"],
        ",0.01,0.2,0.05,0.2": ["class"],
        "text,x,0.2,0.05,?!": ["sd1_m", "sa2_g"],
        "half,0.01,0.2,0.05,": ["sa2_g"],
        "gap,,0.2,0.05,0.2": ["sd1_m"],
        "one,0.01,0.2,,": ["sd2_m"],
        "falls,0.05,0.2,0.01,0.2": ["sd2_m"],
        "stiffens,0.01,0.2,0.02,0.9": ["sa2_g"],
        "mm,10,0.2,50,0.2": ["sd2_m"],
        "slow,5,0.01,9,0.01": ["sd1_m"],
        "many,0.01,0.2,0.05,0.2,5,2.5,SA,arch": ["measure", "storeys", "damping", "shape"],
        "loss,0.01,0.2,0.05,0.2,,,,,0.1": ["loss_ratio1"],
    }
    table = "\n".join([f"{HEAD},damping,storeys,measure,shape,loss_ratio1", *rows])
    found = [(p.line, p.message.split("'")[1]) for p in problems_of(portfolio(table))]
    assert found == [(line, c) for line, own in enumerate(rows.values(), 2) for c in own]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("class,sd1,sa1,sd2,sa2\na,0.01,0.2,0.05,0.2", "does not state its unit"),
        (f"{HEAD},sd3_m\na,0.01,0.2,0.05,0.2,1", "no column Sa3"),
        (f"{HEAD},SD1 (m)\na,0.01,0.2,0.05,0.2,1", "more than one column"),
        ("class,x,y\na,1,2", "capacity curve"),
        (f"{HEAD},damping (%)\na,0.01,0.2,0.05,0.2,0.05", "out of range"),
        (f"{HEAD},drift1,drift2,drift3,drift4\na,0.01,0.2,0.05,0.2,.01,.02,.03,.04", "storeys"),
        (f"{HEAD},drift1,drift2,drift3,drift4\na,0.01,0.2,0.05,0.2,1,2,3,4", "too large"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(portfolio, table, words):
    assert words in problems_of(portfolio(table))[0].message


def test_columns_that_a_default_would_hide_are_warned_of(portfolio, command, write_spec):
    spec = write_spec(portfolio(f"{HEAD},dampng,IM type\na,0.01,0.2,0.05,0.2,0.1,SA(1.0)"))
    warned = command("check", spec).stderr
    assert "'dampng'" in warned and "'IM type' is not used" in warned


def test_hazus_is_built_in(portfolio):
    spec = portfolio(classes={"library": "hazus"})
    Path("classes.csv").unlink()
    classes = {each.name: each for each in classes_of(spec)}
    house = classes["W1_high"]
    assert len(classes) == 128 and all(np.all(np.diff(c.sd) > 0) for c in classes.values())
    # Hazus prints these medians in inches.
    assert house.thresholds / 0.0254 == pytest.approx([0.50, 1.51, 5.04, 12.60], abs=0.005)
    assert house.period == pytest.approx(0.35, rel=0.01)
    assert [name for name, each in classes.items() if each.warnings] == ["MH_pre"]
    spec["classes"]["only"] = ["W1_h*", "URM*_pre"]
    assert [each.name for each in classes_of(spec)] == ["W1_high", "URML_pre", "URMM_pre"]


def test_a_threshold_beyond_the_curve_is_warned_of(portfolio):
    table = f"{HEAD},threshold1_m\nwithin,0.01,0.2,0.05,0.2,0.05\nbeyond,0.01,0.2,0.05,0.2,0.08"
    classes = classes_of(portfolio(table, limit_states=[{"name": "end", "loss_ratio": 1}]))
    assert [[w.code for w in each.warnings] for each in classes] == [[], ["threshold-beyond-curve"]]
