"""Runs in pelicun's environment: a damage assessment with one storey for each level."""

import json
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from pelicun.assessment import Assessment

request = json.loads(sys.argv[1])
table = pd.read_csv(request["file"])
(name,) = [request["name"]] if "name" in request else table["ID"]
states = sum(column.endswith("Family") for column in table)
storeys = range(1, len(request["levels"]) + 1)

assessment = Assessment({"Seed": 1, "PrintLog": False})
columns = [f"{request['demand']}-{storey}-1" for storey in storeys]
units = pd.DataFrame(request["unit"], index=["Units"], columns=columns)
sample = pd.DataFrame(np.tile(request["levels"], (request["samples"], 1)), columns=columns)
assessment.demand.load_sample(pd.concat([units, sample]))
assessment.stories = len(storeys)
component = {"Units": "ea", "Location": "all", "Direction": "1", "Theta_0": 1}
assessment.asset.load_cmp_model({"marginals": pd.DataFrame(component, index=[name])})
assessment.asset.generate_cmp_sample(request["samples"])
assessment.damage.load_model_parameters([request["file"]], {name})
assessment.damage.calculate()

found = assessment.damage.ds_model.probabilities()
found.index = found.index.get_level_values("loc").astype(int)
found.columns = found.columns.get_level_values(-1).astype(int)
found = found.reindex(index=storeys, columns=range(states + 1))
in_state = found.fillna(0.0).to_numpy()
probability = [in_state[:, state:].sum(axis=1).tolist() for state in range(1, states + 1)]
Path(sys.argv[2]).write_text(
    json.dumps({"version": version("pelicun"), "probability": probability})
)
