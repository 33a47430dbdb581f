"""The kinds of study. Each is imported when a spec asks for it, to keep start-up short."""

from typing import Literal, TypeAlias, get_args

from pyfrag.studies.kind import StudyKind

StudyName: TypeAlias = Literal[
    "time-history",
    "responses",
    "test-data",
    "capacity",
    "calibration",
    "random-vibration",
    "portfolio",
]
STUDIES: tuple[StudyName, ...] = get_args(StudyName)


def study_kind(name: StudyName) -> StudyKind:
    match name:
        case "time-history":
            from pyfrag.studies.time_history.study import KIND
        case "responses":
            from pyfrag.studies.responses.study import KIND
        case "test-data":
            from pyfrag.studies.test_data.study import KIND
        case "capacity":
            from pyfrag.studies.capacity.study import KIND
        case "calibration":
            from pyfrag.studies.calibration.study import KIND
        case "random-vibration":
            from pyfrag.studies.random_vibration.study import KIND
        case "portfolio":
            from pyfrag.studies.portfolio.study import KIND
    return KIND
