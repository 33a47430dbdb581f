"""Runs in OpenQuake's environment: the probabilities it takes from a fragility model."""

import json
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import openquake.risklib.read_nrml  # noqa: F401  (teaches nrml to read fragility models)
from openquake.hazardlib import nrml

request = json.loads(sys.argv[1])
model = nrml.to_python(request["file"])
((measure, name),) = model
assert measure == request["demand"], measure
curves = model[measure, name].build(model.limitStates)
probability = [curve(np.array(request["levels"])).tolist() for curve in curves]
answer = {"version": version("openquake-engine"), "probability": probability}
Path(sys.argv[2]).write_text(json.dumps(answer))
