import pytest

from tts_torch.io.encodings import decode_text


@pytest.mark.parametrize(
    ("page", "reading"),
    [
        ("<h1>Tides</h1><p>High at\n noon<p>Low later", "tides. / high at noon. / low later."),
        ("<head><title>No</title><style>p{}</style><script>if(a<b)c('</p>')</script><body>Yes", "yes."),
        ("<nav><a href=/>Home</a></nav><p hidden>No<p>Yes<span style='display: none'>no</span>", "yes."),
        ("Type <code>dir</code>:<pre><code>ls -l</code></pre>Done", "type dir. / done."),
        ("<pre class=verse>Rain falls\nwind blows\n\nsun sets</pre>", "rain falls, wind blows. / sun sets."),
        ("Buy:<ul><li>tea<li><p>jam</p></ul>Then go", "buy; tea, jam. / then go."),
        ("<ol start=4><li>Sit<li value=9><p>Stand</ol>", "four, sit. / nine, stand."),
        ("<table><tr><th>Day<th>Rain<tr><td><p>One</p><td><p>5</p></table>", "day, rain. / one, five."),
        ("<dl><dt>Cat<dd>A pet<dt>Owl<dd>A bird</dl>", "cat. / a pet. / owl. / a bird."),
        ("<span class=drop>O</span>nce on the 1<sup>st</sup>, <img alt=T>wo", "once on the first, two."),
        ("It rose<sup><a href='#n'>2</a></sup>, fell<a href='notes.html#b'>3</a>.<sup>4</sup>", "it rose, fell."),
        ("See part <a href='#p'>3</a><a epub:type=noteref href='#x'>iv</a>", "see part three."),
        ("A 5 m<sup>2</sup> room", "a five square meter room."),
        ("Caf&eacute; &lt;3 &#8364;5 R&D a < b", None),
        ("Go to <a href='https://example.org/a'>https://example.org/a</a>.", "go to link."),
        ("<p>End</p><p>* * *</p><p>Start<br><br>Anew", "end. / start. / anew."),
        ("<![if x]><![bad]><?php ?><s>Old</s> <mark>news</mark><b", "old news b."),
        ("<div>" * 5000 + "<i lang=en>" * 500 + "Deep", "deep."),
    ],
    ids=lambda value: (value or "")[:30],
)
def test_pages(said, page, reading):
    expected = reading or said("Café <3 €5 R&D a < b", "text")
    assert said(page, "html").replace("meters", "meter") == expected


def test_a_page_is_known_by_its_beginning(said):
    assert said('<?xml version="1.0"?>\n<!DOCTYPE html>\n<html><title>No</title>\n\n    1 *and* 2') == "one and two."


def test_spans_point_into_the_page(read):
    page = "<p title='fish'>\r\n  fish &amp;\n<a href='chips'>chips</a> <img src='peas.png' alt='peas'>"
    spans = [word.span for word in read(page, "html")[0].words]
    assert [page[slice(*span)] for span in spans] == ["fish", "&amp;", "chips", "peas"]
    assert [start for start, _ in spans] == [page.rindex(each) for each in ("fish", "&", "chips", "peas")]


@pytest.mark.parametrize("head", ['<meta charset="{}">', '<?xml version="1.0" encoding="{}"?>'])
@pytest.mark.parametrize(("encoding", "text"), [("iso-8859-2", "Łódź"), ("big5", "你好"), ("iso-8859-15", "5 €")])
def test_a_page_is_decoded_as_it_says(head, encoding, text):
    page = head.format(encoding) + text
    assert decode_text(page.encode(encoding)) == decode_text(page.encode()) == page
