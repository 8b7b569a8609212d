"""Made-up questionnaires whose questions are correlated, for the tests and the benchmarks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr


@dataclass(frozen=True)
class Questionnaire:
    """Each answer is a normal variable cut into equally likely bands, so that a question which
    does not shift has the same distribution in every wave."""

    scales: tuple[int, ...] = (2, 3, 4, 5, 2, 3, 4, 5)
    people: int = 600  # in each wave
    waves: int = 2
    correlation: float = 0.5  # between the questions, before they are cut
    changed: int = 0  # how many of the first questions shift
    shift: float = 0.5  # in standard deviations for each wave
    nonresponse: float = 0  # at random
    hidden: float = 0  # of the last wave's highest answers, which become nonresponse
    clusters: int = 0  # that every wave revisits, with unequal weights
    panel: bool = False

    def rows(self, seed):
        rng, shape = np.random.default_rng(seed), (self.people, len(self.scales))

        def correlated():
            common = rng.normal(size=(self.people, 1))
            return self.correlation**0.5 * common + (1 - self.correlation) ** 0.5 * rng.normal(
                size=shape
            )

        psu = np.arange(self.people) % max(self.clusters, 1)
        # What a person keeps from wave to wave: most of themselves, or their cluster's character.
        kept, lasting = 0.6 if self.panel else 0.05 if self.clusters else 0, correlated()
        lasting, waves = lasting[psu] if self.clusters else lasting, []
        for wave in range(self.waves):
            latent = kept**0.5 * lasting + (1 - kept) ** 0.5 * correlated()
            latent[:, : self.changed] += self.shift * wave
            answers = np.floor(ndtr(latent) * self.scales).clip(max=np.array(self.scales) - 1) + 1
            lost = self.nonresponse + self.hidden * (answers == self.scales) * (wave > 0)
            answers[rng.random(shape) < lost] = np.nan
            frame = pd.DataFrame(answers, columns=self.names).assign(wave=wave + 1, psu=psu)
            waves.append(frame.assign(id=frame.index, w=rng.lognormal(0, 0.4, self.people)))
        return pd.concat(waves, ignore_index=True)

    @property
    def names(self):
        return [f"q{at + 1}" for at in range(len(self.scales))]

    @property
    def options(self):
        """For read_questions."""
        orders = [list(range(1, K + 1)) for K in self.scales]
        options = {
            "by": "wave",
            "codebook": pd.DataFrame({"question": self.names, "order": orders}),
        }
        options |= {"survey_weight": "w", "psu": "psu"} if self.clusters else {}
        return options | ({"person": "id"} if self.panel else {})
