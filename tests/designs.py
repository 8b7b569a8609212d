"""A small survey with a design, which many tests share."""

import numpy as np
import pandas as pd

i = np.arange(120)
ROWS = pd.DataFrame(
    {
        "stratum": i // 40,
        "psu": i % 40 // (8 + 2 * (i // 40)),  # the numbers repeat across strata
        "w": 1 + i * 7 % 5,
        "a": (i * i + i // 8) % 3,
        "keep": ((i % 3 > 0) & (i >= 8)).astype(int),  # leaves one cluster with nobody
    }
)
DESIGN = {"survey_weight": ROWS.w, "psu": ROWS.psu, "stratum": ROWS.stratum}
COLUMNS = {"survey_weight": "w", "psu": "psu", "stratum": "stratum"}
