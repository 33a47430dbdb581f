"""Sizes past which input is refused. Each lies well above real use; docs/limits.md lists them."""

SPEC_BYTES = 2_000_000
DATA_FILE_BYTES = 64_000_000
NESTING = 40
SPEC_VALUES = 200_000  # after aliases and includes are expanded
INCLUDE_DEPTH = 10
CASES = 500
VARIABLES = 500
STOREYS = 200
LEVELS = 1_000
LIMIT_STATES = 50
RECORDS = 20_000
RECORD_POINTS = 2_000_000
SUBSTEPS = 1_000
STEPS = 50_000_000  # of one analysis, sub-steps and free vibration included
SAMPLES = 5_000_000
ANALYSES = 20_000_000  # of all cases together
TABLE_CELLS = 10_000_000
FILE_LINES = 2_100_000
SOIL_SUBLAYERS = 500
REVERSALS = 10_000  # of a cyclic test
HAZARD_CURVES = 100_000  # sites and measures in one file
PARAMETERS = 30  # variables of one calibration, or of one wall
OBSERVATIONS = 20_000  # rows of test data for one limit state
SOIL_VALUES = 30_000_000  # sublayers times time steps, of one site analysis
SYSTEM_VALUES = 5_000_000  # samples times storeys squared, of a random-vibration case
