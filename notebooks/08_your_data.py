# %% [markdown]
# # 8. Your own survey
#
# *Applies Sections 3 to 5 of the paper to any respondent-level file.*
#
# You have a file with one row per person, and a question with ordered answers that was put to two
# groups or at two times. **How do you get from there to a paragraph and a figure for your paper?**
#
# This notebook is a template. Edit the parameters below, or pass them in:
#
# ```
# ordinal-lib reproduce my_study --only 08 -p file survey.dta -p variable health \
#     -p by year -p groups "[2010, 2014]" -p missing "[8, 9]"
# ```

# %% tags=["parameters"]
file = ""  # CSV, TSV, Excel, Stata, SPSS, SAS or Parquet; "" runs the example
second_file = ""  # the target sample, if it has a file of its own
variable = ""  # the column with the answers
order = []  # the answers from first to last, as codes or text; [] takes the file's codes
missing = []  # values that mean "asked, but gave no answer"
not_asked = []  # values that mean "never got the question"
by = ""  # the column that splits one file into samples
groups = []  # which values of that column, in order; [] takes them all
where = {}  # keep only these rows, such as {"country": 10}
within = ""  # a column of groups, to compare the waves within each
survey_weight = ""  # the column of survey weights
psu = ""  # the column of clusters (primary sampling units)
stratum = ""  # the column of strata
labels = []  # names to print for the categories
encoding = ""  # of a text file that is not UTF-8, UTF-16 or cp1252
sheet = ""  # of a workbook with several
threshold_weights = []  # one per pair of neighbouring answers; [] makes them all 1
nonrandom_share = 1  # of nonrespondents who may be anywhere; the rest are like respondents
method = "paper"  # or "direct": usually shorter, but no cells; choose before you look
sensitivity = True  # also show how the bounds depend on the nonrandom share
against = "previous"  # with more than two waves, compare each with this one, or with the "first"
joint = False  # with several comparisons, make their intervals hold together
cells = True  # also bound each move between answers
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %%
from ordinal_lib import notebook

notebook.check_parameters(
    globals(),
    "file second_file variable order missing not_asked by groups where within survey_weight psu "
    "stratum labels encoding sheet threshold_weights nonrandom_share method sensitivity against "
    "joint cells B alpha seed budget restarts search_seed output",
)

import json

import pandas as pd

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.display import span
from ordinal_lib.notebook import say
from ordinal_lib.readers.request import first_pair, read_groups

show = notebook.Exhibits(output, "08")

# %% [markdown]
# ## The file
#
# With no `file`, we write an example. It takes the real counts of the General Social Survey's
# question on happiness in 2010 and 2014, and expands them into one row per person, with the code 9
# for no answer.

# %%
source = say("Your file is read below.")
if not file:
    file, example = show.path("tables", "example_rows.csv"), notebook.load("happiness")
    rows = [
        (s.name, code)
        for s in example[:2]
        for code, n in zip([1, 2, 3, 9], [*s.counts, s.missing])
        for _ in range(n)
    ]
    pd.DataFrame(rows, columns=["year", "happy"]).to_csv(file, index=False)
    variable, by, missing, labels = (
        variable or "happy",
        by or "year",
        missing or [9],
        labels or example.x.labels,
    )
    source = say(f"The example has {len(rows):,} rows. {example.title}.")
source

# %% [markdown]
# ## Check how it was read
#
# Most mistakes happen here, and they are silent. A "don't know" coded 9 looks like a very unhappy
# person, and answers in words have no order until you give one. So the reader refuses any value
# that it cannot place, and shows you where every value went. **Compare this tally with your
# codebook.**
#
# Two kinds of non-answer differ. People who were asked and did not answer are *nonresponse*: they
# belong to the population, and widen the bounds. People who were *not asked*, for instance in a
# split ballot, are outside the sample.
#
# For one sample the call is `ol.read_survey(file, variable, order=..., where=...)`. Here we read
# both at once, as the `ordinal-lib compare` command does.

# %%
classes = {"order": order or None, "missing": missing, "not_asked": not_asked, "labels": labels}
choice = {"where": where, "by": by or None, "groups": groups, "encoding": encoding, "sheet": sheet}
files = [file, second_file] if second_file else [file]
design = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum, "within": within}
grouped = read_groups(files, [variable] if variable else [], **classes, **choice, **design)
samples = [sample for waves in grouped.values() for sample in waves]
x, y = first_pair(grouped)
say(*(sample.tally for sample in samples))

# %% [markdown]
# ## Look at the answers
#
# Each band shows the share at or below a category, from counting none of the nonrespondents to
# counting them all. Where one band lies above the other, that sample leans to the earlier answers.

# %%
alt = "Each sample's band for the cumulative share at every threshold."
show.figure("cdf_bounds", plots.cdf_bounds(x, y), alt)

# %% [markdown]
# ## The bounds
#
# The discrepancy $D$ is the least average number of boundaries between answers (*thresholds*) that
# people must cross to turn the first distribution into the second. The plug-in interval allows for
# nonresponse, and the confidence interval for sampling error as well. Unless you name a survey
# design, it assumes two independent simple random samples. `result.details()` shows every table.
#
# The paper's method cannot decide the example, and the direct method can.
# [Chapter 9](09_sharper_inference.ipynb) says why. With your own data, choose the `method` first
# and keep to it: switching after seeing a result loses the guarantee.

# %%
model = {"threshold_weights": threshold_weights or None, "nonrandom_share": nonrandom_share}
test = {"method": method, "B": B, "alpha": alpha, "seed": seed}
search = {"budget": budget, "restarts": restarts, "search_seed": search_seed, "progress": False}
result = ol.infer(x, y, cells=cells, **test, **model, **search)
result

# %% [markdown]
# ## How much do the nonrespondents matter?
#
# By default they may all be anywhere. This curve relaxes that, down to assuming that they are just
# like the respondents. [Notebook 10](10_survey_practice.ipynb) explains it, along with weights and
# series of waves.

# %%
shown = say("Skipped, because sensitivity is False.")
if sensitivity:
    curve = ol.sensitivity(x, y, threshold_weights=threshold_weights or None, **test, **search)
    alt = "The bounds on D against the share of nonrespondents who may be anywhere."
    shown = show.figure("sensitivity", plots.sensitivity(curve), alt)
shown

# %% [markdown]
# ## More than two samples
#
# If the data hold more waves or groups, the rest of this notebook is about the first pair, and here
# are all the comparisons.

# %%
shown = say("There are only two samples.")
if len(samples) > 2:
    many = {"against": against, "joint": joint}
    series = ol.infer_many(grouped, **many, **test, **model, **search)
    show.table("series", series.to_frame())
    alt = "One confidence interval for D per comparison, with the plug-in interval inside."
    shown = show.figure("forest", plots.forest(series), alt)
shown

# %% [markdown]
# ## For your paper
#
# The figure is saved as PNG and PDF in the output folder. If you asked for cells, it shows how much
# of the population the least-movement plans can send from each answer (row) to each other (column).
# Otherwise it shows the net share that crossed each threshold.

# %%
draw = plots.cell_bounds if result.settings.cells else plots.crossings
alt = "The confidence bounds on each cell at both endpoints of D, or on each crossing."
show.figure("result", draw(result, title=f"Change in {variable or 'the answers'}"), alt)

# %% [markdown]
# And here is a paragraph to start from.

# %%
how = f"The bounds invert a Monte Carlo test with {B:,} simulated samples (seed {seed})."
how = {
    "paper": how,
    "targeted": f"{how} The test is ordinal-lib's, aimed at D.",
    "direct": "The bounds come from ordinal-lib's finite-sample direct method.",
}[method]
say(
    f"We compare {x.name} (n = {x.n:,}, of whom {x.missing:,} gave no answer) with {y.name} "
    f"(n = {y.n:,}, {y.missing:,} without an answer), using the ordinal discrepancy D of Tabri "
    f"(arXiv 2604.12611). {result.reading()} {how}"
)

# %% [markdown]
# Keep the result itself too. The JSON file holds the counts, the settings and every bound, and
# opens again without a new search.

# %%
show.table("bounds", result.to_frame())
saved = show.path("tables", "result.json")
saved.write_text(json.dumps(result.to_dict(), indent=1))
assert ol.load_result(saved).discrepancy == result.discrepancy

# %% [markdown]
# ## Exercises
#
# 1. What happens if you forget to declare the code 9?
# 2. In a split ballot, half the people never got the question. What does it cost to count them as
#    nonresponse?
#
# ### Solutions
#
# **1.** The reader stops, because 9 does not continue the codes 1, 2, 3. Had the scale run to 8, it
# could only have warned, and a 4 for "don't know" would pass unseen. So always read the tally.

# %%
try:
    ol.Sample.from_responses([1, 2, 2, 3, 9])
except ValueError as error:
    refusal = say(str(error))
refusal

# %% [markdown]
# **2.** Nearly everything. The bounds must then allow that half of each population is anywhere.

# %%
doubled = [ol.Sample(s.counts, missing=s.missing + s.n) for s in (x, y)]
wide = ol.identify(*doubled, **model).discrepancy
say(f"The plug-in interval goes from {span(result.identified.discrepancy, 3)} to {span(wide, 3)}.")

# %% [markdown]
# Next: [9. Sharper inference](09_sharper_inference.ipynb).
