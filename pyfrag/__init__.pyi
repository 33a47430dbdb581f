from . import protocols as protocols
from .core.errors import ExpectationError as ExpectationError
from .core.errors import InputError as InputError
from .core.errors import RunError as RunError
from .fragility.curve import Curve as Curve
from .fragility.fits.failure_demands import fit_failure_demands as fit_failure_demands
from .fragility.fits.maximum_likelihood import fit_censored as fit_censored
from .fragility.fits.maximum_likelihood import fit_pass_fail as fit_pass_fail
from .fragility.fits.maximum_likelihood import fit_stripes as fit_stripes
from .motion.intensity import response_spectrum as response_spectrum
from .motion.record import Record as Record
from .motion.record_files import read_records as read_records
from .output.case import Case as Case
from .output.result import Result as Result
from .output.result import load_result as load_result
from .structure.springs.bilinear import Bilinear as Bilinear
from .structure.springs.elastic import Elastic as Elastic
from .structure.springs.menegotto_pinto import MenegottoPinto as MenegottoPinto
from .structure.springs.peak_oriented import PeakOriented as PeakOriented
from .structure.springs.pinching4 import Pinching4 as Pinching4
from .structure.springs.takeda import Takeda as Takeda
from .structure.stick import Stick as Stick
from .studies.runner import run as run

__version__: str
