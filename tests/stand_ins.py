"""Made-up files in the layout of the Arab Barometer's releases, with the reconstructed counts."""

import numpy as np
import pandas as pd
import pyreadstat

YES = {1: "Yes, monthly", 2: "Yes, a few times a year", 3: "Yes, once a year"}
WAVE4 = YES | {4: "We do not receive anything", 98: "Don't know (Do not read)"}
WAVE4 |= {99: "Decline to answer (Do not read)"}
WAVE7 = YES | {4: "No", 98: "Don’t know", 99: "Refused to answer"}


def release_files(folder, kind):
    paths = []
    for stem, (country, question), labels, counts in (
        ("ABIV_English", ("country", "q1017"), WAVE4, [32, 49, 41, 1366, 9, 3, 0, 0]),
        (
            "AB7_ENG_Release_Version6",
            ("COUNTRY", "Q1017"),
            WAVE7,
            [216, 253, 108, 1816, 2, 2, 1, 1],
        ),
    ):
        answers = np.r_[np.repeat([1, 2, 3, 4, 98, 99, 100, np.nan], counts), 1, 5]
        frame = pd.DataFrame({country: [10] * sum(counts) + [8, 8], question: answers})
        tables = {country: {8: "Jordan", 10: "Lebanon"}, question: labels}
        paths.append(str(folder / f"{stem}.{kind}"))
        if kind == "csv":
            (frame.replace(tables) if labels is WAVE4 else frame).to_csv(paths[-1], index=False)
        else:
            getattr(pyreadstat, f"write_{kind}")(frame, paths[-1], variable_value_labels=tables)
    return paths
