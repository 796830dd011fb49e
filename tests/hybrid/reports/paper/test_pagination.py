from hybrid.reports.paper.pagination import Column, Entry, Heading, Text, paginate

COLUMNS = [Column("#", 38), Column("Stop", 400), Column("Signed", 100)]
STOP = Entry([[Text("", "1")], [Text("Mill", "Mill Lane 1"), Text("", "Phone: 123")], []])


def pages_of(entries):
    return paginate("drivers", COLUMNS, [(Heading(1, "Route 1", ["Monday"]), entries)]).pages


def test_paragraphs_are_run_together_only_to_save_a_page():
    assert pages_of([STOP] * 20)[0].entries[0] == STOP
    (page,) = pages_of([STOP] * 30)
    assert page.entries[0].cells[1] == [Text("Mill", "Mill Lane 1 \N{MIDDLE DOT} Phone: 123")]


def test_no_row_is_lost_and_no_page_ends_on_a_trips_heading():
    trip, line = Entry([[Text("Trip 2")]], "leading"), Entry([[Text("", "an order")]])
    for before in range(40, 50):
        pages = pages_of(entries := [*[line] * before, trip, *[line] * 9])
        assert [entry for page in pages for entry in page.entries] == entries
        assert [page.number for page in pages] == ["1 of 2", "2 of 2"]
        assert pages[0].entries[-1] != trip
