# %% [markdown]
# # 12. A whole questionnaire
#
# Few surveys ask just one question. With fifteen of them, something is likely to be significant by
# chance alone. **Which questions really changed, and what may you claim about them?**
#
# By the end of this chapter you will be able to correct for multiple testing, and turn a survey
# file into a ranked table and an Excel workbook. This is our addition to
# [the paper](https://arxiv.org/abs/2604.12611). Like [chapter 8](08_your_data.ipynb) it is a
# notebook to copy: fill in the first block of parameters, or set them from the command line with
# papermill, a program for running notebooks that is installed with the library.
#
# ```
# papermill 12_questionnaire.ipynb mine.ipynb -p file survey.sav -p by wave \
#     -p questions "trust_* health" -p missing "98 99" -p survey_weight weight
# ```

# %% tags=["parameters", "scroll-input"]
file = ""  # CSV, TSV, Excel, Stata, SPSS, SAS or Parquet; "" runs the example
questions = []  # columns, or patterns such as "trust_*"; [] takes the codebook's
codebook = ""  # a table of each question's title, answers and missing codes, if you need one
by = ""  # the column that tells the waves apart
groups = []  # which values of that column, in order; [] takes them all
missing = []  # values that mean "asked, but gave no answer"; blanks always do
not_asked = []  # values that mean "never got the question"
where = {}  # keep only these rows, such as {"country": 10}
survey_weight = ""  # the column of survey weights
psu = ""  # the column of clusters (primary sampling units)
stratum = ""  # the column of strata
output = "output"  # the folder for the workbook and figures; a rerun replaces the earlier ones

# What to test
alpha = 0.05  # the chance of any false finding in the whole table
scores = ""  # to test one mean or share of each question: "rank", "first2" (top two), ...
margin = None  # the largest negligible change: in steps, or for a share in percentage points
nonrandom_share = 1  # the share of nonrespondents who may have any answer; 1 assumes nothing
sensitivity = True  # also show the p-values at other values of that share
within = ""  # a column of subgroups, to compare the waves within each
against = "previous"  # compare each wave with this one, or with the "first"
joint = False  # make all the intervals simultaneous

# Other files, as in chapter 8
second_file = ""  # in place of by, if the second wave has a file of its own
order = []  # the answers from first to last, if all the questions share them
labels = []  # names to print for those answers
names = []  # names to print for the waves
count = ""  # if each row stands for several people, the column that says how many
encoding = ""  # of a text file that is not UTF-8, UTF-16 or cp1252
sheet = ""  # of a workbook with several
replicate_weights = []  # in place of psu and stratum: columns, or a pattern such as ["rep*"]
replicate_method = ""  # "jackknife", "brr", "fay" or "sdr"
replicate_scale = []  # or the multiplier, for any other method
person = ""  # in a panel, the column that identifies people
absent = ""  # what a person with no row in a wave is: "nonresponse" or "not_asked"

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import json

import numpy as np
from IPython.display import display

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table

show, default_run = notebook.start("12")
show.comment(
    on_the_example="Our example has 15 questions from the National Health and Nutrition "
    "Examination Survey ([NHANES](../data/README.md#the-nhanes-extract)), in 2017–18 and in "
    "2021–23.",
)

# %%
if not file:
    file, codebook = shipped("nhanes_adults.csv"), shipped("nhanes_codebook.csv")
    by, groups = "period", ["2017-18", "2021-23"]
    survey_weight, psu, stratum = "weight", "psu", "stratum"

# %% [markdown]
# ## Read every question
#
# `ol.read_questions` reads the file once, and gives each question its own scale. SPSS and Stata
# files usually carry the wording and the labels. Otherwise a
# [codebook](../docs/questionnaires.md#write-a-codebook) supplies them, with a row for each
# question. If any question cannot be read, the run stops and saves a draft codebook for you to
# edit.

# %% tags=["hide-input"]
# Read the file, with ol.read_questions
with notebook.saving_a_draft(file):
    waves = ol.read_questions(
        [file, second_file] if second_file else [file], questions or None, sheet=sheet,
        codebook=codebook or None, order=order or None, missing=missing, not_asked=not_asked,
        by=by, groups=groups, within=within, where=where, count=count, encoding=encoding,
        survey_weight=survey_weight, psu=psu, stratum=stratum, person=person, absent=absent or None,
        replicate_weights=replicate_weights or None, replicate_method=replicate_method or None,
        replicate_scale=replicate_scale or None, labels=labels, name=names,
    )  # fmt: skip

# %% tags=["hide-input"]
# Draw the answers, with plots.likert
alt = "Stacked bars of each question's answers in each wave, with its nonresponse."
display(show.figure("answers", plots.likert(waves), alt))
show.comment(
    "**Figure 12.1.** The answers to each question. Check that every scale is in order, and that "
    'no "don\'t know" has been taken for an answer.',
    on_the_example="The eight symptoms of depression have far more nonresponse than the other "
    "questions.",
)

# %% [markdown]
# ## Many tests give many chances
#
# If nothing changed, a test at the 5% level is still significant up to one time in 20. With 15
# independent tests, the chance of at least one false finding is $1 - 0.95^{15}$, or 54%. That
# chance is the **family-wise error rate**, and we want to keep it at 5%.
#
# Bonferroni's correction does so by testing each of the $m$ questions at $\alpha / m$. **Holm's
# method** has the same guarantee, and finds at least as much. Sort the p-values, and multiply the
# smallest by $m$, the next by $m - 1$, and so on, never letting one fall below the one before. A
# question is significant if this **adjusted p-value** is at most $\alpha$.
#
# | | First | Second | Third | Fourth |
# |---|---|---|---|---|
# | p-value | 0.005 | 0.015 | 0.03 | 0.04 |
# | Multiplied by | 4 | 3 | 2 | 1 |
# | Adjusted | 0.02 | 0.045 | 0.06 | 0.06 |
#
# Here all four look significant alone, Holm keeps two, and Bonferroni would keep one.


# %%
def holm(p_values):
    ranking = np.argsort(p_values)
    multiplied = np.sort(p_values) * np.arange(len(p_values), 0, -1)
    adjusted = np.minimum(np.maximum.accumulate(multiplied), 1)
    return adjusted[np.argsort(ranking)]  # back in the original order


print("The four in the table above:", holm([0.005, 0.015, 0.03, 0.04]))

# %% [markdown]
# Why is that safe? Suppose that $u$ of the questions are unchanged. The one among them with the
# smallest p-value has the other $u - 1$ after it in the sorted list, so its multiplier is at least
# $u$. A false finding therefore needs one of $u$ valid p-values to be at most $\alpha / u$, which
# has a chance of at most $\alpha$. That step only adds probabilities (the *union bound*), so it
# does not matter how the questions are correlated.
#
# ## The ranking
#
# `ol.track` compares each question by the direct method of [chapter 9](09_sharper_inference.ipynb),
# applies Holm's method, and ranks the changes by size. With more waves or with subgroups, every
# comparison counts as one more test.

# %%
options = {"scores": scores or None, "margin": margin, "alpha": alpha}
options |= {"against": against, "joint": joint, "progress": False}
table = ol.track(waves, nonrandom_share=nonrandom_share, **options)
table

# %% tags=["hide-input"]
# Draw the ranking, with plots.tracking
alt = "Each comparison's confidence intervals, with the largest change at the top."
display(show.figure("ranking", plots.tracking(table), alt))
show.comment(
    "**Figure 12.2.** The table's confidence intervals. If the scales differ in length, "
    "each is drawn as a percentage of its own.",
    on_the_example="Every interval includes zero. Those for the symptoms of depression are the "
    "widest, because the worst case lets their nonrespondents have any answer. Sunscreen's "
    'scale runs from "Always" to "Never" here, so its fall is the rise in use of chapter 10.',
)

# %% [markdown]
# A row marked "nonresponse" would be significant if the nonrespondents were like everybody else.
# So let us vary the nonrandom share of
# [chapter 10](10_survey_practice.ipynb#between-the-worst-case-and-dropping-the-nonrespondents),
# from the worst case at 1 to a complete-case analysis at 0. You may report all of these, each with
# its assumption, but not just the one that you like best.

# %% tags=["hide-input"]
# Tabulate the p-values under each assumption
if sensitivity:
    shares = sorted({1, 0.25, 0, nonrandom_share}, reverse=True)
    runs = {nonrandom_share: table}
    runs |= {r: ol.track(waves, nonrandom_share=r, **options) for r in shares if r not in runs}
    frames = {r: runs[r].to_frame() for r in shares}
    rows = [["", *(f"Nonrandom share {r:g}" for r in shares)]]
    for at, row in frames[0].query("p_value <= @alpha").iterrows():
        name = [row.title, within and row.group, frames[0].target.nunique() > 1 and row.target]
        cells = (f"{f.p_value[at]:.2g} → {f.p_adjusted[at]:.2g}" for f in frames.values())
        rows.append([", ".join(filter(None, name)), *cells])
    rows.append(["Number significant", *(sum(f.p_adjusted <= alpha) for f in frames.values())])
    heading = "P-values before → after adjustment, leaving out the rows that are never significant"
    display(show.table("sensitivity", Table(heading, rows)))
    show.comment(
        on_the_example="At 0.25, five questions are significant alone, and Holm's method keeps "
        "three. So we might write:\n\n"
        "> Of 15 questions, none changed significantly if the nonrespondents may have any "
        "answers. If at most a quarter of them differ from the respondents, three did: feeling "
        "bad about oneself, trouble concentrating and trouble with sleep. If none of them differ, "
        "six did. These tests are Holm-adjusted at the 5% level, and approximate because of the "
        "survey's design. The survey's procedures also changed between the periods.",
    )
else:
    print("Skipped, because sensitivity is False.")

# %% [markdown]
# ## What you may claim
#
# Imagine that a colleague has tested 15 questions, and three are significant. If those are
# unadjusted p-values, she may claim little. Chance alone can give one or more such findings in half
# of all surveys, and she cannot tell which of hers are false. If they are Holm's, she may claim
# that **all three changed**, and the chance that this procedure includes any unchanged question is
# at most 5%. She should report that she tested 15.
#
# Even then, she may not claim any of the following.
#
# - **That the other twelve stayed the same.** That needs an equivalence test, with a `margin`.
# - **That the three changed more than the others.** The ranking is only an estimate, and the
#   winners of a ranking tend to be overestimated.
# - **That all the intervals hold, or all the directions.** Each interval has 95% confidence on its
#   own. `joint = True` makes them simultaneous.
# - **That the adjustment covers runs that she tried and discarded.** It covers one table, so the
#   questions and the scores must be chosen beforehand.
#
# ## The workbook
#
# Your readers may prefer Excel. The workbook has the ranking, each question's percentages and
# bases, and a sheet on the method.

# %%
table.to_excel(workbook := show.path("tables", "changes.xlsx"))
show.table("changes", table.to_frame())
show.path("tables", "result.json").write_text(json.dumps(table.to_dict(), indent=1))
print(f"Saved tables/{workbook.name} in the output folder, with the same results as CSV and JSON.")

# %% [markdown]
# ## Recap
#
# - Many tests need a correction, and Holm's is valid however the questions are correlated.
# - It protects the list of significant questions, and not their order or their intervals.
#
# ## Exercises
#
# **1.** Men's answers to a question changed significantly, and women's did not. Did men change
# more?
#
# <details>
# <summary>Solution</summary>
#
# That does not follow, because the women's interval may well contain the whole of the men's. You
# may say so if the two intervals are simultaneous and do not overlap.
#
# </details>
#
# **2.** Write a program that draws 15 independent p-values for unchanged questions, 10,000 times,
# and finds how often any is significant, with and without `holm`.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# surveys = np.random.default_rng(0).random((10_000, 15))  # an exact test's p-value is uniform
# for adjust in (np.array, holm):
#     print(f"{np.mean([adjust(p_values).min() <= 0.05 for p_values in surveys]):.2f}")
# ```
#
# ```text
# 0.54
# 0.05
# ```
#
# The direct method's p-values are conservative, so on
# [simulated questionnaires](../docs/performance.md#a-questionnaire) both rates are lower.
#
# </details>
#
# ## Further reading
#
# - The manual has [the codebook, and a command](../docs/questionnaires.md) that also writes a web
#   page.
# - In a textbook, look up *multiple comparisons*, *Holm–Bonferroni method*, *false discovery rate*
#   and *winner's curse*.
#
# Next: [13. Panels, polls and benchmarks](13_panels_and_polls.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text quotes
notebook.quoted([1 - 0.95**15, *holm([0.03, 0.005, 0.04, 0.015])], "0.54 0.06 0.02 0.06 0.045")
if default_run:
    assert all(np.allclose(holm(frame.p_value), frame.p_adjusted) for frame in frames.values())
    worst, milder = frames[1], frames[0.25].query("verdict == 'changed'")
    assert list(milder.question) == ["phq_worth", "phq_focus", "phq_sleep"]
    assert sum(frames[0.25].p_value <= 0.05) == 5 and sum(frames[0].verdict == "changed") == 6
    assert len(worst) == 15 and (worst.discrepancy_low == 0).all()
    widest = worst.sort_values("discrepancy_high").question[-8:]
    assert widest.str.startswith("phq_").all()
