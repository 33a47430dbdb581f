import numpy as np
import pytest

from pyfrag.core.errors import InputError
from pyfrag.motion.record import MotionSet, Record


@pytest.mark.parametrize(
    ("acceleration", "dt", "message"),
    [
        ([0, 0, 0], 0.01, "is all zero"),
        ([0, np.nan], 0.01, "nan in sample 2"),
        ([np.inf, 1], 0.01, "inf in sample 1"),
        ([[1, 2], [3, 4]], 0.01, "shape"),
        ([1], 0.01, "shape"),
        ("text", 0.01, "must be numbers"),
        *[([1, 2], dt, "time step dt") for dt in (0, -0.01, np.nan, np.inf, None, "0.01", True)],
    ],
)
def test_refusals(acceleration, dt, message):
    with pytest.raises(InputError, match=f"record 'a': .*{message}"):
        Record("a", acceleration, dt)


def test_a_record_keeps_its_own_values():
    values = np.array([0, -9.80665, 1])
    record = Record("a", values, 0.5)
    values[:] = 0
    assert repr(record.scaled(2)) == "<Record a: 3 points at 0.5 s, PGA 2 g>"
    assert (record.time.tolist(), record.duration) == ([0, 0.5, 1], 1)
    with pytest.raises(ValueError, match="read-only"):
        record.acceleration[0] = np.nan


def test_sets_are_joined():
    a, b = Record("a", [1, 2], 0.1), Record("b", [3, 4, 5], 0.2)
    motions = MotionSet.join([MotionSet.of([a, b]), MotionSet.of([a])])
    assert [motion.tolist() for motion in motions] == [[1, 2], [3, 4, 5], [1, 2]]
    assert motions.record(-1, "a").dt == 0.1


def test_a_unit_is_applied_once():
    record = Record("a", [0, 50, -100], 0.01, unit="cm/s^2")
    assert record.scaled(2).acceleration == pytest.approx([0, 1, -2])


@pytest.mark.parametrize(
    ("said", "message"),
    [({"unit": "cm/s"}, "not of acceleration"), ({"distance": "5 km"}, "the distance is")],
)
def test_refused_keywords(said, message):
    with pytest.raises(InputError, match=f"record 'a': .*{message}"):
        Record("a", [0, 1], 0.01, **said)


def test_the_name_comes_first():
    with pytest.raises(InputError, match="name comes first"):
        Record(np.ones(5), 0.01, "a")
