import pytest

from instances.roads.extract.access import Passage
from instances.roads.extract.measures import in_metres, in_tonnes
from instances.roads.extract.profile import ban_of, passage_of, way_of
from instances.roads.extract.signs import CAR, Dimensions

VAN, LORRY = Dimensions(2.7, 2.05, 6, 3.5), Dimensions(3.4, 2.5, 8, 7.5)


def tags_in(text):
    return dict(tag.split("=", 1) for tag in text.split(" + "))


def along(text, vehicle):
    """A letter for each direction: open, local, timed or x for closed."""
    way = way_of({"highway": "residential"} | tags_in(text), vehicle)
    if way is None:
        return "xx"
    speeds, _, local, timed, *_ = way
    sides = zip(speeds, local, timed, strict=True)
    return "".join("olt"[is_local + is_timed] if v else "x" for v, is_local, is_timed in sides)


WAYS = {
    "oo oo xx": [
        *("maxheight=3.2", "maxheight=10'6\"", "maxheight:physical=3.2 m", "maxheight=4;3.2"),
        *("maxheight=4 + maxheight:physical=3.3", "maxheight:legal=320 cm", "maxwidth=2.3"),
        *("maxwidth:physical=7 ft", "width=2.4", "maxlength=7", "maxweight=3.5", "maxweight=8 st"),
        *("maxweightrating=5", "maxgcweight=5000 kg", "maxweight=12,000 lbs", "maxaxleload=4"),
        *("maxweight:hgv=2.8", "maxweightrating:hgv=7", "hgv=no", "access:hgv=no"),
        *("motor_vehicle=no + goods=yes + motorcar=no", "maxweight=5 + hgv=delivery"),
        *("maxheight=3.2 + maxheight:conditional=none @ delivery", "maxheight=3.2 + hgv=delivery"),
        "maxwidth:physical=2.3 + maxwidth:conditional=none @ destination",
        *("hgv:conditional=no @ (weight>5)", "motor_vehicle:conditional=no @ length > 7 m"),
        "maxweight=5 + maxweight:conditional=none @ (psv); none @ agricultural",
        "hgv=no + motor_vehicle:conditional=delivery @ (06:00-11:00)",
    ],
    "oo oo oo": [
        *("maxheight=3.4", "maxheight=none", "maxheight=default", "maxweight=7.5", "hgv=yes"),
        *("maxweight=8.5 st", "maxweight:signed=no", "maxweight:bus=2", "maxspeed=30"),
        *("maxweight=5 + maxweight:hgv=12", "hgv:conditional=no @ (weight>7.5)"),
        *("hgv:conditional=no @ snow", "motor_vehicle:conditional=no @ (Su,PH)"),
        *("maxheight=below_default + maxheight:physical=3.8", "hov:lanes=designated|yes"),
        *("route=ferry + foot=yes + motorcar=yes", "route=ferry + ferry=primary + foot=yes"),
    ],
    "oo oo ll": [
        *("hgv=destination", "hgv=delivery", "hgv=no + hgv:conditional=yes @ delivery"),
        *("maxweight=5 + maxweight:conditional=none @ (delivery;destination)", "hgv=discouraged"),
        "maxweightrating:hgv=5 + maxweightrating:hgv:conditional=none @ destination",
        *("maxweight=5 + maxweight:destination=none", "maxlength=7 + maxlength:except=delivery"),
        *("hgv:conditional=destination @ (weight>5)", "hgv:conditional=delivery @ 22:00-06:00"),
    ],
    "oo oo tt": [
        *("hgv:conditional=no @ (22:00-06:00)", "maxweight:conditional=5 @ (Mo-Fr 22:00-6:00)"),
        "access:conditional=no @ (weight>5 AND Sa,Su)",
        "hgv=no + hgv:conditional=delivery @ (Mo-Sa 06:00-12:00; PH off)",
    ],
    "oo oo xo": ["maxheight:forward=3", "hgv:forward=no", "maxweight:hgv:forward=5"],
    "oo oo ox": ["oneway:hgv=yes", "maxheight=3 + maxheight:forward=4"],
    "oo ll xx": ["maxheight=below_default"],
    "oo xx xx": ["maxheight=2.1", "maxheight=6'9", "maxweight=2.8"],
    "ox ox oo": ["oneway=yes + oneway:hgv=no"],
    "xx xx ll": ["access=no + hgv=delivery", "highway=pedestrian + hgv=destination"],
    "ll ll ll": [
        *("highway=pedestrian + motor_vehicle=delivery", "highway=track + access=private"),
        *("motor_vehicle=no + goods=delivery", "hov=designated"),
    ],
    "tt tt tt": ["highway=pedestrian + vehicle:conditional=delivery @ (06:00-11:00,18:30-21:00)"],
    "xx xx xx": [
        *("goods=no", "access=no + motor_vehicle=police", "access=no + motorcar=mayor"),
        *("maxheight:physical=1.8", "maxwidth:physical=1.5", "status=impassable"),
        *("route=ferry + foot=yes + bicycle=yes", "route=ferry + ferry=footway"),
    ],
}


@pytest.mark.parametrize("expected", WAYS)
def test_where_a_car_a_van_and_a_lorry_may_drive(expected):
    for text in WAYS[expected]:
        assert " ".join(along(text, each) for each in (CAR, VAN, LORRY)) == expected, text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("maxheight=3", "oox"),
        ("barrier=height_restrictor", "oxx"),
        ("barrier=height_restrictor + maxheight=3.5", "ooo"),
        ("barrier=gate + access=yes + maxwidth:physical=2.2", "oox"),
        ("barrier=entrance + width=2.2", "oox"),
        ("barrier=lift_gate + hgv=delivery", "ool"),
        ("barrier=gate + locked=yes", "xxx"),
        ("barrier=gate + locked=yes + access=private", "xxx"),
        ("barrier=gate + locked=yes + motor_vehicle=delivery", "lll"),
        ("highway=crossing + width=1.5", "ooo"),
    ],
)
def test_which_of_them_pass_a_node(text, expected):
    found = [passage_of(tags_in(text), each) for each in (CAR, VAN, LORRY)]
    assert found == [Passage("oltx".index(letter)) for letter in expected]


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("restriction:hgv=no_left_turn", [LORRY]),
        ("type=restriction:hgv + restriction=no_left_turn", [LORRY]),
        ("restriction:conditional=no_left_turn @ (length>7)", [LORRY]),
        ("restriction:hgv:conditional=no_left_turn @ (weight > 12)", []),
        ("restriction=no_left_turn + except=bicycle;motorcar", [LORRY]),
        ("restriction=no_left_turn + except=hgv", [VAN]),
    ],
)
def test_whom_a_turn_restriction_binds(text, bound):
    assert [each for each in (VAN, LORRY) if ban_of(tags_in(text), each)] == bound


@pytest.mark.parametrize(
    ("text", "speeds"),
    [
        ("highway=primary + maxspeed=100 + maxspeed:hgv=60", [80, 48]),
        ("highway=primary + maxspeed=50 + maxspeed:conditional=30 @ (weight>5)", [40, 24]),
        ("highway=residential + maxspeed:hgv=60", [25, 25]),
        ("highway=motorway + maxspeed=130", [104, 80]),
        ("highway=primary + bridge=movable", [5, 5]),
    ],
)
def test_the_speeds_of_a_van_and_a_lorry(text, speeds):
    assert [way_of(tags_in(text), each)[0][0] for each in (VAN, LORRY)] == speeds


def test_units():
    heights = ["6'9", "6' 9\"", "6'9''", "6 ft 9 in", "6'-9\"", "6\N{PRIME}9", "6.75ft"]
    assert list(map(in_metres, heights)) == pytest.approx([2.057] * len(heights), abs=0.003)
    assert in_metres("3m50") == 3.5
    weights = ["7.5t", "7,5", "7 500 kg", "16,535 lbs", "8.267 st", "7.38 lt", "7.5 T"]
    assert list(map(in_tonnes, weights)) == pytest.approx([7.5] * len(weights), abs=0.003)
