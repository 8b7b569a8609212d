# %% [markdown]
# # 4. Allowing for sampling error
#
# A village of thousands is asked a yes-or-no question in two years, and only 60 people are
# interviewed each time. Another 60 would have given other shares, and so another interval for $D$.
# **How sure can we be that the village changed?**
#
# The usual recipe, an estimate plus or minus two standard errors, leans on a large sample and a
# smooth formula. But $D$ has kinks wherever a net crossing is zero, and the share with no answer is
# often tiny. The paper takes another road, in two stages. First find every population that could
# plausibly have given our data. Then report everything that those populations imply.
#
# By the end of this chapter you can do both stages by hand, and say why they work at any sample
# size. It follows Section 4 of [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters"]
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples
replications = 2000  # repeated surveys behind each point of the level check
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
from itertools import product

import numpy as np
from scipy.special import rel_entr
from scipy.stats import binom, chi2

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import agree, canvas, quoted

show, default_run = notebook.start("04")

# %% [markdown]
# ## What we assume
#
# **The two surveys are independent simple random samples.** Each person is drawn from the
# population with equal chance, independently of everybody else in either survey. That rules out a
# panel, which asks the same people twice. It also rules out clusters and survey weights, for which
# [chapter 10](10_survey_practice.ipynb) has an approximation.
#
# We still assume nothing about the people who skip the question. The trick is to treat "no answer"
# as one more thing that a person can say. Each population then has observable shares
# $q = (q_0, q_1, \dots, q_K)$, as in [chapter 3](03_identification.ipynb), and a survey's counts
# $N_0, \dots, N_K$ are a *multinomial* draw from them: the tally of $n$ rolls of a loaded die.
#
# A **candidate** $\vartheta = (q_X, q_Y)$ is a guess at the observable shares of both populations,
# the source $X$ and the target $Y$. One candidate, $\vartheta_0$, is the truth.
#
# ## How badly does a candidate fit?
#
# Begin with surveys of just five people, who all answer. In the first, one says Yes and four say
# No. In the second, four say Yes and one says No. Our candidate says that nothing changed: both
# populations are split in half.
#
# Under that candidate, the first survey's five answers have probability $0.5^5 = 0.031$. The shares
# that fit them best are the survey's own, which give $0.8^4 \times 0.2 = 0.082$. The ratio of the
# two is 0.38, and the same goes for the second survey. Minus twice the natural logarithm of the
# ratio for both together is the **deviance**, $T = -2 \log(0.38 \times 0.38)$, about 3.9. It is
# zero for a perfect fit, and grows as the fit gets worse.
#
# In general, each of the $N_j$ people who gave answer $j$ has probability $q_j$ under the
# candidate, and $N_j / n$ under the survey's own shares. Multiply those ratios over everybody, and
# take minus twice the logarithm. An answer that nobody gave adds nothing.
#
# $$
# T(\vartheta) = 2 \sum_{j=0}^{K} N_{Xj} \log \frac{N_{Xj}}{n_X\, q_{Xj}} +
# 2 \sum_{j=0}^{K} N_{Yj} \log \frac{N_{Yj}}{n_Y\, q_{Yj}}.
# $$
#
# **Proposition 4.1.** The paper starts from a more general measure of fit, *empirical likelihood*,
# and shows that here it gives this same $T$.
#
# <details>
# <summary>Empirical likelihood, and why it gives the same</summary>
#
# Imagine a population made only of copies of the $n$ people interviewed, and give each of them a
# chance of being drawn. The sample's likelihood is the product of those chances. Numbers with a
# fixed sum have the largest product when they are equal, so the best choice is $1/n$ each.
#
# A candidate adds a condition: the chances of those who gave answer $j$ must add up to $q_j$. Now
# the best is $q_j / N_j$ each. The ratio of the two choices is $n q_j / N_j$ per person, as above.
#
# </details>


# %%
def deviance(counts, q):
    """One survey's part of T. rel_entr(a, b) is a log(a / b), and 0 when a is 0."""
    return 2 * rel_entr(counts, np.sum(counts, axis=-1, keepdims=True) * q).sum(axis=-1)


half = np.array([0, 0.5, 0.5])  # no answer, No, Yes
observed = deviance([0, 4, 1], half) + deviance([0, 1, 4], half)

five = ol.ConfidenceRegion(ol.Sample([4, 1]), ol.Sample([1, 4]), B=19, alpha=0.05, seed=0)
ratio = 0.5**5 / (0.8**4 * 0.2)
agree("T", ratio=-2 * np.log(ratio * ratio), formula=observed, library=five.deviance(half, half))

# %% [markdown]
# ## The Monte Carlo test
#
# Is 3.9 large? The candidate says just how surveys come about, so we can make some and see.
# Simulate $B = 19$ pairs of surveys from it, and work out the deviance of each. With the real pair,
# that makes 20.
#
# Surveys this small have few possible outcomes, so deviances will tie. Each of the 20 therefore
# draws a **lottery number**, and among equal deviances the higher number counts as the worse fit.
# Now rank them, worst fit first. The **p-value** is the real pair's rank, divided by 20:
#
# $$
# p(\vartheta) = \frac{1 + \text{the number of simulated pairs that fit worse}}{B + 1}.
# $$
#
# In the code, `binom.ppf` turns a uniform random number into a binomial count. We draw the random
# numbers just as the library does, so that the two can be compared.

# %%
rng = np.random.default_rng(0)
ux, uy, lottery = rng.random((19, 2)), rng.random((19, 2)), rng.random(20)


def simulate_five(u):
    no = binom.ppf(u[:, 1], 5, 0.5)  # column 0 is for nonresponse, which this candidate lacks
    return np.column_stack([0 * no, no, 5 - no])


simulated = deviance(simulate_five(ux), half) + deviance(simulate_five(uy), half)
tied = np.isclose(simulated, observed)
worse = np.where(tied, lottery[1:] > lottery[0], simulated > observed)
agree("p-value", by_hand=(1 + worse.sum()) / 20, library=five.p_value(half, half))

# %% tags=["hide-input"]
# Draw the twenty deviances in order
everyone = np.r_[observed, simulated].round(9)
ranking = np.lexsort((-lottery, -everyone))
figure, axes = canvas(6.8, 3.1)
for name, chosen in (("Simulated", ranking > 0), ("The real pair", ranking == 0)):
    axes.bar(np.arange(1, 21)[chosen], everyone[ranking][chosen], label=name)
for rank, which in enumerate(ranking, 1):
    if everyone[which] == everyone[0]:
        axes.text(rank, observed + 0.15, f"{lottery[which]:.2f}", ha="center", size=7.5)
axes.set(xticks=range(1, 21), xlabel="Rank, worst fit first", ylabel="Deviance T")
axes.legend()
alt = "Twenty bars in falling order. The real pair is fifth, in the middle of three equal bars."
show.figure("monte_carlo_test", figure, alt)

# %% [markdown]
# **Figure 4.1.** Three simulated pairs fit worse than the real one, and two tie with it. The
# lottery numbers, above the tied bars, put the real pair fifth. So $p = 5/20$.
#
# The test **rejects** a candidate when $p \le \alpha$, and otherwise **accepts** it. At
# $\alpha = 0.05$ the real pair would have to rank first, so "nothing changed" is accepted.
#
# ## Why the test is exact, even with five people
#
# Suppose that the candidate is the truth. Then nature made the real pair by the very recipe that we
# used for the other 19. Shuffle the 20, and nobody could say which was real. So the real pair is as
# likely to hold one rank as another, and it ranks first one time in 20.
#
# **Theorem 4.2.** For any true shares and any sample sizes,
#
# $$
# \Pr\big(p(\vartheta_0) \le \alpha\big) = \frac{\lfloor \alpha (B + 1) \rfloor}{B + 1},
# $$
#
# where $\lfloor \cdot \rfloor$ rounds down. The numerator counts the ranks that are rejected, out
# of $B + 1$ equally likely ones. The chance is over both the surveys and the simulation.
#
# This chance of rejecting the truth is the test's **level**. It is never above $\alpha$, and it
# equals $\alpha$ when $\alpha (B + 1)$ is a whole number, which is why $B$ is 19 or 999, and not 20
# or 1,000. A test whose level is just what it claims is **exact**. Nothing in the argument asked
# for a large sample.
#
# **The lottery is there so that each of the 20 has a rank of its own.** Without it we would need a
# rule for ties, and any fixed rule singles out the real pair. To see the harm, let the halves be
# the truth and repeat the whole experiment 20,000 times.

# %% tags=["hide-input"]
# Draw the real pair's rank under three rules for ties
rng = np.random.default_rng([seed, 2])
T = deviance(rng.multinomial(5, half, (20_000, 20, 2)), half).sum(axis=-1).round(9)
tickets = rng.random(T.shape)
above, level_with = T[:, 1:] > T[:, :1], T[:, 1:] == T[:, :1]
rules = {
    "Ties count as better fits": above,
    "Ties by lottery": above | (level_with & (tickets[:, 1:] > tickets[:, :1])),
    "Ties count as worse fits": above | level_with,
}
figure, panels = canvas(8, 2.8, 3, sharey=True)
for axes, (name, ahead) in zip(panels, rules.items()):
    chances = np.bincount(ahead.sum(axis=1), minlength=20) / len(T)
    axes.bar(range(1, 21), chances, color=["C1"] + ["C0"] * 19)
    axes.axhline(1 / 20, color="black", linestyle="--", linewidth=0.8)
    axes.set(title=f"{name}:\nrejected {chances[0]:.3f}", xticks=[1, 5, 10, 15, 20])
    axes.set_xlabel("The real pair's rank")
panels[0].set_ylabel("Share of experiments")
alt = "Three histograms of ranks. The lottery's is flat; the other two lean left and lean right."
show.figure("lottery", figure, alt)

# %% [markdown]
# **Figure 4.2.** Only the lottery makes all ranks equally likely (dashed). Rank 1, in orange, is a
# rejection of the truth. One fixed rule rejects too often. The other is safe, but throws away some
# power to reject false candidates.
#
# In large samples, if no true share is zero, the truth's $T$ roughly follows a chi-squared law, and
# a table could replace the simulation. The law has $2K$ degrees of freedom, one for each *free
# share*: a survey has $K + 1$ shares with "no answer", and the last follows from the others. Here
# is what that short cut does in small samples. Each point counts how often the truth is rejected,
# over many pairs of surveys.


# %% tags=["hide-input"]
# Draw the level of both tests against the sample size
def wrong_rejections(q, n, rng):
    rejected = np.zeros(2)
    for counts in rng.multinomial(n, q, (replications, 2)):
        samples = (ol.Sample(c[1:], missing=c[0]) for c in counts)
        test = ol.ConfidenceRegion(*samples, B=B, alpha=alpha, seed=rng.integers(2**32))
        rejected += not test.accepts(q, q), test.deviance(q, q) > chi2.isf(alpha, 4)
    return rejected / replications


sizes, rng = [5, 12, 50, 200], np.random.default_rng([seed, 1])
truths = {"Even shares": [0.3, 0.3, 0.4], "Rare answers": [0.005, 0.02, 0.975]}
level = np.floor(alpha * (B + 1) + 1e-9) / (B + 1)
noise = 2 * np.sqrt(level * (1 - level) / replications)
figure, panels = canvas(8, 3.2, 2, sharey=True)
for axes, (name, q) in zip(panels, truths.items()):
    exact, approximate = np.transpose([wrong_rejections(q, n, rng) for n in sizes])
    axes.axhspan(level - noise, level + noise, color="0.9", label="Claimed level ± noise")
    axes.semilogx(sizes, exact, "o-", label="Monte Carlo test")
    axes.semilogx(sizes, approximate, "s--", label="Chi-squared test")
    axes.set(title=f"{name}: {q}", xlabel="People per survey", xticks=sizes, xticklabels=sizes)
    axes.minorticks_off()
panels[0].set(ylabel="Share of tests that reject the truth", ylim=(0, None))
panels[1].legend(loc="upper left")
alt = (
    "Rejection rates of the Monte Carlo and chi-squared tests by sample size, beside a grey strip."
)
show.figure("level", figure, alt)

# %% [markdown]
# **Figure 4.3.** The grey strip is two standard errors of this experiment, so an exact test should
# leave it about one time in twenty. Above it a test overstates what we know, and below it a test
# wastes information.
#
# ## From a test to a region
#
# Now test every candidate. Those that are accepted form the **confidence region**:
#
# $$
# \mathcal{C} = \{ \vartheta : p(\vartheta) > \alpha \}.
# $$
#
# It misses the truth only when the truth is rejected. So it holds the truth with probability at
# least $1 - \alpha$, however many false candidates we tested besides.
#
# Back to the village, with made-up counts. Of 60 people, 12 say Yes in the first year and 42 in the
# second. Suppose for now that nobody in the village would ever skip the question. Then a candidate
# is just two shares, and we can try them all on a grid.

# %%
region = ol.ConfidenceRegion(ol.Sample([48, 12]), ol.Sample([18, 42]), B=B, alpha=alpha, seed=seed)

grid = product(np.arange(1, 100) / 100, repeat=2)
accepted = [(a, b) for a, b in grid if region.accepts([0, 1 - a, a], [0, 1 - b, b])]
yes_before, yes_after = np.transpose(accepted)

# %% tags=["hide-input"]
# Draw the accepted candidates
figure, axes = canvas(5.4, 4.6)
axes.plot(yes_before, yes_after, ".", color="C4", markersize=2.5, label="Accepted")
axes.plot(12 / 60, 42 / 60, "k+", markersize=10, label="The samples' own shares")
axes.plot([0, 1], [0, 1], "k--", linewidth=0.8, label="No change")
axes.set(xlabel="Share saying Yes, before", ylabel="Share saying Yes, after", aspect="equal")
axes.set(xlim=(0, 1), ylim=(0, 1))
axes.legend(loc="lower right")
alt = "An oval of accepted candidates around the point 0.2, 0.7, and the diagonal of no change."
show.figure("ragged_region", figure, alt)

# %% [markdown]
# **Figure 4.4.** Each dot is a candidate that passed its test. The farther a dot lies from the
# dashed line, the larger its $D$.
#
# ## Projection: the region's shadow
#
# We wanted an interval for $D$, and we have a cloud of candidates. But each candidate has its own
# $D$, which with two answers is just the gap between its two shares. So work out $D$ at every dot,
# and keep the smallest and the largest. This is called **projection**.

# %%
D = np.abs(yes_after - yes_before)
np.round([D.min(), D.max()], 2)

# %% tags=["hide-input"]
# Draw the region's shadow on the axis of D
height = (yes_before + yes_after) / 2
floor = height.min() - 0.08
figure, axes = canvas(6.4, 3.6)
axes.axvspan(D.min(), D.max(), color="0.94")
axes.plot(D, height, ".", color="C4", markersize=3)
for extreme in (D.argmin(), D.argmax()):
    arrow = {"arrowstyle": "->", "color": "C3"}
    axes.annotate("", (D[extreme], floor), (D[extreme], height[extreme]), arrowprops=arrow)
    axes.plot(D[extreme], height[extreme], "o", color="C3")
axes.plot([D.min(), D.max()], [floor, floor], color="0.2", linewidth=9, solid_capstyle="butt")
axes.text((D.min() + D.max()) / 2, floor + 0.025, "The confidence interval", ha="center")
axes.set(xlim=(0, 1), ylim=(floor, None), xlabel="D (steps per person)")
axes.set_ylabel("Average of the two shares")
alt = "The oval of candidates hangs above the axis of D, and casts a bar on it from end to end."
show.figure("shadow", figure, alt)

# %% [markdown]
# **Figure 4.5.** The same dots, turned so that $D$ runs from left to right. Light from above casts
# a shadow on the axis, and the shadow is the confidence interval, as far as a grid can find it.
#
# If the truth is in the region, then the truth's $D$ is in the region's shadow. That sentence is
# the whole proof of the next theorem. It holds for any region, which is why the paper numbers it
# first. As you read it, think of $v$ as the lower endpoint of $D$.
#
# **Theorem 4.1 (the projection principle).** Let a region $\mathcal{C}$ hold the true $\vartheta_0$
# with probability at least $1 - \alpha$, and let $v(\vartheta)$ be the best value of an
# optimization problem that depends on the candidate. Then
#
# $$
# \Pr\Big( v(\vartheta_0) \in \{ v(\vartheta) : \vartheta \in \mathcal{C} \} \Big) \ge 1 - \alpha.
# $$
#
# The same holds for the problem's solutions, such as least-movement plans: those of the truth are
# among those of the region. Kinks and ties do no harm, since we took no derivative and picked no
# single solution.
#
# **Corollary 4.1.** By Theorem 4.2 the Monte Carlo region is such a region. So its projections have
# this coverage at every sample size.
#
# <details>
# <summary>The small print: Assumption 1</summary>
#
# The theorem asks that the thing optimized be continuous, and that the set it is optimized over be
# nonempty, closed and bounded, and depend on the candidate in a *measurable* way. That ensures that
# best values exist, and that the events above have probabilities at all. The paper's Appendix B
# verifies it for the endpoints and the plans, so there is nothing to check in your data.
#
# </details>
#
# ## Projection with nonresponse
#
# In fact a few villagers did skip the question: four in the first year and two in the second. A
# candidate now has four free shares, and implies a whole interval
# $[\underline{D}(\vartheta), \overline{D}(\vartheta)]$, by chapter 3. The shadow must cover all of
# these intervals.
#
# **Corollary 4.2.** With probability at least $1 - \alpha$, the population's whole interval for $D$
# lies inside
#
# $$
# \Big[ \inf_{\vartheta \in \mathcal{C}} \underline{D}(\vartheta), \quad
# \sup_{\vartheta \in \mathcal{C}} \overline{D}(\vartheta) \Big].
# $$
#
# Read $\inf$ and $\sup$ as "least" and "greatest". The reason is as before: when the truth is in
# the region, its endpoints are among those that we compare.
#
# We can no longer draw the region, but a coarse grid still works. For each accepted candidate we
# find the least and the most by which the true share of Yes can have risen.

# %%
x = ol.Sample([45, 11], missing=4, labels=["No", "Yes"], name="Before")
y = ol.Sample([17, 41], missing=2, labels=["No", "Yes"], name="After")
region = ol.ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed)


def candidates(yes_counts):
    """Shares (no answer, No, Yes), in sixtieths."""
    pairs = product(range(2, 15, 2), yes_counts)
    return [np.array([skip, 60 - skip - yes, yes]) / 60 for skip, yes in pairs if skip + yes < 60]


grid = product(candidates(range(1, 28, 2)), candidates(range(23, 54, 2)))
qx, qy = np.swapaxes([pair for pair in grid if region.accepts(*pair)], 0, 1)

least_rise = qy[:, 2] - (qx[:, 2] + qx[:, 0])  # the earlier nonrespondents are Yes, the later No
most_rise = (qy[:, 2] + qy[:, 0]) - qx[:, 2]  # and the other way round
lower = np.maximum(0, np.maximum(least_rise, -most_rise))  # 0 if the rise could be 0
upper = np.maximum(np.abs(least_rise), np.abs(most_rise))

# %% [markdown]
# That is the whole method, and `infer` does the same. In place of a grid it uses a search, which is
# the subject of the next chapter.

# %%
search = {"budget": budget, "restarts": restarts, "search_seed": search_seed, "progress": False}
result = ol.infer(x, y, B=B, alpha=alpha, seed=seed, **search)

# %% tags=["hide-input"]
# Set our grid beside the library
proven = result.certified.discrepancy
assert proven.low <= lower.min() and upper.max() <= proven.high
rows = [
    ["", "D"],
    ["Plug-in, with no sampling error", span(result.identified.discrepancy, 2)],
    ["Attained on our grid", span([lower.min(), upper.max()], 2)],
    ["Attained by the library's search", span(result.discrepancy, 2)],
    [f"Proven, with {100 * (1 - alpha):g}% confidence", outward(proven, 2)],
]
show.table("projection", Table("The village", rows))

# %% [markdown]
# A grid or a search sees only some of the region. Its values are **attained** by accepted
# candidates, so the shadow of the whole region, which we call the **full interval**, is at least as
# wide.
#
# The library also works from the outside. It finds a ceiling on the simulated deviances, above
# which a candidate is sure to be rejected. The candidates under that ceiling form a smooth set that
# contains the region, and its shadow can be bounded with no search. These are the **proven**
# bounds. The full interval lies between the attained and the proven ones, so **the proven bounds
# are the ones to quote with the confidence level**.
#
# > **Default run.** Even the proven low end is above zero. With 95% confidence the village changed,
# > whatever the six who skipped the question would have said.
#
# ## One region, many shadows
#
# The same region casts a shadow on anything else that the shares determine, such as the bounds on a
# cell. At the lower endpoint, the move from No to Yes holds just `least_rise` of the population, or
# nobody if that is negative.

# %%
no_to_yes = np.maximum(least_rise, 0)

# %% tags=["hide-input"]
# Set our grid beside the library
attained, outer = (np.array(r.cells("lower"))[:, 0, 1] for r in (result, result.certified))
assert outer[0] - 1e-9 <= no_to_yes.min() and no_to_yes.max() <= outer[1] + 1e-9
rows = [
    ["", "No to Yes, at the lower endpoint (%)"],
    ["Attained on our grid", span([100 * no_to_yes.min(), 100 * no_to_yes.max()], 1)],
    ["Attained by the library's search", span(100 * attained, 1)],
    [f"Proven, with {100 * (1 - alpha):g}% confidence", outward(100 * outer, 1)],
]
show.table("cell_projection", Table("", rows))

# %% [markdown]
# A proven bound is safe, and need not be tight. The library works harder on $D$ than on each cell,
# so a cell's proven bounds can lie farther out, even where the two are the same quantity.

# %% tags=["hide-input"]
# Draw the bounds on every cell
alt = "Confidence bounds on the four cells of the village's plans, at each endpoint of D."
show.figure("cell_bounds", plots.cell_bounds(result), alt)

# %% [markdown]
# **Figure 4.6.** Eight more shadows of the same region. The left panel covers the least-movement
# plans at every accepted candidate's lower endpoint, and the right panel those at its upper
# endpoint, as far as the search found them.
#
# A verdict now has to hold for every accepted candidate. So **"permitted" now means undecided**:
# the data show neither that the move is required nor that it is excluded, though for the true
# population it may be either.
#
# **Corollary 4.3.** With probability at least $1 - \alpha$, the projected bounds hold the
# population's bounds **for every cell and both endpoints at once**:
#
# $$
# \inf_{\vartheta \in \mathcal{C}} \underline{\pi}_{ij}^{e}(\vartheta)
# \le \underline{\pi}_{ij}^{e}(\vartheta_0) \le \overline{\pi}_{ij}^{e}(\vartheta_0)
# \le \sup_{\vartheta \in \mathcal{C}} \overline{\pi}_{ij}^{e}(\vartheta).
# $$
#
# *Why.* Twenty separate tests give twenty chances of a false alarm, which is why they need a
# correction for multiple testing. Here there is one region, and so one chance to go wrong. If the
# truth is in it, every shadow is right, that of $D$ included. So you may look through all the cells
# and report the most striking, with no correction.
#
# **The price is width.** A region that is right about all $2K$ shares together must reach farther
# than an interval for one number. In large samples it reaches as many standard errors as the root
# of the chi-squared critical value, in every direction.

# %% tags=["hide-input"]
# Tabulate how far the region reaches
free_shares = {"One number alone": 1, "Two answers": 4, "Four answers": 8, "Seven answers": 14}
rows = [[name, df, f"{chi2.isf(0.05, df) ** 0.5:.2f}"] for name, df in free_shares.items()]
show.table("price", Table("", [["At 95%", "Free shares", "Standard errors each way"], *rows]))

# %% [markdown]
# With four answers, the allowance for sampling error is about twice the familiar one. You pay that
# even if you only wanted $D$. So the test is exact, but each interval is *conservative*: it covers
# at least as often as it promises and usually more often, so it can miss a change that is real.
# [Chapter 9](09_sharper_inference.ipynb#why-projection-is-wide) measures by how much, and has a
# shorter interval for those who need no cells.
#
# ## What the interval does not say
#
# - An interval that includes zero does not show that nothing changed.
# - The freedom to look around covers one region. It does not cover trying several questions, seeds
#   or pairs of years and reporting the best.
# - The guarantee belongs to the full interval, and so to the proven bounds around it. An attained
#   interval may be a little short.
#
# ## Recap
#
# - The deviance says how badly a candidate fits. Its rank among simulated deviances, with ties
#   settled by lottery, gives an exact test at any sample size.
# - The accepted candidates form a confidence region, and its shadow on $D$ is the confidence
#   interval.
# - All shadows of one region hold together. That saves a correction, and costs width.
# - All of it assumes two independent simple random samples.
#
# ## Exercises
#
# **1.** What is the level at $\alpha = 0.05$ with $B = 10$? With $B = 30$? What is the confidence
# region in the first case?
#
# <details>
# <summary>Solution</summary>
#
# With $B = 10$ the smallest p-value is $1/11$, so nothing is ever rejected. The level is 0 and the
# region holds every candidate, which is valid and useless. The library refuses it. With $B = 30$
# only rank 1 is rejected, and the level is $1/31 = 0.032$.
#
# </details>
#
# **2.** If $B = 19$ is already exact, why use 999?
#
# <details>
# <summary>Solution</summary>
#
# Exactness is about the true candidate only. With $B = 19$ a false candidate survives whenever a
# single simulated pair happens to fit worse, so the region depends heavily on the seed and is
# larger on average. A larger $B$ gives more power, and less luck.
#
# </details>
#
# **3.** Everybody in both populations says Yes. What is the p-value of the truth, with and without
# the lottery?
#
# <details>
# <summary>Solution</summary>
#
# Every survey, real or simulated, is all Yes, and every deviance is zero. The lottery alone
# decides, so the truth is rejected with probability $\alpha$, perfect fit and all. That is the odd
# side of exactness. If tied simulations counted as worse fits than the real pair, $p$ would always
# be 1. If they counted as better, the truth would always be rejected.
#
# </details>
#
# **4.** In Figure 4.5, can the region miss the truth while the shadow still covers the true $D$?
# Can the reverse happen?
#
# <details>
# <summary>Solution</summary>
#
# The first happens whenever the truth lies straight above or below the cloud: both shares are off
# in the same direction, and their gap is not. The reverse cannot happen. That is why the interval
# covers more often than the region does.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 4, and Appendix A.6 for Proposition 4.1.
# - It takes the Monte Carlo test, and the role of $B$, from
#   [Dufour (2006)](https://doi.org/10.1016/j.jeconom.2005.06.007).
#
# Next: [5. Searching a ragged region](05_computation.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([0.5**5, 0.8**4 * 0.2, ratio, observed], "0.031 0.082 0.38 3.9")
quoted([np.sum(~tied & worse), tied.sum(), 20 * five.p_value(half, half)], "3 2 5")
quoted(np.sqrt(chi2.isf(0.05, 8) / chi2.isf(0.05, 1)), "2.0")
if default_run:
    assert proven.low > 0
