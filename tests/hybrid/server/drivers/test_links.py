import datetime

import pytest
import segno

from hybrid.server.desk.slow_tasks import driver_page
from hybrid.server.drivers import links
from hybrid.server.drivers.links import DeadLink
from hybrid.server.drivers.phone_address import PhoneAddress


def test_a_link_shows_its_route_once_that_is_handed_out_and_nothing_else(dispatcher):
    phone = dispatcher.phone(1)
    assert (phone.view["version"], phone.view["sheet"]) == (None, None)
    dispatcher.plan(("AC-7", "east1 east2", 6), ("van", "north1 east3", 9))
    dispatcher.hand_out()
    dispatcher.edit(kind="cancel", stop="east2")
    assert (phone.stops, phone.view["changes"]) == (["east1", "east2"], [])
    sheet = phone.view["sheet"]
    assert all(part in sheet for part in ("AC-7", "Ada", "07:00", "tel:02415550101", "&lt;b&gt;"))
    assert not any(word in str(phone.view) for word in ("north1", "east3", "777", "817", "cost"))


def test_a_link_follows_its_vehicle_and_a_new_one_revokes_it(dispatcher):
    dispatcher.hand_out()
    lorry, van = dispatcher.phone(1), dispatcher.phone(2)
    dispatcher.plan(("van", "east1", 6), ("van", "north1", 9), ("AC-7", "east2 east3", 6))
    assert dispatcher.phone(3).secret == lorry.secret != dispatcher.phone(1).secret
    dispatcher.hand_out()
    assert (lorry.stops, van.stops) == (["east2", "east3"], ["north1"])
    dispatcher.links(renewed=dispatcher.links()[3]["name"])
    with pytest.raises(DeadLink):
        lorry.send()
    assert (dispatcher.phone(3).stops, van.stops) == (["east2", "east3"], ["north1"])


def test_a_link_outlasts_the_night_but_not_the_next_day(dispatcher, monkeypatch):
    phone, today = dispatcher.phone(1), datetime.date.today()

    def go_on(days):
        later = {"today": staticmethod(lambda: today + datetime.timedelta(days))}
        monkeypatch.setattr(links, "date", type("Later", (datetime.date,), later))

    go_on(1)
    assert phone.view["vehicle"] == "AC-7"
    go_on(2)
    with pytest.raises(DeadLink):
        phone.send()
    assert dispatcher.phone(1).view["vehicle"] == "AC-7"
    with pytest.raises(DeadLink):
        phone.send()


def test_a_printed_sheet_has_its_own_code_and_version_and_says_if_no_phone_can_open_it(dispatcher):
    def sheet(reach):
        return driver_page(dispatcher.folder, None, 1, PhoneAddress("http://phones.test", reach))

    assert all(text in sheet("this computer") for text in (b"draft of version 1", b"opens only"))
    dispatcher.hand_out()
    page = sheet("stated").decode()
    codes = [segno.make_qr(link["url"]) for link in dispatcher.links().values()]
    assert [code.svg_inline(omitsize=True) in page for code in codes] == [True, False]
    assert "version 1" in page and "draft of" not in page and "opens only" not in page
