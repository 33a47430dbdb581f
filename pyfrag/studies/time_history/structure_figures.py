"""The figures of a time-history case's structure itself."""

from pyfrag.analysis.ensemble import Ensemble
from pyfrag.core.figures import FigureOrTable
from pyfrag.structure.frame.figures import frame_figures
from pyfrag.structure.frame.section import read_frame
from pyfrag.structure.frame.structure import FrameStructure
from pyfrag.studies.kind import CaseSpec


def structure_figures(case: CaseSpec, ensemble: Ensemble) -> list[FigureOrTable]:
    """Of a frame, with the values that also give the case its periods."""
    if not isinstance(ensemble.structure, FrameStructure):
        return []
    frame = read_frame(case["structure"], case.variables.medians(ensemble.values))
    varies = ensemble.values.keys() & case["structure"].variables()
    return frame_figures(frame, "Every variable is at its median here." if varies else "")
