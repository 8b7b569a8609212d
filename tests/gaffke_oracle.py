"""The direct method's definitions, by other routes than the library's, for small samples."""

import numpy as np
from scipy.optimize import brentq


def chance_at_most_zero(scales, shapes):
    """A gamma of whole shape is a queue of exponential waits. Race the positive queue against the
    negative one: being memoryless, a wait ends first with a chance in proportion to its rate."""
    waits = np.repeat(scales, np.asarray(shapes, int))
    ours, theirs = waits[waits > 0], -waits[waits < 0]
    wins = np.ones(len(theirs) + 1)  # once the positive queue is empty
    for wait in ours[::-1]:
        wins[-1] = 0
        for j in reversed(range(len(theirs))):
            wins[j] = (theirs[j] * wins[j] + wait * wins[j + 1]) / (wait + theirs[j])
    return wins[0]


def p_value(samples, means):
    """Each sample is (gains, counts)."""
    scales = [
        (np.array(gains) - mean) / sum(counts) for (gains, counts), mean in zip(samples, means)
    ]
    c = max(mean / sum(counts) for (_, counts), mean in zip(samples, means))
    return chance_at_most_zero(np.r_[*scales, -c], np.r_[*(counts for _, counts in samples), 1])


def root(p, level, top):
    return 0.0 if p(0.0) >= level else brentq(lambda at: p(at) - level, 0, top, xtol=1e-12)


def least_mean(sample, level):
    return root(lambda a: p_value([sample], [a]), level, max(sample[0]))


def least_total(x, y, level):
    """The least total with a split that passes both guards and the main test."""
    a, b = least_mean(x, 0.009 * level), least_mean(y, 0.009 * level)

    def surplus(part):
        def p(extra):
            return p_value([x, y], [a + part * extra, b + (1 - part) * extra])

        return root(p, 0.98 * level, 2 * (max(x[0]) + max(y[0])))

    return a + b + min(map(surplus, np.linspace(0, 1, 21)))
