"""The hysteresis models, a module each. The schema and `pyfrag.testing` follow this list."""

from pyfrag.structure.springs.bilinear import Bilinear
from pyfrag.structure.springs.elastic import Elastic
from pyfrag.structure.springs.flag import Flag
from pyfrag.structure.springs.imk_bilinear import IMKBilinear
from pyfrag.structure.springs.imk_pinching import IMKPinching
from pyfrag.structure.springs.menegotto_pinto import MenegottoPinto
from pyfrag.structure.springs.peak_oriented import PeakOriented
from pyfrag.structure.springs.pinching4 import Pinching4
from pyfrag.structure.springs.spring import Spring
from pyfrag.structure.springs.takeda import Takeda

MODELS: dict[str, type[Spring]] = {
    kind.model: kind
    for kind in (
        Elastic,
        Bilinear,
        Takeda,
        PeakOriented,
        IMKPinching,
        IMKBilinear,
        Pinching4,
        Flag,
        MenegottoPinto,
    )
}
