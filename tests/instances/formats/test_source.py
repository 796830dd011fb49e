import pytest

from instances.formats.source import Source

WESTERN = "id\nCafé Müller\nSão João\n“Émile” \u2013 l\u2019été…\nÞór\n£5 shop\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_needs_no_guess(encoding, write):
    source = Source.read(write("a", WESTERN, encoding))
    assert (source.text, source.warnings) == (WESTERN, [])


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1252", WESTERN),
        ("cp1250", "id\nŁódź\nŻabka\nKraków\nGdańsk\nŚwidnica\n"),
        ("cp1251", "id\nМосква\nПятёрочка\nМагазин\nСклад\n"),  # noqa: RUF001
        ("cp932", "id\n東京都\n銀座店\nコンビニ\n大阪表\n"),
    ],
)
def test_a_code_page_is_guessed_aloud(page, text, write):
    source = Source.read(write("a", text, page))
    assert source.text == text
    assert page in source.warnings[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xef\xbb\xbf", "empty"),
        (WESTERN.encode("utf-16")[:-1], "cut off"),
        (WESTERN.encode() + b"\xff", "damaged at byte"),
        (b"<html><table><tr><td>id", "web page"),
        (b"GIF89a\x01\x00\x01\x00\x00!", "not text"),
    ],
)
def test_what_is_not_text(content, words, write, refusal):
    assert words in refusal(lambda: Source.read(write("a", content)).text)
