"""The further keys of a curve and of a case in result.json. The manual gives their meanings.

Arrays run over the levels unless they say otherwise. These types also guide `from_json`, so that a
loaded result holds the same types as a fresh one.
"""

import math
from collections.abc import Mapping
from types import UnionType
from typing import (
    Any,
    NotRequired,
    TypeAlias,
    TypedDict,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

import numpy as np

from pyfrag.core.arrays import Floats, Integers


class LillieforsDetails(TypedDict):
    statistic: float
    critical: float
    passed: bool


class MarginDetails(TypedDict):
    governing: list[str]
    median: Floats
    beta_r: Floats
    beta_u: Floats


class CurveDetails(TypedDict, total=False):
    confidence: float
    median_interval: list[float]
    beta_interval: list[float]
    one_percent_interval: list[float]
    design_probability: float
    safety_factor: float
    analysed_range: list[float]
    extrapolated: list[str]
    withheld: list[str]
    between: dict[str, list[float]]
    added_beta: float
    beta_before: float
    # Time history
    demand: str
    fit: str
    observed: Floats
    beta_r: float
    beta_u: float
    beta_sampling: float
    # Test data
    specimens: int
    failures: int
    test_beta: float
    published: bool
    predictive_beta: float
    prior: dict[str, float]
    lilliefors: LillieforsDetails
    groups: int
    median_standard_error: dict[str, float]
    # Capacity and random vibration
    hclpf: float
    standard_error: Floats
    middle: Floats
    margin: MarginDetails
    series_bounds: Floats
    # Risk
    annual_rate_interval: list[float]
    annual_rate_at_least: float
    design_life_probability: float
    return_period: float
    contributing_intensities: list[float]
    share_outside_hazard: float
    share_outside_levels: float
    share_cut_off: float


class DemandStatistics(TypedDict, total=False):
    measure: str
    unit: str
    count: Integers
    collapsed: Integers
    unconverged: Integers
    mean: Floats
    cov: Floats
    median: Floats
    beta: Floats
    kolmogorov_distance: dict[str, Floats]
    storeys: list[int]


class SurfaceDetails(TypedDict):
    magnitudes: Floats
    distances_km: Floats
    count: Integers
    probability: dict[str, Floats]


class StrengthDetails(TypedDict):
    equation: str
    unit: str
    samples: int
    mean: float
    cov: float
    median: float
    beta: float


class LoadDetails(TypedDict):
    strength: float
    probability: dict[str, float]
    standard_error: float


class CodeDetails(TypedDict):
    rule: str
    phi: float
    nominal: LoadDetails
    design: LoadDetails


class ParameterDetails(TypedDict):
    unit: str
    least_squares: float | None
    median: float
    interval: list[float]
    mean: float
    std: float
    prior_spread_kept: float
    r_hat: float
    effective_draws: int


class DrawDetails(TypedDict):
    dimension: str
    draws: list[float]


class PosteriorDetails(TypedDict):
    confidence: float
    converged: bool
    walkers: int
    steps: int
    acceptance: float
    variables: dict[str, DrawDetails]
    open: NotRequired[list[str]]
    trade_offs: NotRequired[list[list[str]]]


class CyclicTestDetails(TypedDict):
    rows: int
    reversals: int
    points: int
    effective_observations: float
    misfit: dict[str, dict[str, float | None]]


class RodDetails(TypedDict):
    shape: float
    rate: float
    lambda_interval: list[float]


class SoilDetails(TypedDict):
    depths: Floats
    peak_strain: Floats
    modulus_ratio: Floats
    surface_pga: Floats
    unconverged: list[int]


class StoreyDetails(TypedDict):
    names: list[str]
    shear: dict[str, Floats]
    moment: dict[str, Floats]
    drift: dict[str, Floats]


class FloorDetails(TypedDict):
    name: str
    acceleration: dict[str, Floats]
    periods: list[float]
    damping: float
    spectrum: dict[str, Floats]


class CutOffDetails(TypedDict, total=False):
    min_intensity: float
    max_intensity: float
    tail: str


class HazardDetails(TypedDict, total=False):
    measure: str
    site: str
    annual_rate: Floats
    cut_off: CutOffDetails


class DamageDetails(TypedDict, total=False):
    method: str
    limit_states: list[str]
    probability: Floats
    mean_loss_ratio: Floats
    loss_cov: Floats
    expected_annual_loss: float
    expected_annual_loss_at_least: float
    share_cut_off: float


class P695GroupDetails(TypedDict, total=False):
    name: str
    verdict: str
    cases: list[str]
    acmr_10: float
    mean_acmr: float
    mean_acmr_at_least: float
    mean_acmr_at_most: float
    mean_overstrength: float


class P695Details(TypedDict, total=False):
    verdict: str
    category: str
    record_set: str
    stand_in: str
    period: float
    ductility: float
    overstrength: float
    motions: int
    collapsed: Integers
    s_ct: float
    s_ct_at_least: float
    s_ct_at_most: float
    s_mt: float
    cmr: float
    ssf: float
    acmr: float
    acmr_at_least: float
    acmr_at_most: float
    beta_rtr: float
    beta_total: float
    beta_total_unrounded: float
    acmr_10: float
    acmr_20: float
    collapse_probability: float
    group: P695GroupDetails


class SelectedStripe(TypedDict, total=False):
    level: float
    records: list[str]
    scale: Floats  # over the records
    eligible: int
    target_median: Floats  # these four over the periods
    target_sigma: Floats
    median: Floats
    sigma: Floats
    misfit: float
    median_error: float
    sigma_error: float


class SelectionDetails(TypedDict):
    target: str
    component: str
    pool: int
    periods: Floats
    stripes: list[SelectedStripe]


class BuildingDetails(TypedDict, total=False):
    sd: Floats
    sa: Floats
    period: float
    damping: float
    storeys: int
    shape: str
    storey_height: float
    thresholds: Floats
    loss_ratios: Floats
    vulnerability_cov: str


class CaseDetails(TypedDict, total=False):
    # Time history
    analysis: str
    periods: list[float] | dict[str, Floats]  # the second for random vibration
    drivers: dict[str, Floats]
    cloud: dict[str, float]
    other_demands: dict[str, "CaseDetails"]
    statistics: DemandStatistics  # of one of those
    surface: SurfaceDetails
    variable_units: dict[str, str]
    precision: dict[str, float]
    chosen_levels: dict[str, float]
    component_beta: float
    set_intensity: float
    p695: P695Details
    selection: SelectionDetails
    # Capacity
    strength: StrengthDetails
    code: CodeDetails
    sobol: dict[str, dict[str, float]]
    # Calibration
    parameters: dict[str, ParameterDetails]
    posterior: PosteriorDetails
    cyclic_test: CyclicTestDetails
    peak_tests: dict[str, float]
    rod: RodDetails
    # Random vibration
    response: dict[str, str | float]
    input: dict[str, float]
    soil: SoilDetails
    storeys: StoreyDetails
    floors: list[FloorDetails]
    # Portfolio
    building: BuildingDetails
    # Risk
    hazard: HazardDetails
    design_life: float
    damage: list[DamageDetails]


class FileDetails(TypedDict):
    format: str
    used: list[str]
    left_out: list[str]


class ModelDetails(TypedDict):
    function: str
    files: dict[str, str]
    fingerprint: str


class Provenance(TypedDict):
    version: str
    seed: int
    spec: dict[str, object]
    inputs: dict[str, str]
    files_read: NotRequired[dict[str, list[FileDetails]]]
    model: NotRequired[ModelDetails]


class Expectation(TypedDict):
    case: str
    limit_state: str | None
    method: str | None
    quantity: str
    expected: float | str
    found: float | str | None
    met: bool
    message: str


Json: TypeAlias = dict[str, Any]


def to_json(value: Any) -> Any:
    """Plain JSON data, with null for any number that is not finite."""
    if isinstance(value, np.ndarray) and value.dtype == float and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    return value


def from_json(kind: Any, value: Any) -> Any:
    """`value` with arrays and NaN where the type `kind` has them. Unknown keys stay as they are."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind in (Floats, Integers):
        return np.array(value, dtype=np.float64 if kind == Floats else np.int64)
    if kind is float and value is None:
        return math.nan
    if is_typeddict(kind):
        hints = get_type_hints(kind)
        return {key: from_json(hints.get(key), item) for key, item in value.items()}
    if origin is dict:
        return {key: from_json(arguments[1], item) for key, item in value.items()}
    if origin is list:
        return [from_json(arguments[0], item) for item in value]
    if origin is UnionType:
        return from_json(next((k for k in arguments if get_origin(k) is type(value)), None), value)
    return value


def without_none(data: Mapping[str, object]) -> Json:
    return {key: value for key, value in data.items() if value is not None}
