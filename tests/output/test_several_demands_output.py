"""The summary, the report, the exports and diff, where limit states are in several demands."""

import csv
from xml.etree import ElementTree

import pytest

import pyfrag
from pyfrag.output.diff import compare_results
from pyfrag.output.exports.write import write_export
from pyfrag.output.summary import demand_tables, summary_tables


@pytest.fixture
def mixed(small_spec):
    small_spec["demand"] = {"measure": "drift", "storeys": 1}
    small_spec["limit_states"] = [
        {"name": "walls", "median": "1 %", "beta": 0.3},
        {"name": "ceiling", "measure": "floor-acceleration", "median": "0.22 g", "beta": 0.3},
    ]
    return small_spec | {"fragility": {"fit": "maximum-likelihood", "bootstrap": 0}}


def test_the_summary_names_each_demand_only_if_there_are_several(mixed):
    (table,) = summary_tables(pyfrag.run(mixed, report=False).cases)
    assert table.header[:2] == ["Limit state", "Demand"]
    assert [row[1] for row in table.rows] == ["drift of storey 1", "floor-acceleration"]
    del mixed["limit_states"][1]
    assert "Demand" not in summary_tables(pyfrag.run(mixed, report=False).cases)[0].header


def test_every_demand_has_its_table(mixed, command, write_spec, tmp_path):
    titles = ["Demand: drift of storey 1", "Demand: floor-acceleration (m/s^2)"]
    result = pyfrag.run(mixed, report=False)
    (case,) = result.cases
    assert [table.title for table in demand_tables(case)] == titles
    lowest = case.responses["floor_acceleration_1_mps2"][case.responses["level"] == 0.1]
    assert demand_tables(case)[1].rows[0][4] == pytest.approx(lowest.mean())
    result.save(tmp_path)
    assert all(title in (tmp_path / "report.html").read_text("utf-8") for title in titles)
    del mixed["limit_states"], mixed["fragility"]
    mixed["demand"]["also"] = ["floor-acceleration"]
    printed = command("run", write_spec(mixed), "--no-report").stdout
    assert all(title in printed for title in titles)


def test_states_of_unlike_demands_are_exported_apart_unless_losses_order_them(mixed, tmp_path):
    def exported(spec):
        pyfrag.run(spec, report=False).save(tmp_path, report=False)
        result = pyfrag.load_result(tmp_path)
        (table,), _ = write_export(result, "pelicun", tmp_path)
        (model,), _ = write_export(result, "openquake", tmp_path)
        functions = ElementTree.parse(model).findall(".//{*}fragilityFunction")
        rows = list(csv.DictReader(table.read_text().splitlines()))
        assert [function.get("id") for function in functions] == [row["ID"] for row in rows]
        return [curve.median for curve in result.cases[0].fragility], rows

    medians, rows = exported(mixed)
    assert [row["ID"].split("_")[-2] for row in rows] == ["walls", "ceiling"]
    assert [float(row["LS1-Theta_0"]) for row in rows] == pytest.approx(medians)
    assert {row["Demand-Type"] for row in rows} == {"Peak Ground Acceleration"}
    for state, ratio in zip(mixed["limit_states"], (0.2, 1), strict=True):
        state["loss_ratio"] = ratio
    medians, (row,) = exported(mixed)
    assert [float(row[f"LS{k}-Theta_0"]) for k in (1, 2)] == pytest.approx(medians)


def test_diff_finds_what_moves_in_another_demand(mixed):
    first = pyfrag.run(mixed, report=False)
    moved = pyfrag.run(mixed, overrides={"limit_states[1].median": "0.25 g"}, report=False)
    places = [change.where for change in compare_results(first, moved).numbers]
    assert places and all("[ceiling, lognormal]" in place for place in places)
    damped = pyfrag.run(mixed, overrides={"structure.damping.ratio": 0.02}, report=False)
    places = [change.where for change in compare_results(first, damped).numbers]
    assert any("other_demands.floor-acceleration.statistics.median" in place for place in places)
