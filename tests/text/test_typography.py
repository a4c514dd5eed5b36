import re

import pytest

from tts_torch.text import typography
from tts_torch.text.roman import roman_value


def characters(pattern):
    return re.findall(pattern, "".join(map(chr, range(0x3400))))


@pytest.mark.parametrize(
    ("pattern", "written", "expected"),
    [(typography.SUPERSCRIPT, "⁻¹²", "-12"), (typography.SUPERSCRIPT, "⁰⁹", "09"), (typography.SUBSCRIPT, "₁₀", "10")],
)
def test_raised_and_lowered_numbers(pattern, written, expected):
    assert re.fullmatch(pattern, written)
    assert typography.plain(written) == expected


def test_every_roman_sign_has_a_value():
    values = [roman_value(typography.plain(sign)) for sign in characters(typography.ROMAN_SIGN)]
    assert values == [*range(1, 13), 50, 100, 500, 1000] * 2


def test_every_enclosed_number_has_a_value():
    assert {typography.enclosed_value(sign) for sign in characters(typography.ENCLOSED_NUMBER)} == set(range(51))


def test_fractions():
    assert all("".join(typography.fraction_parts(sign)).isdecimal() for sign in characters(typography.FRACTION))
    assert [typography.fraction_parts(written) for written in ("⅜", "⁵⁄₁₆")] == [("3", "8"), ("5", "16")]


def test_temperatures():
    found = re.findall(typography.TEMPERATURE, "3ºC, 4˚ F, 5℉, 6ᵒC, 1º Curso")
    assert list(map(typography.temperature_scale, found)) == ["°C", "°F", "°F", "°C"]
