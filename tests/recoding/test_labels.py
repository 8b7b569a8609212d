"""An inferred scale is a guess, whichever door it came in by."""

import pandas as pd
import pytest
from survey_files import counted, labelled

import ordinal_lib as ol
from ordinal_lib.recoding import labels
from ordinal_lib.recoding.labels import means_no_answer

pytestmark = pytest.mark.filterwarnings("error::ordinal_lib.DataWarning")

NON_ANSWERS = [
    *("do_not_know", "DontKnow", "DONTKNOW", "declined", "preferNotToSay", "-9 Declined", "#N/A"),
    *("No sabe", "NO_CONTESTA", "NoSabeNoContesta", "NS/NC", "No sabe o no responde (NO LEER)"),
    *("Nao sei", "Não respondeu", "Je ne sais pas", "NSP", "Refus", "Ne se prononce pas"),
    *("WEISS NICHT", "Ich weiß es nicht", "k.A.", "8. Keine Angabe", "Non sa / non risponde"),
    *("Weet niet/geen mening", "Wil niet zeggen", "ЗАТРУДНЯЮСЬ ОТВЕТИТЬ", "Отказ от ответа"),
    *("(Leer)", "N.S./N.C.", "Weiß nicht/k.A.", "Inap. (not 1 in q1)", "(en blanco)"),
    *("لا اعرف", "لَا أَعْرِف (لا تقرأ)", "رفض الاجابة"),
]
SCALES = [
    ["Improved", "Stayed the same", "Declined"],
    ["Trifft zu", "Teils, teils", "Trifft nicht zu"],
    ["No sabe leer ni escribir", "Básica", "Media"],
    ["Total agreement", "Neither", "Total disagreement"],
    ["Aplica totalmente", "Se aplica en parte", "No aplica"],
    ["Très concernée", "Peu concernée", "Non concernée"],
    ["تنطبق تماما", "تنطبق أحيانا", "لا ينطبق"],
    ["Votaré", "Quizá", "Prefiero no votar"],
    ["Nunca", "A veces", "No siempre"],
    ["Never skipped", "Sometimes", "Often"],
    ["Yes", "Undecided", "No"],
    ["Top 10%", "Middle", "Bottom 10%"],
    ["1. Good", "2. Fair", "3. Bad"],
]


@pytest.fixture(params=["labelled file", "table", "series", "categorical"])
def read(request, tmp_path):
    """One sample with these labels in this order, and 11, 17, 41... people."""

    def sample(labels, order=None):
        people = [11, 17, 41, 83, 5, 3, 2, 1, 19, 23, 29][: len(labels)]
        counts = pd.Series(people, labels, name="wave 1").rename_axis("category")
        if request.param == "series":
            return ol.Sample(counts, labels=order)
        if request.param == "table":
            counts.to_csv(tmp_path / "t.csv")
            return ol.read_counts(tmp_path / "t.csv", order=order)["wave 1"]
        answers = pd.Categorical(counts.index.repeat(people), labels, ordered=True)
        if request.param == "categorical":
            return ol.Sample.from_responses(answers, order=order)
        names = {code: str(label) for code, label in enumerate(labels, 1)}
        path = labelled(tmp_path / "s.sav", answers.codes.astype(int) + 1, names)
        return ol.read_survey(path, "q1", order=order)

    return sample


@pytest.mark.parametrize("label", NON_ANSWERS)
def test_a_non_answer_is_refused_until_it_is_classed(read, label):
    labels = ["Mal", "Bien", label]
    with pytest.raises(ValueError, match="look like no answer"):
        read(labels)
    with pytest.warns(ol.DataWarning, match="The order .* on the scale"):
        assert read(labels, order=labels).counts.tolist() == [11, 17, 41]


@pytest.mark.parametrize("labels", SCALES)
def test_real_answers_draw_nothing(read, labels):
    assert read(labels).counts.tolist() == [11, 17, 41]


@pytest.mark.parametrize("label", ["Sans opinion", "notSure", "No sabe qué decir", "other party"])
def test_a_doubtful_label_draws_a_warning(read, label):
    with pytest.warns(ol.DataWarning, match="may be no answer"):
        assert len(read(["Mal", "Bien", label]).counts) == 3


@pytest.mark.parametrize(("top", "named"), [(8, "8 was"), (9, "7, 8 and 9 were")])
def test_a_scale_that_ends_in_the_usual_missing_codes(read, top, named):
    codes = list(range(1, top + 1))
    with pytest.warns(ol.DataWarning, match=f": {named} taken"):
        read(codes)
    assert len(read(codes, order=codes).counts) == top


@pytest.mark.parametrize("top", [5, 7, 10])
def test_other_lengths_draw_nothing(read, top):
    assert len(read(list(range(1, top + 1))).counts) == top


def test_the_closing_codes_need_no_language(read):
    labels = [f"{code}. fok" for code in range(1, 8)] + ["8. Nem tudja"]
    with pytest.warns(ol.DataWarning, match="Nem tudja"):
        read(labels)


def test_a_stata_file_that_tags_its_non_answers_may_end_in_8(tmp_path):
    labels, tags = {8: "Eight or more", "d": "DK"}, {"Q1": ["d"]}
    path = labelled(tmp_path / "s.dta", [*range(9), "d"], labels, missing_user_values=tags)
    assert counted(path) == ([1] * 9, 1)


def test_seven_points_and_two_spanish_non_answers(tmp_path):
    path = labelled(tmp_path / "s.sav", list(range(1, 10)), {8: "No sabe", 9: "No contesta"})
    with pytest.raises(ValueError, match=r"8 \(No sabe\) and 9 \(No contesta\)"):
        counted(path)
    assert counted(path, missing=[8, "no contesta"]) == ([1] * 7, 2)


def test_a_word_that_only_resembles_a_phrase_does_not_excuse_it():
    assert means_no_answer("No sabe", ["Habitualmente", "Sabroso", "No sabe"])
    assert means_no_answer("Не знаю", ["Значительно лучше", "Не знаю"])


def test_every_listed_phrase_is_found():
    assert len(labels.LANGUAGES) >= 9
    listed = [phrase.strip("* ") for phrase in labels.listed("no_answer", "not_asked")]
    assert [phrase for phrase in listed if not means_no_answer(phrase.upper())] == []
