"""Published frames against a separate program of the same model, which matches OpenSeesPy."""

import numpy as np
import pytest
import yaml

from pyfrag.structure.frame.statics import modes, push
from pyfrag.studies.lone_structure import read_lone_structure

KIP = 4448.2216152605


@pytest.fixture
def frame(shared):
    def read(name, joints=True):
        file = shared / f"reference/frames/published/{name}.yaml"
        structure = yaml.safe_load(file.read_text(encoding="utf-8"))["structure"]
        for storey in () if joints else structure["frame"]["storeys"]:
            del storey["joints"]
        return read_lone_structure(structure)[0].frame

    return read


def peak_and_fall(frame, forces):
    """The peak base shear in kip, and the roof drift at which it has fallen to 80 %."""
    drift = np.linspace(0, 0.06, 1201)
    shear = push(frame, np.divide(forces, sum(forces)), frame.heights().sum() * drift[1:]).load
    past = shear.argmax() + np.flatnonzero(shear[shear.argmax() :] < 0.8 * shear.max())[0]
    around = [past, past - 1]
    return shear.max() / KIP, np.interp(0.8 * shear.max(), shear[around], drift[around])


@pytest.mark.parametrize(
    ("name", "periods", "forces", "peak", "fall"),
    [
        ("eads-2", [0.8237, 0.2118], [16.255, 31.636], 298.8, 0.0509),
        ("elkady-4", [1.536, 0.502], [0.134, 0.286, 0.429, 0.526], 430.8, 0.0339),
    ],
)
def test_steel_frames(frame, name, periods, forces, peak, fall):
    model = frame(name)
    assert modes(model).periods[:2] == pytest.approx(periods, rel=1e-3)
    found = peak_and_fall(model, forces)
    assert found == pytest.approx((peak, fall), rel=0.01)


@pytest.mark.parametrize(
    ("design", "periods", "peaks", "fall"),
    [
        (1008, [0.848, 0.997], [238.8, 217.8], 0.0437),
        (1014, [1.805, 2.235], [279.5, 249.7], 0.0180),
        (1021, [1.961, 2.490], [443.2, 374.6], 0.0185),
    ],
)
def test_concrete_frames_with_and_without_joints(frame, design, periods, peaks, fall):
    both = frame(f"haselton-{design}"), frame(f"haselton-{design}", joints=False)
    assert [modes(each).periods_with_p_delta[0] for each in both] == pytest.approx(
        periods, rel=1e-3
    )
    forces = both[1].floor_masses()[0] * modes(both[1]).shapes[0]
    (jointed, fallen), (plain, _) = (peak_and_fall(each, forces) for each in both)
    assert [jointed, plain, fallen] == pytest.approx([*peaks, fall], rel=0.01)
