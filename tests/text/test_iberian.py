import unicodedata
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import normalisation, pronunciation
from train.text import catalan_choices
from tts_torch.text import load_language
from tts_torch.text.ca.choices import decide, learned_choices, windows
from tts_torch.text.tables import read_table

SHARED = Path(__file__).parents[3] / "shared" / "text"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference texts in ../shared are absent")


def words_of(code, text):
    return [word for sentence in load_language(code).sentences(text) for word in sentence.words]


def bare(code, text):
    return " ".join(word.text for word in words_of(code, text))


def phones_of(code, text):
    forms = (word.pronunciations[0] for word in words_of(code, text))
    return " ".join(".".join(["", "ˈ", "ˌ"][part.stress] + "".join(part.phones) for part in form) for form in forms)


@pytest.mark.parametrize(("code", "written", "spoken"), read_table(Path(__file__).with_name("iberian_readings.tsv")))
def test_reading(code, written, spoken):
    tokens = list(load_language(code).tokenizer.tokens(written, lambda *skipped: pytest.fail(str(skipped))))
    tokens[-1].punctuation = tokens[-1].punctuation or "."
    assert (
        " ".join((each.text.upper() if each.is_letter else each.text) + each.punctuation for each in tokens) == spoken
    )


@pytest.mark.parametrize(
    ("code", "written", "phones"),
    [
        ("es", "cigüeña", "θi.ˈɣwe.ɲa"),
        ("es-419", "ascensión", "a.sen.ˈsjon"),
        ("es", "país, aire, Uruguay, árbol, reloj", "pa.ˈis ˈaj.ɾe u.ɾu.ˈɣwaj ˈaɾ.βol re.ˈlox"),
        ("es", "rápidamente, México, honra", "ˌra.pi.ða.ˈmen.te ˈme.xi.ko ˈon.ra"),
        ("es", "un beso de gato, dos", "ˈum ˈbe.so ðe ˈɣa.to ˈdos"),
        ("ca", "terra, porta, boca, cel", "ˈtɛ.rə ˈpɔr.tə ˈbo.kə ˈsɛl"),
        ("ca", "cantar, mar, camp, blanc, fred", "kən.ˈta ˈmar ˈkam ˈblaŋ ˈfɾɛt"),
        ("ca", "col·lecció, caixa, maig, noia", "kul.lək.si.ˈo ˈka.ʃə ˈmatʃ ˈnɔ.jə"),
        ("ca", "fer-ho, vint-i-u, l'home", "ˈfe.ɾu ˈbin.ti.ˈu ˈlɔ.mə"),
        ("ca", "els amics, cap dia, vint anys", "əlz ə.ˈmiks ˈkab ˈdi.ə ˈbint ˈaɲs"),
        ("ca", "una abella", "ˈun ə.ˈβɛ.ʎə"),
        ("es", "Mmmm, psst, shhh, brrr", "mm pst ʃʃ br"),
        ("ca", "Hmm, pst, grrr", "mm pst ɡr"),
        ("es", "OLED", "ˈo.leð"),
    ],
)
def test_pronunciation(code, written, phones):
    assert phones_of(code, written) == phones


@pytest.mark.parametrize(
    ("code", "stretched", "plain"),
    [
        ("es", "Bueeeeno, siiií, GOOOOL, graciasss", "Bueno, sí, gol, gracias"),
        ("es", "corrrre, lllega", "corre, llega"),
        ("ca", "Nooooo, adéééu, mooolt", "No, adéu, molt"),
    ],
)
def test_stretched_words_sound_like_plain_ones(code, stretched, plain):
    assert phones_of(code, stretched) == phones_of(code, plain)


def test_the_aligner_is_offered_the_form_after_a_pause():
    word = words_of("es-419", "la boca")[1]
    assert [form[0].phones[0] for form in word.pronunciations] == ["β", "b"]
    assert word.language == "es-419"


@pytest.mark.parametrize("code", ["es", "ca"])
def test_spans_decomposed_accents_and_skips(code, caplog):
    text = unicodedata.normalize("NFD", "camió 😀 2 € 語")
    spans = [(word.text, text[slice(*word.span)]) for word in words_of(code, text)]
    assert spans == [("camió", text[:6]), ("dos", "2 €"), ("euros", "2 €")]
    assert len(caplog.records) == 1


PIECES = [
    *"0123459.,:/-'’ \n€$%º°ª½@·+()hlsdaixIVXñçſİßŋ\u0301",
    *"#*~<>−²⁸⁻₂Ⅳ①′",
    "000",
    "km",
    "mil",
    "dic",
    "abril",
    "siglo ",
    "Sr",
    "es",
]


@pytest.mark.parametrize("code", ["es", "ca"])
@settings(max_examples=300, derandomize=True, deadline=None)
@given(text=st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.text(max_size=12))
def test_any_text_gives_words_that_can_be_spoken(code, text):
    for word in words_of(code, text):
        assert 0 <= word.span[0] < word.span[1] <= len(text)
        syllables = [syllable for form in word.pronunciations for syllable in form]
        assert all(part.phones and set(part.phones) <= load_language(code).phones.keys() for part in syllables)


@pytest.mark.parametrize(("code", "minus"), [("es", "menos"), ("ca", "menys")])
def test_a_minus_is_said_after_any_mark(code, minus):
    texts = [f"7 kg{mark}{sign}3" for mark in ' /([{:;,=<>~≈×*|«"' for sign in "-–−"]
    assert [text for text in texts if not bare(code, text).endswith(f"{minus} tres")] == []


def test_learning_keeps_a_rule_and_its_exception():
    listed = {"seta": "sɛtə", "peta": "pɛtə", "meta": "mɛtə", "reta": "retə"}
    table = catalan_choices.learn(
        [each for word in listed for each in catalan_choices.examples_of(word, {listed[word]})]
    )
    assert [decide(table, windows(word, 1)) for word in ("netes", "reta", "retes")] == [True, False, False]


@needs_shared
def test_reported_misreadings():
    cases = [row for row in read_table(SHARED / "cases.tsv") if row[0] in ("es", "ca")]
    assert cases and [text for code, text, right in cases if bare(code, text) not in right.split(" | ")] == []


@needs_shared
def test_agreement_with_nemo():
    rows = normalisation.read_cases(SHARED / "normalisation/es.tsv")
    same = len(rows) - len(normalisation.differing("es", rows))
    assert same >= 0.85 * len(rows)


@needs_shared
def test_spanish_against_wikipron():
    listed = pronunciation.read_variants(SHARED / "pronunciations/es.tsv")
    right = len(listed) - len(pronunciation.differing(listed))
    assert right >= 0.98 * len(listed)


@needs_shared
def test_catalan_against_wikipron():
    variants = catalan_choices.read_variants(SHARED / "pronunciations/ca.tsv")
    assert catalan_choices.share_right(learned_choices(), dict(list(variants.items())[::10])) >= 0.85
