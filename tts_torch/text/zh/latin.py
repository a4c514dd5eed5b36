"""Latin script in Mandarin text: pinyin, addresses, abbreviations, Roman numerals, acronyms and words."""

import re
import unicodedata

from tts_torch.text.roman import roman_value
from tts_torch.text.tables import read_pairs, read_words
from tts_torch.text.tokens import Rule
from tts_torch.text.zh.data import FOLDER, HAN
from tts_torch.text.zh.lexicon import LATIN
from tts_torch.text.zh.loans import english_words, is_english, is_initialism
from tts_torch.text.zh.names import name_readings
from tts_torch.text.zh.numbers import cardinal, digits
from tts_torch.text.zh.pinyin import parse_pinyin
from tts_torch.text.zh.surroundings import Match, any_of, text_after, text_before

_ABBREVIATIONS = read_pairs(FOLDER / "abbreviations.tsv")
_SPELLED = read_words(FOLDER / "spelled.txt")
_WEEKDAYS = read_pairs(FOLDER / "weekdays.tsv")
_SEPARATORS = {".": "点", "@": "艾特", "/": "斜杠", ":": "冒号", "-": "杠", "_": "下划线", "?": "问号", "=": "等于"}
_SEPARATORS |= {"&": "和", "#": "井号", "%": "百分号", "+": "加", "~": "波浪号"}
_SEPARATORS |= {"*": "星号", "!": "感叹号", "$": "美元 符号", "^": "脱字符"}
_PATH = r"[\w/?=&%#~+.:@-]*[\w/]"

_SMALL_ROMAN = "X{0,3}(?:IX|IV|V?I{0,3})"
_LETTER = "[A-Za-zÀ-ÖØ-öø-ǜ]"
_PINYIN_LETTER = rf"(?:u:(?=e?[1-5])|{_LETTER}[\u0300-\u036f]*)"
_PINYIN_WORD = rf"(?:{_PINYIN_LETTER}++(?:[0-5](?![0-9]|\.[0-9]))?+(?:'(?={_LETTER}))?+)++(?![0-9])"
_TONED = re.compile(r"[āáǎàēéěèīíǐìōóǒòūúǔùǖǘǚǜ\u0300\u0301\u0304\u030c]|[a-z](?:[aeiou]|n|ng|r)[1-4](?![0-9])")
_WITHOUT_BASE = str.maketrans("ØøĐđÐðŁłıÆæŒœß", "OoDdDdLliEeEes")  # letters that are no plain one with an accent
_PINYIN_REACH = 16
_LONGEST_ACRONYM = 3  # of those that are always spelled

TONELESS_MARK = "\x01"  # ends a word of pinyin without a tone. The tokenizer turns it into a tag


def spell(letters: str) -> str:
    return " ".join(re.findall("[A-Z]", unicodedata.normalize("NFD", letters).upper()))


def by_character(written: str) -> str:
    pieces = re.findall("[0-9]+|.", written)
    return " ".join(digits(piece) if piece.isdigit() else _SEPARATORS.get(piece) or spell(piece) for piece in pieces)


def _is_toned_pinyin(word: str) -> bool:
    """Neither "A4" is, nor a product such as "Mate3", since pinyin would number each of its syllables."""
    syllables = parse_pinyin(word)
    if not syllables or re.fullmatch("[A-Z]+[0-5]", word):
        return False
    if len(syllables) > 1 and re.fullmatch("[A-Z][a-z]+[0-5]", word):
        return False
    return bool(re.search("[0-5]", word) or _TONED.search(word.lower()))


def _pinyin(match: Match) -> str | None:
    """Syllables without a tone, as in "nǐ hǎo ma", are neutral beside some that have one."""
    word = unicodedata.normalize("NFC", match[0])
    if _is_toned_pinyin(word):
        return word.lower()
    syllables = parse_pinyin(word)
    if not syllables or (word.isupper() and word.isalpha()):
        return None
    around = match.string[max(0, match.start() - _PINYIN_REACH) : match.end() + _PINYIN_REACH]
    neighbours = re.findall(_PINYIN_WORD, unicodedata.normalize("NFC", around))
    if not any(_TONED.search(each) and _is_toned_pinyin(each) for each in neighbours):
        return None
    if word[-1].isdigit():
        return word.lower()
    if word.istitle() and len(syllables) > 1 and name_readings(word.lower()):
        return None
    return word.lower() + ("5" if word.lower() in LATIN else TONELESS_MARK)  # the particle "a" is not the letter


def _roman(match: Match) -> str | None:
    before, after = text_before(match), text_after(match)
    is_numeral = before.endswith("第") or after.startswith(("世", "期", "级", "类"))
    is_numeral |= len(match[0]) > 1 and match[0].strip("X") != "" and not after.startswith("设计")
    return cardinal(str(roman_value(match[0]))) if match[0] and is_numeral else None


def _heading_numeral(match: Match) -> str | None:
    """The numeral of "IV. 风暴". A lone V or X with a period is more often an initial."""
    starts_line = text_before(match).rstrip()[-1:] in ("", *"。!?:;")
    return f"{cardinal(str(roman_value(match[1])))} ," if starts_line and match[0] not in ("V.", "X.") else None


def _weekday(match: Match) -> str | None:
    """Sat and Sun are words too, so they need another weekday or a date beside them."""
    day = any_of(_WEEKDAYS)
    is_certain = re.search(rf"(?:{day}|[0-9日号])\W{{0,3}}$", text_before(match))
    is_certain = is_certain or re.match(rf"\W{{1,3}}(?:{day}|[0-9])", text_after(match))
    return _WEEKDAYS[match[1]] if is_certain or match[1] not in ("Sat", "Sun") else None


def _is_spelled(word: str) -> bool:
    """Judges a word in lower case. Chat writes acronyms so: "nba", "mvp"."""
    if word in LATIN or word in _SPELLED:
        return word in _SPELLED or len(word) == 1
    if name_readings(word):
        return False
    if not re.search("[aeiouy]", word) or is_initialism(word):
        return True
    is_syllable = re.fullmatch("[^aeiou][aeiou][^aeiou]", word)
    return len(word) <= _LONGEST_ACRONYM and not (is_syllable or is_english(word))


def _read_word(written: str) -> str:
    word = written.lower()
    if len(word) > 1 and word in LATIN:
        return word
    is_acronym = word in _SPELLED or (written.isupper() and len(word) <= _LONGEST_ACRONYM)
    if len(word) == 1 or is_acronym or not re.search("[aeiouyv]", word):
        return spell(written)
    if re.fullmatch("(?:[A-Z][a-z]?){2,}", written) and not written.isupper():
        return spell(written)  # NaCl, IoT
    if name_readings(word) and not re.fullmatch("[A-Z]{4}", written):
        return word
    return " ".join(spell(part) if part.isupper() or _is_spelled(part) else part for part in english_words(written))


def _word(match: Match) -> str | None:
    letters = re.sub("[^A-Za-z']", "", unicodedata.normalize("NFKD", match[0]).translate(_WITHOUT_BASE)).strip("'")
    return _read_word(letters) if letters else None


def _address(match: Match) -> str:
    """Says the parts that are known words or names, as in baidu.com, and spells the rest."""
    spoken = []
    for piece in re.findall("[A-Za-z]+|[^A-Za-z]+", match[0]):
        word = piece.lower()
        is_long = piece.isalpha() and len(word) > _LONGEST_ACRONYM and not word.startswith("http")
        is_known = is_long and (name_readings(word) or is_english(word))
        spoken.append(_read_word(word) if is_known else by_character(piece))
    return " ".join(spoken)


ADDRESS_RULES = (
    Rule("[a-zA-Z]", rf"(?a)[a-zA-Z]{{3,8}}://{_PATH}", _address),
    Rule("[a-zA-Z0-9]", r"(?a)[\w.+-]++@[\w-]++(?:\.[\w-]++)+", _address),
    Rule("[a-zA-Z0-9]", rf"(?a)(?:[\w-]++\.)+[a-z]{{2,4}}(?![\w.])(?:[/:]{_PATH})?", _address),
    Rule("[a-zA-Z0-9]", r"(?a)(?:[\w-]++\.)+(?:com|org|net|edu|gov|cn|tw|hk)\b", _address),
)

WORD_RULES = (
    Rule("[Nn]", r"(?i:no)\. ?([0-9]+)", lambda match: f"第 {cardinal(match[1])}"),
    Rule("[A-Za-z]", rf"(?i:({any_of(_ABBREVIATIONS)})\.)", lambda match: _ABBREVIATIONS[match[1].lower()]),
    Rule("[Vv]", r"(?i:vs)(?![A-Za-z])", lambda match: _ABBREVIATIONS["vs"]),
    Rule("[IVX]", rf"(?=[IVX])({_SMALL_ROMAN})[.、](?=[{HAN}])", _heading_numeral),
    Rule("[A-Za-z]", r"(?:[A-Za-z]\.){2,}|[A-Z]\.(?=\s?[^\W\d])", lambda match: spell(match[0])),
    Rule("[IVX]", f"{_SMALL_ROMAN}(?![A-Za-z0-9])", _roman),
    Rule("[A-Z]", "(?:[A-Z][a-z]?)++(?=[₀-₉⁺⁻]|[²³][⁺⁻])", lambda match: spell(match[0])),  # Fe₂O₃ and Na⁺
    Rule("[MTWFS]", rf"({any_of(_WEEKDAYS)})(?![A-Za-z'])", _weekday),
    Rule(_LETTER, _PINYIN_WORD, _pinyin),
    Rule("[EeHh]", r"(?:[Ee]m{2,}|[Hh]m{2,})(?![A-Za-z])", lambda match: "嗯"),
    Rule(_LETTER, rf"(?i:wi-fi|e-mail)|(?:{_LETTER}[\u0300-\u036f]*)+(?:'[a-z]{{1,3}}(?![a-z]))?", _word),
)
