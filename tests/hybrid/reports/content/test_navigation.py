import pytest

from hybrid.reports.content.navigation import with_phones


@pytest.mark.parametrize(
    ("heading", "line", "numbers"),
    [
        ("Tel.", "0241 / 55 50 10", ["0241555010"]),
        ("Telefon", "0241 555010 / 0171 5550102", ["0241555010", "01715550102"]),
        ("phone_no", "555010", ["555010"]),
        ("Téléphone", "01.99.00.12.34", ["0199001234"]),
        ("Note", "call +49 (0)241 555-010 by 08:30", ["+49241555010"]),
        ("Note", "Tel:02415550101, or (202) 555-0143", ["02415550101", "2025550143"]),
        ("Contact", "02415550101", ["02415550101"]),
        ("Customer no", "0000123456", []),
        ("Address", "Markt 12, 01067 Dresden", []),
        ("Note", "shut 01.02.2027 - 05.02.2027, open 06.00-08.30 09.00-12.00", []),
        ("Hotel", "20270102", []),
    ],
)
def test_phone_numbers_become_links_and_other_numbers_do_not(heading, line, numbers):
    pieces = list(with_phones(heading, line))
    assert "".join(text for text, _ in pieces) == line
    assert [link for _, link in pieces if link] == [f"tel:{number}" for number in numbers]
