"""Runs in pelicun's environment: demands, damage and loss from each level's pair of files.

The building has a wall in each storey. A collapse costs 1, and clears all other damage.
"""

import json
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from pelicun.assessment import Assessment

request = json.loads(sys.argv[1])
wall = request["wall"]
WALL = {
    "Incomplete": 0,
    "Demand-Type": "Peak Interstory Drift Ratio",
    "Demand-Unit": "unitless",
    "Demand-Offset": 0,
    "Demand-Directional": 1,
    "LS1-Family": "lognormal",
    "LS1-Theta_0": wall["median"],
    "LS1-Theta_1": wall["beta"],
}
COSTS = {
    "Incomplete-": 0,
    "Quantity-Unit": "1 EA",
    "DV-Unit": "USD_2011",
    "DS1-Theta_0": [wall["cost"], 1.0],
}


def loaded(file, family):
    assessment = Assessment({"Seed": 1, "PrintLog": False})
    assessment.demand.load_sample(file)
    assessment.demand.calibrate_model({"ALL": {"DistributionFamily": family}})
    return assessment


def by_heading(table):
    return {"-".join(key): np.asarray(values).tolist() for key, values in table.items()}


def assess(demand_file, collapse_file):
    fitted = loaded(demand_file, "lognormal")
    count = len(fitted.demand.sample)
    fitted.demand.generate_sample({"SampleSize": 1000})
    assert np.isfinite(fitted.demand.sample.to_numpy()).all()

    # Each analysis is used equally often, with its own demands together.
    assessment, samples = loaded(demand_file, "empirical"), count * (request["samples"] // count)
    assessment.demand.generate_sample({"SampleSize": samples, "PreserveRawOrder": True})
    assessment.stories = request["storeys"]
    components = {"Units": "ea", "Location": ["all", "0"], "Direction": "1", "Theta_0": 1}
    names = ["wall", "collapse"]
    assessment.asset.load_cmp_model({"marginals": pd.DataFrame(components, index=names)})
    assessment.asset.generate_cmp_sample(samples)
    fragilities = [pd.DataFrame(WALL, index=["wall"]), collapse_file]
    assessment.damage.load_model_parameters(fragilities, set(names))
    assessment.damage.calculate(dmg_process={"1_collapse": {"DS1": "ALL_NA"}})
    assessment.loss.decision_variables = ("Cost",)
    assessment.loss.add_loss_map(loss_map_policy="fill")
    assessment.loss.load_model_parameters([pd.DataFrame(COSTS, index=[f"{n}-Cost" for n in names])])
    assessment.loss.calculate()
    losses = assessment.loss.aggregate_losses(future=True)
    # Where nothing is damaged, pelicun gives the table alone.
    losses = losses[0] if isinstance(losses, tuple) else losses
    return {
        "demands": by_heading(assessment.demand.sample[:count]),
        "medians": by_heading(fitted.demand.marginal_params["Theta_0"]),
        "collapse": float((assessment.damage.ds_model.ds_sample["collapse"] == 1).mean().iloc[0]),
        "loss": float(losses["repair_cost"].to_numpy().mean()),
    }


levels = [assess(*pair) for pair in request["files"]]
Path(sys.argv[2]).write_text(json.dumps({"version": version("pelicun"), "levels": levels}))
