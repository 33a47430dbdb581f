from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from pyfrag.cli.main import main

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's records and data, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs third-party data in ../shared, which may not be redistributed")
    return folder


@pytest.fixture(scope="session")
def specs():
    """The folder of shipped studies."""
    return ROOT / "specs"


@pytest.fixture
def small_spec():
    """A time-history study that runs in a moment, as a dict to change."""
    return {
        "pyfrag": 1,
        "study": "time-history",
        "structure": {
            "oscillator": {"period": "0.5 s", "yield_acceleration": "0.2 g", "height": "4 m"},
            "hysteresis": {"model": "bilinear", "hardening": 0.03},
            "damping": {"ratio": 0.05},
        },
        "ground_motion": {
            "kanai_tajimi": {
                "frequency": "2.5 Hz",
                "damping": 0.6,
                "cutoff": "20 Hz",
                "dt": "0.01 s",
                "envelope": {"rise": "1 s", "strong": "4 s", "decay": "1 s"},
            }
        },
        "sampling": {"samples": 30},
        "intensity": {"measure": "pga", "levels": ["0.1 g", "0.2 g", "0.4 g", "0.8 g"]},
        "demand": {"measure": "ductility"},
        "limit_states": [{"name": "moderate", "median": 3, "beta": 0.3}],
    }


@pytest.fixture
def write_spec(tmp_path):
    """Writes a dict or text as a YAML file."""

    def write(content, name="study.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        text = content if isinstance(content, str) else yaml.safe_dump(content, sort_keys=False)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `pyfrag ...` in this process, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
