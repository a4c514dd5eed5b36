"""Mends Asterisk's Russian transcripts, which seldom write ё and leave stress to the reader."""

from train.corpus.asterisk_spelling import Spelling

# Words that these prompts use in this form only. The accent marks a stress that eSpeak NG would put elsewhere.
_MARKED = """
    введённые её ещё зайдёте зашёл звёздочка звёздочку начнётся неё неопределённого неопределён неразрешён отменён
    подключён подчёркивание решётка решётку своё сменён удалён удалённой четвёртый чёрного чёрный
    вре́менное го́лоса демонстрацио́нному добро́ занята́ нача́ла но́мера переадресо́вано подключи́тся прогнози́руемое
    рога́ со́рок уже́ черта́
"""
_TYPING_ERRORS = {
    "взёздочка": "звёздочка",
    "демонтрационным": "демонстрацио́нным",
    "завршить": "завершить",
    "октрября": "октября",
    "первoe": "первое",  # with two Latin letters
    "съерра": "сьерра",
    "увеличиения": "увеличения",
}
_BY_SOUND = {
    "asterisk": "астериск",
    "at": "эт",
    "iax": "иакс",
    "org": "орг",
    "q": "кью",
    "www": "три дабл вэ",
    "z": "зет",
    "атс": "атээ́с",
    "юсб": "ю эс би",
    # eSpeak NG says these digits with a stray й, and these words without.
    "0": "ноль",
    "1": "один",
    "7": "семь",
}
_IN_CONTEXT = (
    (r"\b([Чч]то)(?: бы|бы бы)\b", r"\1бы"),
    (r"\bпо-этому\b", "поэтому"),
    (r"\bпо прежнему\b", "по-прежнему"),
    (r"\bза тем\b", "затем"),
    (r"(?<=ть) / ", ", "),
    (r"(?<=»\.)(?=\w)", " "),
    (r"(?<=\w)\.(?=\w)", " точка "),
    (r"\bаш-323\b", "аш триста двадцать три"),
    (r"\b([Чч])то-то\b", r"\1то́-то"),
    (r"\((статус)\)", r"\1"),  # spoken, unlike other words in brackets
    (r"\b500\b", "пятьсот"),
    (r"\b600\b", "шестьсот"),
    (r"\b28,8\b", "двадцать восемь и восемь"),
)
_PLAIN = str.maketrans({"ё": "е", "\u0301": None})
SPELLING = Spelling(
    {word.translate(_PLAIN): word for word in _MARKED.split()} | _TYPING_ERRORS | _BY_SOUND, _IN_CONTEXT
)

# Model-labelled from what Whisper hears in the recordings.
SAID: dict[str, str | None] = {
    "letters/aa": "эй",
    "letters/w": "дабл вэ",
    "letters/ww": "дабл вэ",
    "phone": "телефон",
    "phonetic/k_p2": "кило",
    "spy-dahdi": "дахди",
}
