"""Markdown, and the constructs that a text of no stated kind gets."""

import textwrap
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tts_torch import TTSError
from tts_torch.markup.written import Written

CONSTRUCTS = [
    ("To brew:\n1. Boil the kettle\n2. Warm the pot", "to brew; one, boil the kettle. / two, warm the pot."),
    ("Go on:\n3) Stir\n4) Pour", "go on; three, stir. / four, pour."),
    ("1. Wash\n1. Dry\n1. Fold", "one, wash. / two, dry. / three, fold."),
    ("Pack:\n- socks\n- a map\nThen leave early.", "pack; socks, a map. / then leave early."),
    ("* Fruit\n  * figs\n  * limes\n* Bread", "fruit. / figs, limes, bread."),
    ("- a cup of tea that has gone\ncold\n- toast", "a cup of tea that has gone cold, toast."),
    ("+ Lock the door", "lock the door."),
    ("- [ ] Water the fern\n- [x] Pay the rent", "water the fern, pay the rent."),
    ("### Traffic\nThe bridge is shut.", "traffic. / the bridge is shut."),
    ("## 2. Wiring ##\nUse red.", "two, wiring. / use red."),
    ("Traffic\n=======\nIt is slow.", "traffic. / it is slow."),
    ("Oak\nAsh\nElm", "oak, ash, elm."),
    ("rice\nsoy sauce\nleeks", "rice, soy sauce, leeks."),
    ("Doors open: 3\nWindows open: 2", "doors open; three, windows open; two."),
    ("Bring these\n• rope\n• tape.", "bring these, rope, tape."),
    ("| Pet | Age |\n|:--|--:|\n| Cat | 4 |\n| | 12 |", "pet, age. / cat, four. / twelve."),
    ("Read the [user notes](https://example.net/a_(b) 'Title') again.", "read the user notes again."),
    ("Ask [the desk][d].\n\n[d]: https://example.net/desk", "ask the desk."),
    ("[![Tests pass](https://example.net/b.svg)](https://example.net)![](a.png)![b.png](b.png)", "tests pass."),
    ("It is at <https://example.net/x> now.", "it is at link now."),
    ("It is **5**, *not* __6__ or ~~7~~.", "it is five, not six or seven."),
    ("Run `make all` so:\n```sh\nmake all\n\n# again\n```\nDone.", "run make all so. / done."),
    ("> Be brief.\n> Then stop.", "be brief. / then stop."),
    ("He slept.\n\n- - -\n\nDawn broke.", "he slept. / dawn broke."),
    ("He slept.\n\n~~~\n\nDawn broke.", "he slept. / dawn broke."),
    ("The dam held.[3][4] Few knew,[a] or cared[^why].", "the dam held. / few knew, or cared."),
    ("The dam held.²³ Lisbon[7] and its harbour⁴ were safe.", "the dam held. / lisbon and its harbour were safe."),
    ("Good day<br/>the <i>post</i> has <b>c</b>ome.<!-- no -->", "good day, the post has come."),
    ("Salt &amp; pepper isn&#x27;t&nbsp;here.", "salt and pepper isn't here."),
    ("Hi <script>alert(1)</script><amazon:effect name='x'>there</amazon:effect>", "hi there."),
    ("<details>\n<summary>More</summary>\n\n**Bold** text\n\n</details>", "more. / bold text."),
    (
        "\x1b[1;31mTests failed\x1b[0m in \x1b]8;;https://example.net\x1b\\one\x1b]8;;\x1b\\ file",
        "tests failed in one file.",
    ),
    ("---\ntitle: Notes\ntags:\n  - a\n---\nHello.", "hello."),
    ('Say <sub alias="ten">X</sub> and <say-as interpret-as="digits">42</say-as>.', "say ten and four two."),
]


@pytest.mark.parametrize(("text", "reading"), CONSTRUCTS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_constructs_are_read_by_default(said, text, reading, line_end):
    assert said(text.replace("\n", line_end)) == reading
    if "~~~" not in text:
        assert said(text.replace("\n", line_end), "markdown") == reading


@pytest.mark.parametrize(
    ("code", "text", "reading"),
    [
        ("es", "Abre el [mapa](https://example.net/m) ya.[2]", "abre el mapa ya."),
        ("es", "Pasos:\n1. Casa\n2. Calle", "pasos; uno, casa. / dos, calle."),
        ("ca", "# Temps\nPlou a <https://example.net>.", "temps. / plou a enllaç."),
        ("zh", "**注意：**请读[手册](https://example.net/m)[1]。", "注意; 请读 手册."),
        ("zh", "苹果\n香蕉\n葡萄", "苹果, 香蕉, 葡萄."),
    ],
)
def test_every_language_gets_them(said, code, text, reading):
    assert said(text, "auto", code) == reading


@pytest.mark.parametrize(
    "text",
    [
        *("a < b and c > d", "if a<b and c>d", "Use List<String> here", "Type <your name> there", "Add a <script> tag"),
        *("2*3*4 is 24", "Dial *123*4# now", "snake_case_name", "AT&T; R&D", "x[1] = items[2]", "Press [1] to stay."),
        *("[Ann]: hello", "Call f[i](x)", "- 5 degrees", "+ 44 20", "> 5 items", "# 1 fan", "3\n+ 4\n+ 5"),
        *("1984. A bad year.", "    An indented line.", "It is 10⁸ or x² or 5 metres²", "www.example.org/a is up"),
        *("See https://example.org/a.", "We met at the\nOld Mill, near\nSandy Lane.", "One.\n\nTwo.", "a | b"),
    ],
)
def test_near_neighbours_stay_plain(read, text):
    assert read(text) == read(text, "text")


def test_hard_wrapped_prose_gains_no_pause(said):
    prose = (
        "The Lord Mayor of London met Prince Albert on 4 May 1851 - a Sunday - at Hyde Park, and the Duke of "
        "Wellington spoke of the Crystal Palace for 2. It rained, said The Times, until Monday."
    )
    for width in range(25, 90):
        assert said(textwrap.fill(prose, width)) == said(prose), width


def test_literal_text_keeps_its_constructs(said):
    assert "example" in said("[a](https://example.org)", "text") and "amp" in said("&amp;", "text")


def test_only_known_markdown_hides_addresses_and_indented_code(said):
    text = "See https://example.org/a, or not (https://example.org/b).\n\n    indented()"
    assert said(text, "markdown") == "see link, or not."
    assert "example dot org" in said(text) and "indented" in said(text)


def test_blocks_pause_by_their_weight(read):
    heading, first, scene, last = read("# Title\nOne. Two.\n\n***\n\n***\n\nThree.\n\n***")
    assert heading.silence > first.silence == 0 and scene.words[-1].pause == 1.2 and last.words[-1].pause is None


def test_tags_of_ssml_need_no_root_and_a_faulty_one_only_warns(read, said, caplog):
    (sentence,) = read('Hold <break time="2s"/> on, <prosody rate="slow">**please**</prosody>.')
    assert [(word.pause, word.style.rate) for word in sentence.words] == [(2.0, 1.0), (None, 1.0), (None, 0.75)]
    assert said('Hold <prosody rate="brisk">on</prosody>.') == "hold on." and "'brisk' is unknown" in caplog.text


def test_spans_point_into_the_source(read):
    text = (
        "# one one\n\n> - two [three](https://two.example/three/four) four\n>   five `six\n>   seven`\n\n"
        "| eight | eight \\| nine |\n|-|-|\n| *ten* | ![owl](owl.png) owl <b title='cat'>cat</b> |\n"
    )
    words = [word for sentence in read(text, "markdown") for word in sentence.words]
    assert [text[slice(*word.span)] for word in words] == [word.text for word in words]
    starts = [word.span[0] for word in words]
    assert starts == sorted(set(starts)) and len(words) == 15
    assert starts[4] == text.index(") four") + 2 and starts[-2:] == [text.index(") owl") + 2, text.index(">cat") + 1]


def test_captions_show_the_text_without_its_markup():
    text = "| **Fi**sh &amp; [chips](https://example.org) | 50% | 3 |\n|-|-|-|"
    assert Written(text, "auto").around(4, text.index("3") + 1) == "Fish & chips 50% 3"


def test_the_readme_is_read_without_a_tag_or_an_address(said):
    reading = said((Path(__file__).parents[3] / "README.md").read_text(encoding="utf-8"), "markdown")
    assert "unit selection" in reading and not [
        each for each in ("dot m d", "docs slash", "h t t p") if each in reading
    ]


PIECES = [
    *("# ", "- ", "1. ", "> ", "```", "`", "*", "**", "_", "~~", "[", "](a/b)", "![", "]", "|", "|-|-|", "\\", "&amp;"),
    *("<b>", "</b>", "<br>", "<li>", "</ul>", "<ol>", "<td>", "<pre>", "</pre>", "<!--", "-->", "<break/>", "<s>", "<"),
    *("<emphasis>", "</emphasis>", "<p lang=es>", "<img alt='a b'>", "<http://a.b>", "<sup>", "\x1b[0m", "¹", "\0"),
    *("word", "Word", "5", ".", ":", " ", "  ", "\t", "\n", "\n", "\n\n", "\r", "\f", "\u2028", "\xa0", "水"),
]


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=14), st.sampled_from(["auto", "markdown", "html"]))
def test_any_mixture_is_read_in_order(read, pieces, markup):
    text = "".join(pieces)
    try:
        spans = [word.span for sentence in read(text, markup) for word in sentence.words]
    except TTSError as error:
        assert "at least one word" in str(error)
        return
    assert all(0 <= start < end <= len(text) for start, end in spans)
    assert [start for start, _ in spans] == sorted(start for start, _ in spans)
    assert all(isinstance(Written(text, markup).around(*span), str) for span in spans)
