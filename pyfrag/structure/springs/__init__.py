"""The hysteresis models, a module each. The schema and `pyfrag.testing` follow this list."""

from pyfrag.structure.springs.bilinear import Bilinear
from pyfrag.structure.springs.elastic import Elastic
from pyfrag.structure.springs.menegotto_pinto import MenegottoPinto
from pyfrag.structure.springs.peak_oriented import PeakOriented
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.springs.takeda import Takeda

MODELS: dict[str, type[Spring]] = {
    kind.model: kind for kind in (Elastic, Bilinear, Takeda, PeakOriented, MenegottoPinto)
}
