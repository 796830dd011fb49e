import pytest

from instances import load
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


SHOPS = "id;x;y;demand\ndepot;0;0;\nМагазин;3;4;5\nРынок;1;2;3\n"  # noqa: RUF001
FLEET = "name;capacity;speed;cost_per_km\n{};20;40;1\n"


@pytest.mark.parametrize("name", ["Газель", "Уаз"])
@pytest.mark.parametrize("encoding", [None, "windows-1251"])
@pytest.mark.parametrize("of_fleet", ["cp1251", "utf-8", "utf-16"])
def test_the_files_of_a_run_share_their_code_page(name, encoding, of_fleet, write):
    fleet = write("fleet.csv", FLEET.format(name), of_fleet)
    instance = load(write("a.csv", SHOPS, "cp1251"), vehicles=fleet, encoding=encoding)
    assert (*instance.kind_of, *instance.node_of) == (name, "Магазин", "Рынок")
    assert bool(instance.warnings) == (encoding is None)


@pytest.mark.parametrize(
    ("encoding", "words"),
    [("klingon", "use a name such as"), ("hex", "use a name such as"), ("utf-8", "not UTF-8")],
)
def test_a_wrong_encoding_is_refused(encoding, words, write, refusal):
    assert words in refusal(load, write("a.csv", SHOPS, "cp1251"), encoding=encoding)
