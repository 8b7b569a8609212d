# %% [markdown]
# # 8. Your own survey
#
# You have a file with one row per person, and a question with ordered answers that was put to two
# groups or at two times. **How do you get from there to a paragraph, a figure and a table for your
# paper?**
#
# This notebook is the one to copy. It runs in any folder, wherever the library is installed. Fill
# in the parameters, choose the method as explained below, and run it from top to bottom. Most
# files need only a few parameters, for example
#
# ```
# file = "survey.sav"
# variable = "health"
# by = "year"
# groups = [2010, 2014]
# method = "direct"
# ```
#
# With no `file` it runs an example, which the passages marked **Default run** describe. The main
# term is the **discrepancy** $D$: the least average number of steps along the scale that turns the
# first distribution into the second. The [glossary](../docs/glossary.md) has the others.

# %% tags=["parameters"]
file = ""  # CSV, TSV, Excel, Stata, SPSS, SAS or Parquet; "" runs the example
variable = ""  # the column with the answers; "" if the file is a table of counts
by = ""  # the column that tells the samples apart, such as the year
groups = []  # which values of that column, the source first; [] takes them all
second_file = ""  # in place of by: the target sample, if it has a file of its own
count = ""  # if each row stands for several people, the column that says how many

order = []  # the answers from first to last, as codes or text; [] takes the file's codes
missing = []  # values that mean "asked, but gave no answer"
not_asked = []  # values that mean "never got the question"
labels = []  # names to print for the answers; they do not change the order
names = []  # names to print for the samples; [] takes those of the groups or the files
where = {}  # keep only these rows, such as {"country": 10}
encoding = ""  # of a text file that is not UTF-8, UTF-16 or cp1252
sheet = ""  # of a workbook with several

survey_weight = ""  # the column of survey weights
psu = ""  # the column of clusters (primary sampling units)
stratum = ""  # the column of strata

method = "paper"  # or "direct": usually shorter, but no moves; choose before you look
cells = True  # with the paper's method, also bound each move of the least-movement plans
alpha = 0.05  # 0.05 gives 95% confidence
nonrandom_share = 1  # of nonrespondents who may be anywhere; the rest are like respondents
threshold_weights = []  # one per pair of neighbouring answers; [] makes them all 1
sensitivity = True  # also show how the bounds depend on the nonrandom share

within = ""  # a column of subgroups, to compare the samples within each
against = "previous"  # with more than two waves, compare each with this one, or with the "first"
joint = False  # with several comparisons, make their intervals hold together

B = 999  # simulated samples behind each test
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, check the parameters and, with no file, write the example
import json
import textwrap

import pandas as pd
from IPython.display import display

import ordinal_lib as ol
from ordinal_lib import notebook, plots

show, default_run = notebook.start("08", edition=2)  # show saves figures and tables under output

if not file:
    if not default_run:
        print("No file is given, so these results are for the example. Set file to use your data.")
    happiness = {2010: [538, 1184, 317, 5], 2014: [786, 1403, 341, 8]}
    codes = pd.Series([1, 2, 3, 9])
    rows = [(year, code) for year, counts in happiness.items() for code in codes.repeat(counts)]
    file = show.path("tables", "example_rows.csv")
    pd.DataFrame(rows, columns=["year", "happy"]).to_csv(file, index=False)
    variable, by, missing = variable or "happy", by or "year", missing or [9]
    order = order or [1, 2, 3]
    labels = labels or ["Very happy", "Pretty happy", "Not too happy"]

# %% [markdown]
# ## Read the file
#
# `read_survey` counts the answers in each sample. The first is the **source**, and the second the
# **target**. If it meets a value that it cannot place, it stops and says which parameter to set.
# The samples are named after their groups or files, unless you give `names`.

# %%
waves = ol.read_survey(
    [file, second_file] if second_file else [file],
    variable,
    by=by,
    groups=groups,
    within=within,
    where=where,
    count=count,
    order=order or None,
    missing=missing,
    not_asked=not_asked,
    labels=labels,
    name=names,
    survey_weight=survey_weight,
    psu=psu,
    stratum=stratum,
    encoding=encoding,
    sheet=sheet,
)
samples = sum(waves.values(), []) if within else waves
x, y = samples[:2]

# %% [markdown]
# ## Check the tally
#
# The worst mistakes happen here, because they raise no error. A "don't know" coded 4, after three
# real answers, looks just like a fourth answer. So **hold this tally against your codebook**, and
# ask three things.
#
# 1. Are the categories all real answers, and in their order? If not, set `order`.
# 2. Is everybody who was asked and gave no answer under *nonresponse*? If not, set `missing`. They
#    belong to the population, and widen the bounds.
# 3. Is anybody there who never got the question, as in a split ballot? Put their code in
#    `not_asked`. They are outside the sample.

# %%
display(*(sample.tally for sample in samples))

# %% [markdown]
# > **Default run.** These are the real counts of the General Social Survey's question on happiness
# > (NORC), without its survey weights, written out as one row per person. The code 9 is
# > nonresponse.
#
# ## Look at the answers

# %% tags=["hide-input"]
# Draw the answers, with plots.shares
show.figure("cdf_bounds", plots.cdf_bounds(x, y))  # saved, but not shown
alt = "Paired bars of the two samples' shares for each answer, and for no answer."
show.figure("shares", plots.shares(x, y), alt)

# %% [markdown]
# **Figure 8.1.** Compare the differences between the bars with the nonresponse on the right. If
# that is as large as they are, expect wide bounds.
#
# ## Choose the method, before you see a result
#
# Choose by the question that your paper asks, and not by how the picture looks.
#
# | Your question | `method` |
# |---|---|
# | Did the answers change, which way, and by how much? | `"direct"`, usually the shortest |
# | The same, for one mean or share that you chose in advance | Call `ol.compare_means` |
# | Also: which moves do the least-movement accounts of it need? | `"paper"`, which is Tabri's own |
#
# At 95%, each misses at most 5% of the time. Running both and reporting the one that you like gives
# the truth two chances to be missed. The same goes for `seed`, and for the choice of years.
# [Chapter 9](09_sharper_inference.ipynb#which-method-to-choose) compares the methods in full. The
# direct one is this library's addition. It is not peer reviewed, and its guarantee rests on a
# theorem from a 2026 preprint, which others have since proved formally in Lean.
#
# Then check what both assume.
#
# - **The two samples are different people, drawn independently.** Two groups from the same
#   clusters, such as one survey's men and women, are not. If you name the `psu`, the direct method
#   allows for that, and the paper's warns. The manual shows how to read
#   [a panel, a poll's percentages or a census](../docs/kinds_of_data.md).
# - **Each is a simple random sample,** unless you name its `survey_weight`, `psu` and `stratum`.
#   Name them if the survey has them. The confidence bounds are then
#   [approximate](10_survey_practice.ipynb#where-ours-is-only-approximate). The direct method fell
#   short in fewer of the designs that we tried.
# - **Both were asked the same question, and the scale is fixed in advance.** List every answer that
#   was offered in `order`. Otherwise one that nobody gave is left out, and the bounds ignore it.
# - **People who refused the whole survey are not covered.** Those who skipped the question are,
#   whatever they would have said, as long as `nonrandom_share` is 1.
#
# ## The result
#
# The paper's method takes from seconds to a few minutes, and compiles on its first use.

# %%
options = {"method": method, "alpha": alpha, "threshold_weights": threshold_weights or None}
options |= {"B": B, "seed": seed, "budget": budget, "restarts": restarts}
options |= {"search_seed": search_seed, "progress": False}

if len(samples) > 2:
    print(f"Only the first two of {len(samples)} samples. The last section compares them all.")
result = ol.infer(x, y, cells=cells, nonrandom_share=nonrandom_share, **options)
result

# %% [markdown]
# The finding comes first. The table has a row for each cumulative share, and then the mean rank and
# $D$. It gives both samples' levels, and the second less the first. That difference is a range
# because of nonresponse, and the last column allows for sampling error as well. A row is
# *significant* when its last column stays on one side of zero. The note under the table says
# whether the bounds have a *finite-sample* guarantee or are *approximate*. `result.details()` has
# every other table.
#
# > **Default run.** "Very happy" rose by 4.4 to 5.0 points in the samples, but the confidence
# > bounds reach from −0.9 to +10.2. So the comparison is **inconclusive**, which is not the same as
# > "no change". The direct method does find a change, and [chapter 9](09_sharper_inference.ipynb)
# > shows why. But we chose the paper's method, so this is the result that we report.
#
# ## For your paper
#
# Here is a paragraph to start from. Add the question's wording, if your file does not hold it.

# %%
credit = f"The bounds build on Tabri (2026), and were computed in ordinal-lib {ol.__version__}."
paragraph = f"{result.reading()} {credit}"
print(textwrap.fill(paragraph, 88, break_on_hyphens=False))

# %% tags=["hide-input"]
# Draw the crossings, with plots.crossings
alt = "The plug-in and confidence bounds on the difference in each cumulative share."
show.figure("crossings", plots.crossings(result), alt)

# %% [markdown]
# **Figure 8.2.** The table's cumulative shares, with the same signs. The thick bars are the
# samples' own (*plug-in*) bounds, and the thin ones allow for sampling error.
#
# Here is the table in LaTeX, with its assumptions as a note. It needs no package.

# %%
print(result.to_latex())

# %% [markdown]
# Cite Tabri for $D$, the bounds under nonresponse and the Monte Carlo method. Name the library
# and its version for the direct method, the outer bounds and any survey design, which are not in
# Tabri's paper. The [references](../docs/references.md#the-direct-method) have the sources of the
# direct method.
#
# ```
# @misc{tabri2026ordinal,
#   author = {Tabri, Rami V.},
#   title  = {Ordinal Distributional Change and Conservative Transition Benchmarks:
#             Measurement, Identification, and Inference},
#   year   = {2026},
#   note   = {arXiv:2604.12611}
# }
# ```
#
# Every figure is saved as PDF and PNG in `output/figures`, and the next cell puts the rest in
# `output/tables`. Keep the JSON file with your replication materials: it holds the counts, the
# settings and every bound, and `ol.load_result` opens it again.

# %%
show.table("bounds", result.to_frame())
record = json.dumps(result.to_dict(), indent=1)
texts = {"paragraph.txt": paragraph, "table.tex": result.to_latex(), "result.json": record}
for name, text in texts.items():
    show.path("tables", name).write_text(text + "\n", encoding="utf-8")

# %% [markdown]
# ## If a referee asks for more
#
# **Which moves would the change take?** With the paper's method and `cells`, this figure bounds the
# share that goes from each answer (row) to each other (column), over all the accounts of the change
# that have the least movement.

# %% tags=["hide-input"]
# Draw the bounds on each move, with plots.cell_bounds
draw = plots.cell_bounds if result.settings.cells else plots.crossings
alt = "Confidence bounds on every cell at both endpoints of D, coloured by verdict."
figure = show.figure("result", draw(result), alt)
figure if result.settings.cells else print("Skipped: this result has no cells.")

# %% [markdown]
# **Figure 8.3.** The left panel places the nonrespondents to make $D$ least, and the right to make
# it greatest. A move is *required* if all those accounts have it, in every population that fits the
# data, and *excluded* if none does. Otherwise it is *permitted*, which means undecided. These are
# [benchmarks](02_example.ipynb#what-an-optimal-plan-does-not-say), and do not say who really moved.
#
# The numbers come from a [search](05_computation.ipynb), and may be a little too narrow. "None
# found" and "required (unproven)" rest on that search alone. For your paper, use
# `result.details()`. It sums up the moves in sentences and, without a survey design, gives outer
# bounds on each.
#
# > **Default run.** No move is required. In the left panel none can be, while "no change" fits.
#
# **Is the worst case too gloomy?** This curve lets only some of the nonrespondents be anywhere, and
# takes the rest to be like the respondents. [Chapter 10](10_survey_practice.ipynb) explains it.

# %% tags=["hide-input"]
# Draw the bounds against the nonrandom share, with ol.sensitivity
if sensitivity:
    curve = ol.sensitivity(x, y, **options)
    alt = "The bounds on D against the share of nonrespondents who may be anywhere."
    display(show.figure("sensitivity", plots.sensitivity(curve), alt))
else:
    print("Skipped: sensitivity is False.")

# %% [markdown]
# **Figure 8.4.** The flatter the bands, the less the nonrespondents matter. A change is established
# at each dot where the lowest edge, the confidence bound, is clear of zero. Read the dots from
# the left, and stop at the first that is not. The lines between them are only a guide.
#
# > **Default run.** That edge is at zero even on the far left. So with this method, a milder
# > assumption about the nonrespondents does not establish the change either.
#
# **And the other waves, or subgroups?** Everything so far was about the first two samples. If there
# are more, here are all the comparisons, which are saved as LaTeX and JSON too.

# %% tags=["hide-input"]
# Compare all the samples, with ol.infer_many
if len(samples) > 2:
    many = {"against": against, "joint": joint, "nonrandom_share": nonrandom_share}
    series = ol.infer_many(waves, **many, **options)
    show.table("series", series.to_frame())
    show.path("tables", "series.tex").write_text(series.to_latex(), encoding="utf-8")
    show.path("tables", "series.json").write_text(json.dumps(series.to_dict(), indent=1))
    alt = "Confidence intervals for D and for the difference in mean rank, in each comparison."
    display(series, show.figure("forest", plots.forest(series), alt))
else:
    print("Skipped: there are only two samples.")

# %% [markdown]
# ## Recap
#
# - Check the tally against the codebook before anything else.
# - Choose the method by your question, before you see a result, and keep to it.
# - Report the sample sizes, the nonresponse, the bounds in the samples and with confidence, the
#   method and the assumptions. "Inconclusive" does not mean "unchanged".
#
# ## Exercises
#
# **1.** In a split ballot, a random half never got the question. What does it cost to leave their
# code under nonresponse?
#
# <details>
# <summary>Solution</summary>
#
# Nearly everything. The bounds must then allow that half of each population is anywhere, so they
# can never establish a change. But a lottery chose those people, so those who were asked are a
# random sample by themselves. That is why `not_asked` may drop them. If the question was put only
# to some, such as those in work, the result is about that group.
#
# </details>
#
# **2.** The paper's method is inconclusive. You then try the direct method, and it finds a
# significant change. What may you write?
#
# <details>
# <summary>Solution</summary>
#
# Both results, and the order in which you ran them. If you quote only the second, you have used the
# rule "a change if either finds one". All that the two guarantees promise of that rule is a false
# alarm at most 10% of the time. To keep 5% with two tries, plan to run each at `alpha = 0.025`.
#
# </details>
#
# ## Further reading
#
# - [Your own data](../docs/your_data.md) has the rules for reading files, and how to run this
#   notebook from the command line.
# - [Chapter 6](06_lebanon.ipynb) carries the study in [the paper](https://arxiv.org/abs/2604.12611)
#   through to a written conclusion.
#
# Next: [9. Sharper inference](09_sharper_inference.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text quotes
if default_run:
    assert "inconclusive" in paragraph
    assert "+4.4 to +5.0" in repr(result) and "-0.9 to +10.2" in repr(result)
    assert ol.infer(x, y, method="direct").discrepancy.low > 0
    assert "required" not in result.to_frame().query("source != target").verdict.values
    assert set(curve.to_frame().verdict) == {"undecided"}
