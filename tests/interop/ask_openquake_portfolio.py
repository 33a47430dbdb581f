"""Runs in OpenQuake's environment: what it takes from both models of a portfolio, by id."""

import json
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import openquake.risklib.read_nrml  # noqa: F401  (teaches nrml to read risk models)
import pandas as pd
from openquake.hazardlib import nrml
from openquake.risklib.scientific import MultiEventRNG

request = json.loads(sys.argv[1])
fragility, vulnerability = (nrml.to_python(request[key]) for key in ("fragility", "vulnerability"))
levels = np.geomspace(*request["levels"])
motions = pd.DataFrame({"eid": np.arange(levels.size), "sid": 0, "gmv": levels})
classes = {}
for (measure, name), function in vulnerability.items():
    function.init()
    losses = function.interpolate(motions, "gmv")
    mean, cov = (losses[key].to_numpy() for key in ("mean", "cov"))
    # The beta law must exist between the table's levels too.
    drawn = MultiEventRNG(1, motions.eid.to_numpy()).beta(motions.eid.to_numpy(), mean, cov)
    assert ((drawn >= 0) & (drawn <= 1)).all(), name
    curves = fragility[measure, name].build(fragility.limitStates)
    classes[name] = {
        "measure": measure,
        "mean": mean.tolist(),
        "cov": cov.tolist(),
        "probability": [curve(levels).tolist() for curve in curves],
    }
Path(sys.argv[2]).write_text(
    json.dumps({"version": version("openquake-engine"), "classes": classes})
)
