# %% [markdown]
# # 6. A study from start to finish
#
# This chapter applies the whole method of [the paper](https://arxiv.org/abs/2604.12611) to one
# question, asked in two independent surveys. Which way did the answers move, how far, and which
# moves does that require? Set the parameter `data` to your own
# [table of counts](../docs/formats.md#tables-of-counts), and it becomes a report on those.

# %% tags=["parameters", "hide-input"]
# Set the parameters, such as the data and the number of simulations B
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
wave4_file = ""  # the Arab Barometer's Wave 4 release file, to use the real answers
wave7_file = ""  # and its Wave 7 file; data/README.md says where to get both
method = "paper"  # or "direct": shorter bounds on D and its direction (chapter 9)
B = 999  # simulated samples behind each test
B_large = 9999  # a second B to compare with; 0 skips it, and 9999 shrinks to suit a smaller B
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
other_seeds = 7  # how many further seeds to try at the end
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
from IPython.display import Markdown, display

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import arab_barometer, commentary
from ordinal_lib.display import Table, from_to
from ordinal_lib.identification.wording import describe_moves
from ordinal_lib.notebook import canvas, quoted, say
from ordinal_lib.style import literal

show, default_run = notebook.start("06")
papers_question = data == "lebanon"
papers_counts = papers_question and not wave4_file


def comment(passage, when=default_run):
    """Show a passage about the default data, but only in a run that it is true of."""
    if when:
        display(Markdown(commentary(passage)))


comment("setting", when=papers_question)
comment("reconstruction", when=papers_counts)

# %% [markdown]
# ## What did people answer?

# %%
pair = arab_barometer(wave4_file, wave7_file) if wave4_file else notebook.load(data)
x, y, title = pair
show.table("counts", notebook.counts_table(pair))

# %% tags=["hide-input"]
# Draw the answers; with the original survey files, also save how each value was read
if wave4_file:
    read = [[sample.name, *row] for sample in (x, y) for row in sample.tally.rows]
    show.table("tally", Table(title, [["Sample", "Value", "Class", "Count"], *read]))
alt = "Paired bars of the two samples' shares for each answer, and for no answer."
caption = f"""**Figure 6.1.** The largest difference in any answer's share is
{100 * np.abs(x.shares - y.shares)[1:].max():.1f} percentage points. Item nonresponse is
{x.shares[0]:.1%} in the first sample and {y.shares[0]:.1%} in the second."""
display(show.figure("shares", plots.shares(x, y, title=title), alt), Markdown(caption))
comment("answers", when=papers_counts)

# %% [markdown]
# ## Which way did the answers move?
#
# The direction of a change is in the two cumulative distribution functions (CDFs). Each becomes a
# band when we allow for anything that the nonrespondents might have said, which gives the Manski
# bounds of [chapter 3](03_identification.ipynb). Where the bands do not touch, no guess about the
# nonrespondents can reverse the difference between the samples.

# %%
found = ol.identify(x, y)  # all the bounds that allow for nonresponse alone


# %% tags=["hide-input"]
# Draw the bounds on the two CDFs
def clear_of_zero(bounds):
    count = sum(low > 0 or high < 0 for low, high in bounds)
    some = f"{count} of the {len(bounds)} thresholds"
    return {0: "no threshold", len(bounds): "every threshold"}.get(count, some)


alt = "Each sample's CDF as a staircase with thick steps, and any gap between the two."
caption = f"""**Figure 6.2.** There is a gap between the bands at {clear_of_zero(found.crossings)}.
Each band is as thick as its sample's nonresponse, and neither allows for sampling error."""
figure = plots.cdf_bounds(x, y, title=title)
figure.axes[0].set_ylim(top=min(107, 130 * max(x.cdf_bounds[1][-1], y.cdf_bounds[1][-1]) + 5))
display(show.figure("cdf_bounds", figure, alt), Markdown(caption))
comment("direction", when=papers_counts)

# %% [markdown]
# ## How large is the change, and how sure are we?
#
# One call of `ol.infer` allows for nonresponse and sampling error together. Its table has a row for
# each cumulative share, one for the mean rank, and one for the Wasserstein distance $D$, which is
# the least average number of steps along the scale that turns one distribution into the other. The
# samples' own columns leave out the nonrespondents, and the column of differences allows for them.
# The last column holds the confidence intervals, and those are the numbers to quote.

# %%
options = {"alpha": alpha, "budget": budget, "restarts": restarts, "search_seed": search_seed}
result = ol.infer(x, y, method=method, B=B, seed=seed, progress=False, **options)
result

# %% tags=["hide-input"]
# Save that table, and draw the differences in the cumulative shares
header, *rows = result.answer().table.rows
show.table("result", Table("", [[title, *header[1:]], *rows]))
alt = "The plug-in and confidence bounds on the difference in each cumulative share."
caption = f"""**Figure 6.3.** The difference is significant at
{clear_of_zero(result.crossings)}. The intervals are simultaneous, so they need no further
correction."""
display(show.figure("crossings", plots.crossings(result, title=title), alt), Markdown(caption))
comment("size")

# %% [markdown]
# ## Which moves does the change need?
#
# A transport plan says what share of the population goes from each answer to each other one, and an
# optimal plan does so with the least movement ([chapter 2](02_example.ipynb)). Here is one such
# plan. Its totals include any nonrespondents, placed so that the change is as small as it can be.

# %%
plan = ol.optimal_plan(*found.allocation("lower"))

# %% tags=["hide-input"]
# Draw the plan
alt = "A flow diagram of one optimal plan from the first sample's answers to the second's."
caption = f"""**Figure 6.4.** The first answer is at the bottom. In this plan
{1 - np.trace(plan):.1%} of the population change their answer. It takes the samples at face value,
and need not be the only optimal plan."""
figure = plots.flow(plan, labels=x.labels, title=title)
figure.axes[0].set_xticklabels([literal(x.name, 24), literal(y.name, 24)])
display(show.figure("flow", figure, alt), Markdown(caption))

# %% [markdown]
# A ribbon becomes a finding only if every optimal plan has it, whatever the sampling error. So we
# bound each cell over every optimal plan of every pair of populations in the confidence region,
# with the nonrespondents placed to make $D$ either least or greatest (its two *endpoints*). A move
# is **required** if all those plans have it, and **excluded** if none does. Otherwise it is
# **permitted**, which means that the data are inconclusive about it.

# %% tags=["hide-input"]
# If another method was chosen, say why the paper's takes over here
if method != "paper":
    note = f"""The {method} method does not bound the cells, so from here until the conclusion we
    use the paper's Monte Carlo region. Its confidence level is separate from that of the table
    above, and it may leave open a direction that the table settles."""
    display(Markdown(note))

# %%
# Only the paper's method bounds the cells, and `certified` holds its outer bounds
tested = result if method == "paper" else ol.infer(x, y, B=B, seed=seed, progress=False, **options)
at_lower, at_upper = tested.certified.cells("lower"), tested.certified.cells("upper")

low, high = np.minimum(at_lower.low, at_upper.low), np.maximum(at_lower.high, at_upper.high)
cells = ol.CellBounds(np.floor(1000 * low) / 1000, np.ceil(1000 * high) / 1000)  # rounded outwards

# %% tags=["hide-input"]
# Draw the bounds on every cell, and save all the bounds as tables
show.table("bounds", tested.to_frame().assign(data=title))
verdicts = np.where(np.eye(len(x.labels)), "staying put", cells.verdicts)
rows = [[label, *row] for label, row in zip(x.labels, verdicts)]
show.table("verdicts", Table(title, [["from \\ to", *x.labels], *rows]))
figure = plots.plan_bounds({f"Outer bounds, {tested.level()}": cells}, labels=x.labels)
figure.set_figwidth(max(4.7, 1.5 + 0.78 * len(x.labels)))  # narrow enough for a phone
figure.suptitle(f"{literal(title, 50)}\nPercent of the population, in an optimal plan")
alt = "Confidence bounds on every cell of the optimal plans, coloured by verdict."
tally = (np.sum(verdicts == kind) for kind in ("required", "excluded"))
required, excluded = ({0: "none is", 1: "1 is"}.get(count, f"{count} are") for count in tally)
caption = f"""**Figure 6.5.** Of the {verdicts.size - len(verdicts)} possible moves, {required}
required and {excluded} excluded. The bounds hold all at once, at both endpoints of $D$,
though not necessarily between them. Different plans reach different bounds, so do not add them
up."""
display(show.figure("cell_bounds", figure, alt), Markdown(caption))
comment("moves")

# %% tags=["hide-input"]
# For the default run only: draw how the required move's column is filled
if default_run:
    worst = tested.witness("low", cell=(3, 1), endpoint="lower")
    cases = {
        "The samples": (x.shares, y.shares),
        "Least favourable\ncandidate": (worst.qx, worst.qy),
    }
    parts = 100 * np.array([[qx[2], qx[3], qy[2] - qx[2] - qx[3]] for qx, qy in cases.values()])
    figure, axes = canvas(6.4, 3)
    names = ["There already", 'From "Once a year"', 'Must come from "Never"']
    for k, (name, colour) in enumerate(zip(names, ["#D4D4D4", "#FBE3B0", "C4"])):
        bars = axes.barh(
            list(cases), parts[:, k], 0.6, parts[:, :k].sum(axis=1), color=colour, label=name
        )
        axes.bar_label(bars, fmt="%.1f", label_type="center")
    axes.bar_label(bars, [f"{total:.1f} end here" for total in parts.sum(axis=1)], padding=4)
    axes.set(xlabel="Percent of the population", xlim=(0, 13.5), ylim=(1.5, -0.5))
    figure.suptitle(f'Filling "A few times a year"\n{literal(title)}')
    figure.legend(loc="outside lower center", ncols=3)
    alt = "Two bars, each split in those there already, those from Once a year, and the remainder."
    display(show.figure("required_move", figure, alt))
    comment("real families")

# %% [markdown]
# ## Do the simulations matter?
#
# The Monte Carlo test is valid for any number of simulations $B$, on average over its random
# numbers. But each $B$ and each seed gives a slightly different confidence region. So we check how
# far the ends of its interval for $D$ move when we change them. The seed to report is still the one
# that you chose before you looked.


# %% tags=["hide-input"]
# Repeat the interval for D with a larger B, and with other seeds
def shifts(B, seeds):
    runs = [ol.infer(x, y, B=B, seed=s, cells=False, progress=False, **options) for s in seeds]
    moved = np.subtract([run.certified.discrepancy for run in runs], tested.certified.discrepancy)
    return np.abs(moved).max(axis=0)


second_B = min(B_large, 10 * B + 9) if B_large == 9999 else B_large
repeats = {f"B = {second_B}": (second_B, [seed])} if second_B not in (0, B) else {}
if other_seeds:
    repeats[f"Other seeds ({other_seeds})"] = B, range(seed + 1, seed + 1 + other_seeds)
moved = {name: shifts(*repeat) for name, repeat in repeats.items()}
rows = [[name, f"{low:.3f}", f"{high:.3f}"] for name, (low, high) in moved.items()]
table = Table(title, [["Largest shift in the outer bound", "Low end", "High end"], *rows])
display(show.table("sensitivity_to_B", table) if rows else say("This check was turned off."))
comment("simulations")


# %% tags=["hide-input"]
# For the paper's own question only: set our numbers beside the printed ones
def beside(bounds, outwards):
    lower, upper = (np.array(bounds.cells(endpoint))[:, 3] for endpoint in ("lower", "upper"))
    ranges = [bounds.discrepancy, lower[:, 1], upper[:, 1], upper[:, 0], upper[:, 2]]
    return [from_to(each, 3, outwards=outwards) for each in ranges]


if papers_question:
    printed = {
        "D": "0.240 to 0.477",
        "Never to A few times a year, lower endpoint": "0.013 to 0.132",
        "The same, upper endpoint": "0.013 to 0.132",
        "Never to Monthly, upper endpoint": "0.000 to 0.098",
        "Never to Once a year, upper endpoint": "0.000 to 0.059",
    }
    rows = zip(printed, printed.values(), beside(tested, False), beside(tested.certified, True))
    header = ["", "The paper's search", "Our own search", f"Outer bound ({100 * (1 - alpha):g}%)"]
    comment("beside the paper", when=True)
    display(show.table("beside_the_paper", Table(title, [header, *rows])))
    comment("agreement")

# %% [markdown]
# ## Conclusion

# %% tags=["hide-input"]
# State the finding
comment("conclusion")
if not default_run:
    source = f"The Monte Carlo test also bounds the moves, with {tested.level()}."
    display(say(result.reading(), f"{source} {describe_moves(verdicts, x.labels)}"))

# %% [markdown]
# The conclusion has limits.
#
# - It describes the kind of people who take part in these surveys, and says nothing of those who
#   refuse an interview.
# - It does not say what caused any change.
# - The required and excluded moves are those of the optimal transport plans, which are benchmarks.
#   Real people may have moved far more, and in both directions.

# %% tags=["hide-input"]
# For the default run only: close the chapter, and check the numbers that its commentary quotes
if default_run:
    comment("exercises")
    quoted(100 * np.r_[x.shares, y.shares], "0.8 2.1 3.3 2.7 91.1 0.3 9.0 10.5 4.5 75.7")
    quoted(100 * (y.cdf_bounds[0] - x.cdf_bounds[1]), "6.1 13.3 15.1")
    quoted([*found.discrepancy, *np.negative(found.mean_difference)], "0.345 0.377 0.377 0.345")
    assert from_to(result.certified.discrepancy, 3, outwards=True) == "0.235 to 0.484"
    quoted(np.floor(-1000 * np.array(result.crossings)[:, 1]) / 10, "2.8 8.9 10.1")
    expected = np.where(np.tri(4, k=-1), "permitted", "excluded")
    expected[3, 1] = "required"
    assert (verdicts == expected)[verdicts != "staying put"].all()
    quoted(100 * np.array(cells)[:, 3, 1], "0.3 13.7")
    quoted([*parts[:, 2], 100 * worst.value], "4.5 0.9 0.9", slack=0.05)
    quoted([100 * max(qy[2] - (1 - qx[4]), 0) for qx, qy in cases.values()], "1.6 0.0")
    quoted(100 * np.r_[sum(worst.qx[:2]), (x.counts[2] + 80) / x.n], "2.8 8.1")
    assert max(moved["B = 9999"]) < 0.001 and max(moved["Other seeds (7)"]) < 0.01
    quoted(
        [tested.cells("lower").low[3, 1], tested.cells("upper").high[3, 2]],
        "0.009 0.064",
        slack=0.001,
    )
    quoted([*np.diff(found.discrepancy), *np.diff(result.certified.discrepancy)], "0.03 0.25")
