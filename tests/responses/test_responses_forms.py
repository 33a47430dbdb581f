"""Columns, units and layouts of a table of responses, and files that are damaged."""

import contextlib

import numpy as np
import pytest

import pyfrag
from pyfrag.core import limits
from pyfrag.text import large_tables

LEVELS = ["0.2", "0.4", "0.6", "0.8", "1.0"]


def curve(case, state="damage"):
    return pytest.approx(list(case.curve(state).probability), rel=1e-9)


def text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows) + "\n"


def test_units_come_from_headings_or_keys(fit, stripes):
    expected = list(fit(stripes).curve("damage").probability)
    rows = [[name, 9.80665 * x, 100 * y] for name, x, y in stripes]
    case = fit(rows, header="GM,Sa [m/s²],drift (%)")
    assert (case.intensity.unit, curve(case)) == ("m/s2", expected)
    in_g = {"intensity.levels": [f"{x} g" for x in LEVELS]}
    case = fit(rows, in_g, "GM,Sa,drift", units={"intensity": "m/s^2", "demand": "%"})
    assert (case.intensity.unit, curve(case)) == ("g", expected)
    with pytest.raises(pyfrag.InputError, match="looks like per cent"):
        fit(rows)
    with pytest.raises(pyfrag.InputError, match="is in g, but the unit given is gal"):
        fit(rows, units={"intensity": "gal"})
    with pytest.raises(pyfrag.InputError, match="not of ratio"):
        fit(rows, header="GM,Sa (g),drift (mm)")
    assert "unit-assumed" in {w.code for w in fit(stripes, header="GM,Sa,drift").warnings}


def test_the_heading_is_held_against_the_measure(fit, stripes):
    def axis(heading, **intensity):
        changes = {"intensity": {"measure": "sa"} | intensity}
        return fit(stripes, changes, f"GM,{heading},drift", columns={"intensity": 2}).intensity

    assert axis("Sa(0.6) (g)").period == 0.6
    assert axis("Sa(T1) (g)", period="1.3 s").period == 1.3
    assert axis("CAV (m/s)", measure="cav").label == "Cav (m/s)"
    for heading in ("Sa(0.6) (g)", "SA(T=0.6s)", "PGA (g)", "scale"):
        with pytest.raises(pyfrag.InputError, match="but the heading"):
            axis(heading, period="1 s")


def test_lists_storeys_further_measures_and_where(fit, stripes):
    rows = [[site, n, x, y / 2, -y, 50 * y, y] for site in "AB" for n, x, y in stripes]
    rows[-1][3] = "junk"
    states = [
        {"name": "any", "median": "2 %"},
        {"name": "first", "median": "1 %", "storeys": 1},
        {"name": "contents", "median": "1 g", "measure": "floor-acceleration"},
        {"name": "hinge", "median": "0.02 rad", "measure": "Hinge rotation"},
    ]
    columns = {"demand": ["d1", 5], "floor-acceleration": ["pfa"], "hinge-rotation": "theta"}
    header = "site,GM,Sa (g),d1,d2,pfa (g),theta (rad)"
    case = fit(rows, {"limit_states": states}, header, columns=columns, where={"site": "a"})
    expected = list(fit(stripes).curve("damage").probability)
    assert [curve(case, state["name"]) for state in states] == [expected] * 4
    with pytest.raises(pyfrag.InputError, match=r"results.csv:101.*'junk'"):
        fit(rows, {"limit_states": states}, header, columns=columns)
    with pytest.raises(pyfrag.InputError, match="does not state the unit of floor-acc"):
        fit(rows[:50], {"limit_states": states}, header.replace("a (g),t", "a,t"), columns=columns)
    with pytest.raises(pyfrag.InputError, match="no row has 'C'"):
        fit(rows, header=header, columns={"demand": "d2"}, where={"site": "C"})


def test_a_name_is_the_same_in_any_spelling(fit, stripes):
    stripes[0][0], stripes[1][0], stripes[2][0] = "GM0", "gm0.", "\uff47m0"
    assert len(set(fit(stripes).responses["record"])) == 10


def wide_forms(drifts):
    """Of drifts (records, levels): the layout, the table and any file of intensities."""
    names = [f"Kobe{i}_N" for i in range(len(drifts))]
    by_level = [[x, *row] for x, row in zip(LEVELS, zip(*drifts, strict=True), strict=True)]
    by_record = [[name, *row] for name, row in zip(names, drifts, strict=True)]
    pairs = [[cell for y in row[1:] for cell in (row[0], y)] for row in by_level]
    yield "record-columns", [["Sa (g)", *names], *by_level], None
    yield "record-columns", [["Results"], [], ["Sa", *range(10)], *by_level], None
    yield "record-columns", [["Sa", *names, "Median"], *([*r, 1] for r in by_level)], None
    yield "record-columns", by_level, None
    yield "record-columns", [row[1:] for row in by_level], [LEVELS]
    yield "record-rows", [["record", *LEVELS], *by_record], None
    yield "record-rows", [["", *(f"Sa={x} g" for x in LEVELS)], *by_record], None
    yield "record-rows", [["GM", *LEVELS], *([i, *row] for i, row in enumerate(drifts))], None
    yield "record-rows", [['"record\nname"', *LEVELS], *by_record], None
    yield "record-rows", [LEVELS, *drifts], None
    yield "record-rows", [range(5), *drifts], [LEVELS]
    yield "record-rows", drifts, [["Sa (g)"], *([x] for x in LEVELS)]
    yield "record-rows", drifts, [LEVELS] * 10
    yield "column-pairs", [[f"{n} {what}" for n in names for what in ("Sa", "IDR")], *pairs], None
    yield "column-pairs", [["drift", "Sa (g)"] * 10, *(row[::-1] for row in pairs)], None


@pytest.mark.parametrize("separator", [",", "\t"])
def test_wide_tables_give_the_curves_of_the_long_one(fit, stripes, tmp_path, separator):
    stripes[3][2] = stripes[4][2] = stripes[9][2] = ""
    expected = list(fit(stripes).curve("damage").probability)
    drifts = [[row[2] for row in stripes[i : i + 5]] for i in range(0, 50, 5)]
    for layout, rows, levels in wide_forms(drifts):
        keys = {"intensity_file": str(tmp_path / "levels.csv")} if levels else {}
        (tmp_path / "levels.csv").write_text(text(levels or [], separator))
        case = fit(text(rows, separator), layout=layout, **keys)
        assert curve(case) == expected, rows[0]
        assert len(set(case.responses["record"])) == 10


def test_wide_tables_that_are_not_what_they_are_taken_for(fit, stripes):
    drifts = np.array([row[2] for row in stripes]).reshape(10, 5)
    counted = [["", "Sa", *range(10)], *([i, LEVELS[i], *drifts[:, i]] for i in range(5))]
    with pytest.raises(pyfrag.InputError, match="count the rows"):
        fit(text(counted), layout="record-columns")
    case = fit(text(counted), layout="record-columns", columns={"intensity": "Sa"})
    assert curve(case) == list(fit(stripes).curve("damage").probability)
    long = text([["GM", "Sa", "drift"], *stripes])
    for layout in ("record-columns", "record-rows", "column-pairs"):
        with pytest.raises(pyfrag.InputError):
            fit(long, layout=layout)


@pytest.mark.parametrize("streamed", [False, True])
def test_blocks_join_up(fit, stripes, monkeypatch, streamed):
    expected = list(fit(stripes).curve("damage").probability)
    monkeypatch.setattr(large_tables, "_BLOCK", 300)
    if streamed:
        monkeypatch.setattr(limits, "DATA_FILE_BYTES", 1000)
    stripes[20][0] = f'"{stripes[20][0]}"'
    rows = [*stripes[:30], [], ["#gm3", 0.1, 0.1], *stripes[30:]]
    case = fit(text([["GM", "Sa (g)", "drift"], *rows]).replace("\n", "\r\n"))
    assert curve(case) == expected
    assert any(
        w.code == "header-line-unused" and "#gm3" not in w and ":33" in w for w in case.warnings
    )
    for row, words in (
        (["gm", 1, "1_0"], "1_0"),
        (["gm", 1, 2, 3], "4 columns"),
        (["Mean", 1, 0.1], "summary"),
    ):
        with pytest.raises(pyfrag.InputError, match=f"results.csv:43.*{words}"):
            fit([*rows[:41], row, *rows[41:]])


def test_damaged_files_are_read_or_refused(fit, stripes):
    rng, read = np.random.default_rng(0), 0
    pieces = [
        b"",
        b",",
        b"\n",
        b'"',
        b"-",
        b"e9",
        b"e-300",
        b"nan",
        b"\xff",
        b" ",
        b"0",
        b";",
        b"#",
    ]
    drifts = [[round(row[2], 4) for row in stripes[i : i + 5]] for i in range(0, 50, 5)]
    forms = [({"layout": layout}, rows) for layout, rows, other in wide_forms(drifts) if not other]
    forms += [({}, [["GM", "Sa (g)", "drift"], *stripes])] * len(forms)
    for number in range(160):
        keys, rows = forms[number % len(forms)]
        data = text(rows).encode()
        for _ in range(rng.integers(1, 4)):
            start = rng.integers(len(data) + 1)
            skipped = rng.choice([0, 1, 3, 40, len(data)], p=[0.3, 0.3, 0.2, 0.15, 0.05])
            data = data[:start] + pieces[rng.integers(len(pieces))] + data[start + skipped :]
        method = [None, "stripes", "ida", "cloud"][rng.integers(4)]
        with contextlib.suppress(pyfrag.InputError):
            case = fit(data, {"analysis.method": method} if method else {}, **keys)
            assert all(((c.probability >= 0) & (c.probability <= 1)).all() for c in case.fragility)
            read += 1
    assert 20 < read < 140
