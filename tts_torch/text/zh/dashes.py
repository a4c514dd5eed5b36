"""Hyphens, dashes and tildes: minus signs, subtraction, ranges, and the hyphen of a name such as 歼-20."""

import re

from tts_torch.text.tables import read_words
from tts_torch.text.tokens import Rule
from tts_torch.text.zh.data import FOLDER, HAN, HAN_RUN
from tts_torch.text.zh.libraries import cut_words, part_of_speech
from tts_torch.text.zh.numbers import cardinal, digits
from tts_torch.text.zh.surroundings import VARIABLE, Match, is_in_formula, text_after, text_before
from tts_torch.text.zh.units import CURRENCY, NUMBER, TEMPERATURE, UNIT, counts_something

_SERIES = read_words(FOLDER / "series.txt")
_LONG_SERIES = tuple(name for name in _SERIES if len(name) > 1)
_ALSO_SUFFIXES = frozenset("卡米强教")  # 积分卡-10 is no helicopter
_MACHINES = "[战客飞斗炸输升警人动油察练]机|导弹|火箭|卫星|坦克|飞船|雷达"
_MACHINE_AFTER = re.compile(f"[A-Z]*(?:[型式]|系列|[{HAN}]{{0,4}}(?:{_MACHINES}))")
_SIGNED_UNIT = re.compile(rf" ?{NUMBER}(?:[~到至][-−]?{NUMBER})? ?(?:{TEMPERATURE}|%|摄氏度|度)")
_NUMERAL = "[一二两三四五六七八九十百千万]"
_DAY_PART = "上午|中午|下午|晚上?|凌晨|早上|次日"
_ENDS_QUANTITY = re.compile(
    rf"(?:[0-9](?:[{HAN}]{{0,2}}|[%°℃℉]|°[CF]| ?[A-Za-z]{{1,3}}[²³]?)"
    "|(?:周|星期)[一二三四五六]|Mon|Tue|Wed|Thu|Fri|Sat) ?$"
)
_STARTS_QUANTITY = re.compile(f" ?(?:[-−+¥$]?[0-9]|周|星期|(?:{_DAY_PART})[0-9]|Tue|Wed|Thu|Fri|Sat|Sun)")
_SUBTRACTS = re.compile(rf"(?:[0-9)²³]|{VARIABLE}) ?_ ?(?:[0-9(√]|{VARIABLE})")


def _is_model(before: str, after: str) -> bool:
    """Whether a hyphen between characters and a number belongs to a name."""
    found = re.match(r"[0-9]{1,4}+(?![.,][0-9]|/-|[~到至][-0-9])", after)
    run = re.search(f"[{HAN}]+$", before)
    if run and re.match(f"[0-9](?:,[0-9])*-(?![0-9])[{HAN}]", after):  # a chemical name, as in 丁-2-炔
        return True
    if not (found and run) or _SIGNED_UNIT.match(after):
        return False
    rest, (*earlier, word) = after[found.end() :], cut_words(run[0])
    if _MACHINE_AFTER.match(rest):
        return True
    is_measured = re.match(f" ?(?![A-Z](?![A-Za-z])){UNIT}|[元分点米万亿]", rest)
    if word in _ALSO_SUFFIXES and earlier and part_of_speech(earlier[-1]) in ("n", "vn", "a", "ad"):
        return False
    # The segmenter may tie a name of one character to the word before it.
    if word in _SERIES or run[0].endswith(_LONG_SERIES) or run[0][-1] in "歼轰铀钚":
        return not is_measured
    is_foreign = part_of_speech(word) == "nrt" or (part_of_speech(word) in ("nr", "nz") and bool(rest[:1].isalpha()))
    return is_foreign and not (is_measured or counts_something(rest))


def _continues_range(before: str, after: str) -> bool:
    """As in 3月-5月 and 5摄氏度-8摄氏度, but not in 3日-5℃."""
    if re.search("[年月日]$", before) and re.match("[0-9]+[年月日]", after):
        return True
    unit = re.search(f"[0-9]([{HAN}]{{1,4}})$", before)
    if not (unit and after[:1].isdigit()):
        return False
    if re.match(f"{NUMBER}{unit[1]}", after):
        return True
    return len(unit[1]) <= 2 and (unit[1] == "度" or not _SIGNED_UNIT.match(after))


def is_minus_sign(before: str, dash: str, after: str) -> bool:
    """For a dash that a number follows. A space after it mostly makes it a list's bullet or a range."""
    is_signed_unit = bool(_SIGNED_UNIT.match(after))
    if after.startswith(" ") and dash != "−" and not (is_signed_unit and HAN_RUN.match(before[-1:])):
        return False
    if dash == "—" and (before.endswith("—") or not re.match(f"{NUMBER} ?{TEMPERATURE}", after)):
        return False
    if re.search(f"(?:[{HAN}℃℉]|[(]%)[)] ?$", before) and not re.match(f"{NUMBER}[年月日]", after):
        return not re.search(f"[0-9][{HAN}℃℉]{{1,2}}[(]", before)  # after a label, as in 温度(℃)-3
    if re.search("(?:[0-9%)°℃℉²³]|°[CF])$", before):
        return False
    if re.search("[0-9%)℃℉] $", before):  # spaced on one side only, as in a row of readings
        is_sum = is_in_formula(before, after) or after.startswith(" ")
        return not is_sum and not counts_something(after.lstrip("0123456789."))
    if re.search("[A-Za-zα-ω]$", before):
        return is_signed_unit and not re.search(f"[0-9] ?[A-Za-z]+$|{VARIABLE}$", before)
    if re.search(f"{VARIABLE} $", before) and is_in_formula(before, after):
        return False
    return not (_continues_range(before, after) or (dash != "−" and _is_model(before, after)))


def _model_number(match: Match) -> str | None:
    before, after = text_before(match), match[1] + text_after(match)
    if _continues_range(before, after) or not _is_model(before, after):
        return None
    return cardinal(match[1]) if len(match[1]) <= 2 and match[1][0] != "0" else digits(match[1])


def _serial(match: Match) -> str | None:
    """The number of a figure or a room: 图3-2, 5-2-301."""
    parts = match[0].split("-")
    before, after = text_before(match), text_after(match)
    is_labelled = re.search("(?<![代发外手仪地])[图表]$|(?:公式|例题|习题)$", before) and not counts_something(after)
    if is_in_formula(before, after) or not (len(parts) > 2 or is_labelled):
        return None
    return " 杠 ".join(cardinal(part) if len(part) <= 2 and part[0] != "0" else digits(part) for part in parts)


def _is_range(before: str, dash: str, after: str) -> bool:
    if _ENDS_QUANTITY.search(before) and _STARTS_QUANTITY.match(after):
        return True
    if _continues_range(before, after) or (re.search("[0-9] ?$", before) and re.match(f" ?{CURRENCY}[0-9]", after)):
        return True
    if found := re.search(f"({_NUMERAL}+)([{HAN}]?)_第?({_NUMERAL}+)\\2", f"{before}_{after}"):  # 三~五天, 一月-三月
        return dash != "—" and found[1] != found[3]
    return dash == "~" and bool(re.search(f"{VARIABLE} ?_ ?{VARIABLE}|[①-⑳Ⅰ-Ⅻ]_[①-⑳Ⅰ-Ⅻ]", f"{before}_{after}"))


def _grade(before: str) -> str | None:
    """The minus of a mark such as A-, or of a blood group."""
    if re.search("R[Hh]$", before):
        return "阴性"
    return "减" if re.search(r"(?a)\b(?:A{1,3}|B{1,3}|[CD])$", before) else None


def _dash(match: Match) -> str | None:
    dash, before, after = match[0], text_before(match), text_after(match)
    if dash in "-−–":
        is_sum = is_in_formula(before, after) or dash == "−" or after.startswith("(-") or before.endswith(")")
        is_sum = is_sum or bool(re.search("(?<![A-Za-z0-9])[nxyk]_[0-9]", f"{before}_{after}"))
        if (is_sum and _SUBTRACTS.search(f"{before[-3:]}_{after[:3]}")) or re.search("(?:UTC|GMT)$", before):
            return "减"
        if re.match(rf"[(√π∞]|{VARIABLE}", after) and re.search(r"(?:^|[=(×÷*<>≤≥≈,，] ?|[为是于])$", before):
            return "负" if is_sum or after[0] in "√π∞" or re.search("[为是于]$", before) else None
    if _is_range(before, dash, after):
        return "到"
    if dash == "~":
        is_flourish = re.search("[的了啦哦呀吧呢哈好嗯啊喔嘛谢约~]$", before)
        return "约" if after[:1].isdigit() and not is_flourish else None
    return _grade(before) if dash in "-−" and re.match("$|[,，。、;!?)级型血的]", after) else None


NUMBER_RULES = (
    Rule("[-–—]", ".([0-9]++)", _model_number),
    Rule("[0-9]", r"[0-9]++(?:-[0-9]++)++(?![.:/][0-9])", _serial),
)
RULES = (Rule("[-–—~−]", ".", _dash),)
