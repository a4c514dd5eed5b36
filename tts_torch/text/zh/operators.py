"""Signs of arithmetic and comparison, and the arrows and angle brackets that look like them."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.zh.data import HAN
from tts_torch.text.zh.numbers import power
from tts_torch.text.zh.surroundings import CLAUSE_REACH, VARIABLE, Match, is_in_formula, text_after, text_before
from tts_torch.text.zh.units import CURRENCY

_RELATIONS = {"<": "小于", ">": "大于", "<=": "小于等于", ">=": "大于等于", "!=": "不等于", "==": "等于"}
_ENDS_TERM = re.compile(rf"(?:[0-9)²³₀-₉]|{VARIABLE}) ?$")
_STARTS_TERM = re.compile(rf" ?[-−]?(?:[0-9(√]|{VARIABLE})")
_STARTS_NUMBER = re.compile(rf" ?[-−+]?{CURRENCY}?\.?[0-9]")
_MENU = re.compile(
    "打开|点击|单击|点按|轻点|进入|前往|选择|依次|找到|转到|路径|菜单|位置|设置|设定|首页|主页|我的|选项|控制面板"
    f"|(?:^|[^{HAN}]|在)(?:文件|编辑|视图|工具|插入|格式|开始|帮助)_"
)
_CLAUSE_END = re.compile("[。，,;!?\n]")


def _is_menu_path(before: str, after: str) -> bool:
    before, after = _CLAUSE_END.split(before)[-1], _CLAUSE_END.split(after)[0]
    if _STARTS_NUMBER.match(after):  # 设置>通用>5G
        return bool(_MENU.search(before) and re.search(f"(?:设置|>[{HAN}]+)$", before))
    is_chain = re.search(r">[^>]{2,}$", before) or re.match(r"[^>]{2,}>", after)
    is_english = re.search("[A-Za-z]{2} ?$", before) and re.match(" ?[A-Z][a-z]", after)
    return bool(_MENU.search(f"{before}_{after}") or is_chain or is_english)


def _is_bracket(before: str, sign: str, after: str) -> bool:
    """As in <三国演义>."""
    inside = r"[^\s<>=0-9,，。-][^<>,，。]*"
    if sign == "<":
        return bool(re.match(f"{inside}>", after)) and not _ENDS_TERM.search(before)
    opened = re.search(f"<{inside}$", before)
    return bool(opened and not _ENDS_TERM.search(before[: opened.start()]))


def _angle(match: Match) -> str | None:
    sign, before, after = match[0], text_before(match, CLAUSE_REACH), text_after(match, CLAUSE_REACH)
    if _is_bracket(before, sign, after):
        return None
    if _ENDS_TERM.search(before) and _STARTS_TERM.match(after):
        return _RELATIONS[sign]
    has_sides = re.search(r"(?!_)[\w%)”」】\"] ?$", before) and re.match(r" ?(?!_)[\w(“「【\"]", after)
    if sign == ">" and has_sides and _is_menu_path(before, after):
        return ","
    return _RELATIONS[sign] if has_sides or _STARTS_NUMBER.match(after) else None


def _relation(match: Match) -> str | None:
    has_sides = re.search(r"[\w%)] ?$", text_before(match)) and re.match(r" ?[-\w(¥$]", text_after(match))
    return _RELATIONS[match[0]] if has_sides or match[0][0] in "<>" else None


def _arrow(match: Match) -> str:
    is_change = re.search(r"[0-9]\S{0,2} ?$", text_before(match)) and _STARTS_NUMBER.match(text_after(match))
    return "到" if is_change else ","


def _chevron(match: Match) -> str | None:
    """A step of a menu path, unless it closes a quotation."""
    return None if re.search("[«‹]", text_before(match, CLAUSE_REACH)) else ","


def _trend(match: Match) -> str | None:
    is_beside_number = _STARTS_NUMBER.match(text_after(match)) or re.search("[0-9%] ?$", text_before(match))
    return {"↑": "上升", "↓": "下降"}[match[0]] if is_beside_number else None


def _times(match: Match) -> str | None:
    before, after = text_before(match), text_after(match)
    if match[0] == "x":  # else it is a variable, as in 2x-1
        return "乘" if re.search("[0-9)] ?$", before) and re.match(" ?[0-9(]", after) else None
    if not (_ENDS_TERM.search(before) and _STARTS_TERM.match(after)):
        return None
    return "乘" if match[0] == "*" or is_in_formula(before, after) else None


def _caret(match: Match) -> str | None:
    before = text_before(match, CLAUSE_REACH)
    is_power = match[1] == "^" or (_ENDS_TERM.search(before) and "**" not in before)  # else the stars end bold text
    return power(match[2].strip("(){}")) if is_power else None


_EXPONENT = r"[-−+]?(?:[0-9]++(?:\.[0-9]+)?|[A-Za-z](?![A-Za-z]))"

RULES = (
    Rule("[-=→⇒➔➜➡⟶]", "-{1,2}>|=>|[→⇒➔➜➡⟶]", _arrow),
    Rule("[↑↓]", ".", _trend),
    Rule("[<>!=]", "(?<!=)[<>!=]=(?!=)", _relation),
    Rule(">", r"(?<=\w)>>(?=\w)", lambda match: ","),
    Rule("[<>]", ".", _angle),
    Rule("[»›▸]", rf"(?<=[{HAN}]).(?=\w)", _chevron),
    Rule(r"[\^*]", rf"(?<=[\w)])(\^|\*\*)({_EXPONENT}|[({{]{_EXPONENT}[)}}])(?!\*\*)", _caret),
    Rule("[x*·]", ".", _times),
    Rule(r"\|", r"\|([a-z])\|", lambda match: f"{match[1].upper()} 的 绝对值"),
)
