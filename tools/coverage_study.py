"""Remake data/coverage_study.csv (`make coverage`). It resumes from output/coverage if stopped."""

from pathlib import Path

import pandas as pd

import ordinal_lib as ol
from ordinal_lib.datasets import load

ROOT = Path(__file__).resolve().parent.parent
LEBANON = [sample.shares for sample in load("lebanon")[:2]]
EVEN, SHIFTED = [0.02, 0.2, 0.3, 0.3, 0.18], [0.02, 0.3, 0.35, 0.21, 0.12]
DESIGNED = {"n": 1500, "methods": ["paper", "targeted", "design ignored"]}
CLUSTERED = {"cluster_size": 15, "icc": 0.1}

SCENARIOS = {
    "Lebanon-like (reconstructed shares)": (*LEBANON, {"n": (1500, 2399)}),
    "Equal distributions": ([0, 0.2, 0.3, 0.3, 0.2], [0, 0.2, 0.3, 0.3, 0.2], {"n": 500}),
    "Crossing CDFs": ([0.02, 0.15, 0.34, 0.34, 0.15], [0.02, 0.27, 0.22, 0.22, 0.27], {"n": 500}),
    "An empty category": ([0.01, 0.5, 0, 0.49], [0, 0.25, 0.02, 0.73], {"n": 200}),
    "n = 30, heavy nonresponse": ([0.3, 0.6, 0.07, 0.03], [0.2, 0.03, 0.07, 0.7], {"n": 30}),
    "Weighted": (EVEN, SHIFTED, DESIGNED | {"oversampling": 4}),
    "Clustered": (EVEN, SHIFTED, DESIGNED | CLUSTERED),
    "Weighted and clustered": (EVEN, SHIFTED, DESIGNED | CLUSTERED | {"oversampling": 4}),
}

if __name__ == "__main__":
    (folder := ROOT / "output/coverage").mkdir(parents=True, exist_ok=True)
    tables = []
    for seed, (name, (qx, qy, options)) in enumerate(SCENARIOS.items()):
        study = ol.coverage_study(qx, qy, **options, seed=seed, checkpoint=folder / f"{seed}.jsonl")
        print(name, study, sep="\n", end="\n\n", flush=True)
        about = {"B": study.setup.B, "budget": study.setup.budget, "seed": seed}
        tables.append(
            study.to_frame().assign(**about).set_index(pd.Index([name] * len(study.setup.methods)))
        )
    pd.concat(tables).round(4).to_csv(ROOT / "data/coverage_study.csv", index_label="scenario")
