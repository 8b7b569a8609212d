# %% [markdown]
# # 8. Your own survey
#
# You have a survey file, and a question with ordered answers, such as a Likert item, that was put
# to two groups or at two times. **How do you get from there to a paragraph, a figure and a table
# for your paper?**
#
# This is the notebook to copy. Fill in the first block of parameters, set `method = "direct"`, and
# run it from top to bottom, in any folder. Few files need the other blocks. Without a `file`, it
# analyses an example. To compare many questions at once, copy [chapter 12](12_questionnaire.ipynb)
# instead.

# %% tags=["parameters", "scroll-input"]
file = ""  # CSV, TSV, Excel, Stata, SPSS, SAS or Parquet; "" runs the example
variable = ""  # the column with the answers; "" if the file is a table of counts
by = ""  # the column that tells the samples apart, such as the year
groups = []  # which values of that column, the baseline first; [] takes them all
order = []  # the answers from first to last, as codes or text; [] takes the file's codes
missing = []  # values that mean "asked, but gave no answer"; blanks always do
not_asked = []  # values that mean "never got the question"
labels = []  # names to print for the answers; they do not change the order
where = {}  # keep only these rows, such as {"country": 10}
survey_weight = ""  # the column of survey weights
psu = ""  # the column of clusters (primary sampling units)
stratum = ""  # the column of strata
method = "paper"  # we recommend "direct"; "Choose the method" below says why
output = "output"  # the folder for figures and tables; a rerun replaces its earlier ones

# What to test (chapters 9 and 10)
alpha = 0.05  # 0.05 gives 95% confidence
scores = ""  # to compare just one mean or share, always by the direct method: "rank", "first", ...
margin = None  # the largest negligible difference: in steps, or for a share in percentage points
nonrandom_share = 1  # the share of nonrespondents who may have any answer; 1 assumes nothing
sensitivity = True  # also show how the bounds depend on that share
threshold_weights = []  # one per pair of neighbouring answers; [] makes them all 1

# More than two samples (chapter 12)
within = ""  # a column of subgroups, to compare the samples within each
against = "previous"  # compare each wave with this one, or with the "first"
joint = False  # make the intervals of all the comparisons simultaneous

# Other files
second_file = ""  # in place of by, if the second sample has a file of its own
names = []  # names to print for the samples; [] takes those of the groups or the files
count = ""  # if each row stands for several people, the column that says how many
encoding = ""  # of a text file that is not UTF-8, UTF-16 or cp1252
sheet = ""  # of a workbook with several
replicate_weights = []  # in place of psu and stratum: columns, or a pattern such as ["rep*"]
replicate_method = ""  # "jackknife", "brr", "fay" or "sdr"
replicate_scale = []  # or the multiplier, for any other method

# Panels and polls (chapter 13); for a column per wave, set variable = ["pre", "post"]
person = ""  # with a row for each person in each wave, the column that identifies people
absent = ""  # what a person with no row in a wave is: "nonresponse" or "not_asked"
paired = False  # True if the file is a table of transitions
base = []  # for a table of percentages, each column's number of people, or "known"
design_effect = []  # and each column's design effect

# For the paper's method alone (chapters 4 and 5)
cells = True  # also bound each move in the optimal transport plans
B = 999  # simulated samples behind each test
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import json

from IPython.display import display

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import shipped

show, default_run = notebook.start("08", edition=2)  # show saves figures and tables under output
show.comment(
    on_the_example="Our example asks **whether American women feel tired more often than men "
    "do.** In 2017–18 the National Health and Nutrition Examination Survey "
    "([NHANES](../data/README.md)) asked adults how often, in the last two weeks, they had felt "
    "tired or had little energy. The real file comes with the library, and these settings "
    "describe it. On your own file, put such values in the parameters above.",
)

# %%
if not file:
    file, variable = shipped("nhanes_adults.csv"), "phq_tired"
    by, groups, where = "sex", ["Men", "Women"], {"period": "2017-18"}
    order, missing = [0, 1, 2, 3], [7, 9]
    labels = ["Not at all", "Several days", "More than half the days", "Nearly every day"]
    survey_weight, psu, stratum = "weight", "psu", "stratum"
    method = "direct"

# %% [markdown]
# ## Read the file, and check how it was read
#
# `ol.read_survey` counts the answers in each sample. If it meets a value that it cannot place, it
# stops and says which parameter to set. The counts in its frequency tables are unweighted, while
# all the percentages below use any survey weights.

# %% tags=["hide-input"]
# Read the file, with ol.read_survey
common = {"order": order or None, "missing": missing, "labels": labels, "name": names}
common |= {"encoding": encoding, "sheet": sheet}
waves = list(ol.paired(file, **common)) if paired else ol.read_survey(
    [file, second_file] if second_file else [file], variable, **common,
    by=by, groups=groups, within=within, where=where, not_asked=not_asked, count=count,
    survey_weight=survey_weight, psu=psu, stratum=stratum, person=person, absent=absent or None,
    replicate_weights=replicate_weights or None, replicate_method=replicate_method or None,
    replicate_scale=replicate_scale or None, base=base or None, design_effect=design_effect or 1,
)  # fmt: skip

samples = sum(waves.values(), []) if within else waves
x, y = samples[:2]
display(*(sample.tally for sample in samples if sample.tally))

# %% [markdown]
# The worst mistakes raise no error, because a "don't know" that is coded 4, after three real
# answers, looks just like a fourth answer. So **compare these frequency tables with your
# codebook**, and ask three things.
#
# 1. Are the categories all the answers that were offered, in their order, and nothing else? If
#    not, set `order`.
# 2. Is everybody who was asked but gave no answer listed as *nonresponse*? If not, set `missing`.
#    These people belong to the population, so they widen the bounds.
# 3. Is anybody counted who never got the question? Put their code in `not_asked`, which leaves
#    them out of the sample.

# %% tags=["hide-input"]
# Draw the answers, with plots.shares
show.figure("cdf_bounds", plots.cdf_bounds(x, y))  # saved, but not shown
alt = "Paired bars of the two samples' shares for each answer, and for no answer."
display(show.figure("shares", plots.shares(x, y), alt))
show.comment(
    "**Figure 8.1.** The share of each sample who gave each answer, or none.",
    on_the_example='Women chose "Not at all" about 15 points less often than men. But a weighted '
    "5% of men and 7% of women gave no answer, which is enough to matter.",
)

# %% [markdown]
# ## Choose the method, before you see a result
#
# **We recommend `method = "direct"`.** It says whether the distributions differ, in which direction
# and by how much. It takes under a second, its intervals are usually shorter than the paper's, and
# it accepts every kind of data in the list of parameters. [Chapter 9](09_sharper_inference.ipynb)
# explains it.
#
# Choose `"paper"` only if you need to know which moves between answers an optimal transport plan
# must make, as in [chapter 6](06_lebanon.ipynb), or if you want a method that is built from
# long-established parts. The direct method is our own addition, and rests on a recent theorem. The
# paper's remains the default because this book is a reproduction, in which a run with no options
# should do what the paper does.
#
# Whichever you choose, keep to it, since trying both gives you two chances of a false finding.
# Decide on `scores`, `margin` and `nonrandom_share` beforehand too. And name your survey's weights,
# clusters and strata if it has them. The bounds are then approximate, but without them they can be
# badly wrong ([chapter 10](10_survey_practice.ipynb)).
#
# ## The result
#
# `ol.infer` compares the whole distributions. If you set `scores`, `ol.compare_means` compares that
# one mean or share instead.

# %% tags=["hide-input"]
# Compare the samples, with ol.infer or ol.compare_means
test = {"alpha": alpha, "nonrandom_share": nonrandom_share, "margin": margin}
options = {"method": method, "threshold_weights": threshold_weights or None, "progress": False}
options |= {"B": B, "seed": seed, "budget": budget, "restarts": restarts}
options |= {"search_seed": search_seed}

if len(samples) > 2:
    print(f"These are the first two of {len(samples)} samples, taken on their own.")
if method != "direct" and not scores:
    print(f'With method = "{method}" this can take minutes. "direct" takes a second.', flush=True)
if scores:
    result = ol.compare_means(x, y, scores=scores, **test)
else:
    result = ol.infer(x, y, cells=cells, **test, **options)
result

# %% [markdown]
# The table gives each sample's level among its respondents, and then the second sample's less the
# first's. That difference is a range if some people did not answer, because we do not know what
# they would have said. The last column allows for sampling error as well, and it is the one to
# quote. Its bounds are rounded outwards, so that they stay valid. A row is *significant* when that
# column excludes zero. Otherwise it is *inconclusive*, which does not mean that there is no
# difference.

# %% tags=["hide-input"]
# Draw the cumulative shares, with plots.crossings
whole = ol.identify(x, y, nonrandom_share=nonrandom_share) if scores else result
alt = "Bounds on the difference between the samples in each cumulative share."
display(show.figure("crossings", plots.crossings(whole), alt))
show.comment(
    "**Figure 8.2.** The difference in each cumulative share. The thick bars are *plug-in* bounds, "
    "which allow only for nonresponse. Thin lines allow for sampling error too.",
    on_the_example="The first two rows exclude zero, and the third is inconclusive.",
)

# %% [markdown]
# ## What a referee may ask
#
# **How much do the nonrespondents matter?** The worst case lets all of them have any answer.
# `ol.sensitivity` lets only a share of them do so, and takes the rest to be like the respondents
# ([chapter 10](10_survey_practice.ipynb#between-the-worst-case-and-dropping-the-nonrespondents)).

# %% tags=["hide-input"]
# Draw the bounds against the nonrandom share, with ol.sensitivity
if sensitivity:
    curve = ol.sensitivity(x, y, alpha=alpha, **options | {"method": result.settings.method})
    alt = "The bounds on D against the share of nonrespondents who may have any answer."
    display(show.figure("sensitivity", plots.sensitivity(curve), alt))
    show.comment(
        "**Figure 8.3.** The bounds on $D$, from a complete-case analysis on the left to the "
        "worst case on the right.",
        on_the_example="If the nonrespondents are like everybody else, $D$ is at least 0.22. In "
        "the worst case we can claim only 0.038, but the interval never reaches zero.",
    )
else:
    print("Skipped, because sensitivity is False.")

# %% [markdown]
# **What about other waves, subgroups or the moves between answers?** With more than two samples,
# the next cell makes all the comparisons, by `ol.infer_many`, or with `scores` by `ol.track`, which
# adjusts their p-values as in [chapter 12](12_questionnaire.ipynb). With the paper's method it also
# draws the bounds on each move. `result.details()` has every other table.

# %% tags=["hide-input"]
# Compare any further samples, and draw the bounds on any moves
has_cells = not scores and result.settings.cells
alt = "Confidence bounds on every move at both endpoints of D, coloured by verdict."
figure = show.figure("result", (plots.cell_bounds if has_cells else plots.crossings)(whole), alt)
if has_cells:
    display(figure)
    show.comment(
        "The share who move from each answer (row) to each other one (column) in the optimal "
        "transport plans, at both endpoints of $D$. These are "
        "[benchmarks](02_example.ipynb#what-an-optimal-plan-does-not-say), and do not say who "
        "really moved. Quote the bounds in `result.details()`, and not these inner ones.",
    )
if len(samples) > 2:
    many = {"against": against, "joint": joint, **test}
    if scores:
        series, draw = ol.track({str(variable): waves}, scores=scores, **many), plots.tracking
    else:
        series, draw = ol.infer_many(waves, **many, **options), plots.forest
    show.table("series", series.to_frame())
    show.path("tables", "series.tex").write_text(series.to_latex(), encoding="utf-8")
    show.path("tables", "series.json").write_text(json.dumps(series.to_dict(), indent=1))
    display(series, show.figure("forest", draw(series), "The intervals of every comparison."))
elif not has_cells:
    print("Skipped, because there are only two samples, and this result has no moves.")

# %% [markdown]
# ## The paragraph for your paper
#
# `result.reading()` has the facts that a reader needs: the samples, the finding, its size and the
# assumptions. Replace the column names in it by words, and add the question's wording.

# %% tags=["hide-input"]
# Write the paragraph, and save it with the table and the result
credit = f"The bounds build on Tabri (2026), and were computed in ordinal-lib {ol.__version__}."
paragraph = f"{result.reading()} {credit}"
if len(samples) > 2:
    sizes = ", ".join(f"{sample.name} (n = {sample.n:,})" for sample in samples)
    paragraph = f"We compare these samples: {sizes}. {series.reading()} {credit}"
doubts = [f"Check this before you quote the paragraph: {doubt}" for doubt in show.doubts]
show.table("bounds", result.to_frame())
record = json.dumps(result.to_dict(), indent=1)
texts = {"paragraph.txt": "\n\n".join([*doubts, paragraph]), "table.tex": result.to_latex()}
texts["result.json"] = record
for name, text in texts.items():
    show.path("tables", name).write_text(text + "\n", encoding="utf-8")

display(notebook.say(*doubts, paragraph))
show.comment(
    on_the_example="After a little editing, ours reads:\n\n"
    "> In NHANES 2017–18, women reported feeling tired more often than men (2,724 women and 2,541 "
    "men, of whom 250 and 174 did not answer). Among respondents, a weighted 41.1% of women "
    "and 55.9% of men had not felt tired at all in the last two weeks. Whatever the "
    "nonrespondents would have said, that share is lower for women by at least 1.9 percentage "
    "points, and the two distributions differ by 0.038 to 0.577 steps per person on the "
    "four-point scale (Wasserstein-1 distance; p = 0.0018). "
    "These are approximate simultaneous 95% confidence bounds, by the "
    "direct method of ordinal-lib, which builds on Tabri (2026). They allow for the survey's "
    "weights, strata and clusters, but not for people who refused the whole survey.",
)

# %% [markdown]
# Your `output` folder now has the figures, as PDF and PNG. Its subfolder `tables` has the
# paragraph, the table in LaTeX and CSV, and the result as JSON. Keep the JSON with your replication
# materials, since it holds the counts, the settings and every bound, and `ol.load_result` opens it
# again.
#
# Cite [the paper](https://arxiv.org/abs/2604.12611) for $D$ and the bounds under nonresponse. Name
# the library and its version for the direct method and the survey design, which are not in the
# paper. The [references](../docs/references.md) have a BibTeX entry, and the direct method's
# sources.
#
# ## Recap
#
# - Compare the frequency tables with the codebook before anything else.
# - Use the direct method unless you need the moves, and choose before you see a result.
# - Report the sample sizes, the nonresponse, the confidence bounds and their assumptions.
#
# ## Exercises
#
# **1.** The paper's method is inconclusive on your data. You then try the direct method, and it
# finds a significant difference. What may you write?
#
# <details>
# <summary>Solution</summary>
#
# Both results, and the order in which you ran them. If you quote only the second, you have used the
# rule "significant if either method says so", for which the two guarantees promise only a false
# alarm rate of at most 10%. To keep 5% with two tries, plan to run each at `alpha = 0.025`.
#
# </details>
#
# **2.** NHANES asked about sunscreen only at ages 20 to 59, and `sun_screen` has the code -1 for
# everybody else. Write a program that compares men with women, first with that code under
# `not_asked` and then, wrongly, under `missing`. What does the mistake cost?
#
# <details>
# <summary>Solution</summary>
#
# ```python
# rows = {"by": "sex", "groups": ["Men", "Women"], "where": {"period": "2017-18"}}
# rows |= {"survey_weight": "weight", "psu": "psu", "stratum": "stratum", "order": [1, 2, 3, 4, 5]}
# for codes in ({"missing": [7, 9], "not_asked": [-1]}, {"missing": [7, 9, -1]}):
#     men, women = ol.read_survey(shipped("nhanes_adults.csv"), "sun_screen", **rows, **codes)
#     print("D from {:.2f} to {:.2f}".format(*ol.infer(men, women, method="direct").discrepancy))
# ```
#
# ```text
# D from 0.49 to 0.79
# D from 0.00 to 1.79
# ```
#
# It costs the finding. With the older adults counted as nonrespondents, over a quarter of each
# population could have any answer. Leaving them out is right, provided that you say that the result
# is about adults under 60.
#
# </details>
#
# ## Further reading
#
# - The manual has [more ways to read a file](../docs/your_data.md), and shows how to
#   [rerun this notebook from the command line](../docs/notebooks.md).
# - [Chapter 1](01_axioms.ipynb#is-my-d-large) helps you to judge whether your $D$ is large.
# - In a textbook, look up *Likert scale*, *item nonresponse* and *pre-registration*.
#
# Next: [9. Sharper inference](09_sharper_inference.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text quotes
if default_run:
    assert all(part in paragraph for part in ("41.1% against 55.9%", "at least 1.9 percentage"))
    assert (y.n, x.n, y.missing, x.missing) == (2724, 2541, 250, 174)
    assert [low > 0 for low, high in result.crossings] == [True, True, False]
    assert "0.038 to 0.577" in paragraph and "p = 0.0018" in paragraph
    assert 0.22 <= curve.confidence[0].low < 0.23
    notebook.quoted([x.shares[1] - y.shares[1], x.shares[0], y.shares[0]], "0.15 0.05 0.07")
