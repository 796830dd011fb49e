"""Small maps, drawn in metres east and north of one point."""

import math
from xml.sax.saxutils import quoteattr

from instances import Depot, Instance, Store, VehicleType

A_DEGREE = math.radians(6_371_000)
WEST, MIDDLE, EAST = (0, 0), (500, 0), (1000, 0)
FLEET = (
    VehicleType("van", 10, 30, cost_per_km=1, height=2.7, weight=3.5),
    VehicleType("lorry", 10, 30, cost_per_km=1, height=3.4, weight=7.5),
)


def at(east, north):
    return round(50 + north / A_DEGREE, 7), round(
        6 + east / A_DEGREE / math.cos(math.radians(50)), 7
    )


def places(*points):
    """A depot at the first, and stores `s1`, `s2`... at the others."""
    (lat, lon), *others = (at(*point) for point in points)
    stores = (Store(f"s{k}", 1, lat=a, lon=b) for k, (a, b) in enumerate(others, start=1))
    van = VehicleType("van", 10, 30, cost_per_km=1)
    return Instance(tuple(stores), (van,), Depot(lat=lat, lon=lon))


def _tags(tags):
    pairs = ((key.rstrip("_").replace("__", ":"), value) for key, value in tags.items())
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in pairs if v)


class Map:
    """In the names of tags, `__` stands for a colon."""

    def __init__(self):
        self.nodes, self.marks, self.ways, self.bans = {}, {}, [], []

    def node(self, point, **tags):
        self.marks.setdefault(point, {}).update(tags)
        return self.nodes.setdefault(point, len(self.nodes) + 1)

    def way(self, *points, highway="residential", **tags):
        refs = "".join(f'<nd ref="{self.node(point)}"/>' for point in points)
        self.ways.append(refs + _tags({"highway": highway, **tags}))
        return len(self.ways)

    def ban(self, word, start, via, end, **tags):
        """`via` is a point, or a list of ways."""
        vias = (
            [("way", way) for way in via] if isinstance(via, list) else [("node", self.node(via))]
        )
        members = [("way", start, "from"), *((*via, "via") for via in vias), ("way", end, "to")]
        text = "".join(
            f'<member type="{t}" ref="{ref}" role="{role}"/>' for t, ref, role in members
        )
        self.bans.append(text + _tags({"type": "restriction", "restriction": word, **tags}))

    def elements(self):
        for point, number in self.nodes.items():
            lat, lon = at(*point)
            yield f'<node id="{number}" lat="{lat}" lon="{lon}">{_tags(self.marks[point])}</node>'
        for name, texts in (("way", self.ways), ("relation", self.bans)):
            yield from (
                f'<{name} id="{k}">{text}</{name}>' for k, text in enumerate(texts, start=1)
            )

    def save(self, path, order=list):
        path.write_text("\n".join(['<osm version="0.6">', *order(list(self.elements())), "</osm>"]))
        return path


def bypassed(**tags):
    """A direct road of 1000 m with these tags, and one of 1600 m beside it."""
    town = Map()
    town.way(WEST, MIDDLE, EAST, **tags)
    town.way(WEST, (0, -300), (1000, -300), EAST)
    return town


def grid(size, step=200):
    """A map with one way between each two junctions; and those ways, by their ends."""
    town, ways = Map(), {}
    for a in range(0, size * step, step):
        for b in range(0, (size - 1) * step, step):
            for ends in (((a, b), (a, b + step)), ((b, a), (b + step, a))):
                ways[ends] = ways[ends[::-1]] = town.way(*ends)
    return town, ways


def as_pbf(path):
    import osmium

    with osmium.SimpleWriter(packed := path.with_suffix(".osm.pbf")) as writer:
        osmium.apply(path, writer)
    return packed
