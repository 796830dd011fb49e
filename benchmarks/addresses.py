"""How many of a map's own addresses are found again when they are typed as people type them.

    python -m benchmarks.addresses --seeds 51 52 53

The houses' true positions are read here, and the spellings made here, with no code of the matcher.
"""

import argparse
import csv
import math
import os
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import osmium

from benchmarks.common import folder_of

AT_HOUSE = 50
"""The metres from the middle of a house within which it counts as found."""
_KEYS = ("qwertzuiop", "asdfghjkl", "yxcvbnm")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})
_DROPPED = str.maketrans("äöüÄÖÜéèá", "aouAOUeea")
_SHORT = {"traße": ("tr.", "tr", "trasse"), "latz": ("l.",), "Professor": ("Prof.",)}
_KINDS = ("straße", "weg", "platz", "allee", "gasse")
_USUAL_WORDS = """
Linden Birken Eichen Buchen Tannen Ulmen Eschen Kiefern Lärchen Wald Dorf Schul Ring Post Markt
Kirsch Rosen Nelken Lilien Veilchen Amsel Finken Falken Adler Raben Sonnen Mond Stern Nord Ost
Brunnen Brücken Hafen Wasser Sand Stein Moor Heide Acker Korn Hasen Fuchs Hirsch Bären Wolf Uhland
Lessing Heine Kleist Hölderlin Brahms Wagner Schubert Haydn Dürer Kepler Daimler Diesel Bosch
Röntgen Planck Humboldt Hegel Luther Kolping Marien Anna Paul Peters Ludwig Heinrich Werner Walter
Rhein Mosel Main Elbe Weser Donau Neckar Lahn Ruhr Harz Rhön Kloster Pfarr Rats Zoll Werk
"""
_OTHER_TOWNS = ("50667 Köln", "52349 Düren", "52146 Würselen", "52222 Stolberg", "Bonn")


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    lat: float
    lon: float


def houses_of(path: Path) -> list[House]:
    """Nodes and ways, and relations by their outlines."""
    houses = []
    has_number = osmium.filter.KeyFilter("addr:housenumber")
    for thing in osmium.FileProcessor(path).with_areas().with_filter(has_number):
        if thing.is_area() and not thing.from_way():
            nodes = [node for ring in thing.outer_rings() for node in ring]
        else:
            nodes = [thing] if thing.is_node() else thing.nodes if thing.is_way() else []
        points = {(node.lat, node.lon) for node in nodes if node.location.valid()}
        texts = [
            thing.tags.get(f"addr:{k}", "") for k in ("street", "housenumber", "postcode", "city")
        ]
        if points and texts[0] and texts[1][0].isdigit():
            houses.append(
                House(*texts, *(sum(axis) / len(points) for axis in zip(*points, strict=True)))
            )
    return houses


def mistyped(word: str, rng: random.Random) -> str:
    """With one letter dropped, doubled, swapped with the next, or replaced by a key beside it."""
    k = rng.choice([k for k in range(len(word) - 1) if word[k].isalpha()])
    row = next((row for row in _KEYS if word[k].lower() in row), "e")
    at = row.find(word[k].lower())
    beside = rng.choice(row[max(0, at - 1) : at] + row[at + 1 : at + 2])
    two = rng.choice(
        [word[k + 1], word[k] + word[k : k + 2], word[k + 1] + word[k], beside + word[k + 1]]
    )
    return word[:k] + two + word[k + 2 :]


def typed(house: House, rng: random.Random, slips: float) -> list[str]:
    """The cells under Street, House number, Postcode and City."""
    street, number = house.street, house.number
    for long, shorts in _SHORT.items():
        street = street.replace(long, rng.choice(shorts)) if rng.random() < 0.5 else street
    spelling = rng.choice([{}, {}, _SPELT_OUT | {ord("ß"): "ss"}, _DROPPED | {ord("ß"): "ss"}])
    street = street.translate(spelling)
    street = rng.choice([street] * 6 + [street.upper(), street.lower(), street.replace("-", " ")])
    street = mistyped(street, rng) if rng.random() < slips else street
    if re.fullmatch(r"\d+[-,]\d+", number):
        number = rng.choice([number, number.replace("-", " - "), *re.split("[-,]", number)])
    elif number.isdecimal() and rng.random() < 0.05:
        number = f"{number}-{int(number) + 2}"
    number = re.sub(
        r"(?<=\d)[a-z]$", lambda m: rng.choice([m[0], f" {m[0]}", m[0].upper()]), number
    )
    postcode = "52062" if rng.random() < 0.1 else rng.choice([house.postcode] * 2 + [""])
    town = rng.choice([house.town] * 3 + [""])
    line = rng.choice([f"{street} {number}"] * 4 + [f"{number} {street}"])
    whole = f"{line}{rng.choice([', ', ', ', ' '])}{postcode} {town}".strip(", ")
    return rng.choice(
        [[street, number, postcode, town], [line, "", postcode, town], [whole, "", "", ""]]
    )


def invented(houses: list[House], names: set[str], rng: random.Random) -> Iterator[list[str]]:
    """In turn a usual name that the map lacks, a real name of another kind, and another town."""
    while True:
        house = rng.choice(houses)
        usual = rng.choice(_USUAL_WORDS.split()) + rng.choice(_KINDS[:2])
        kind = rng.choice(_KINDS)
        other = re.sub(f"(?i)({'|'.join(_KINDS)})$", kind, house.street)
        for street, number in ((usual, str(rng.randint(1, 30))), (other, house.number)):
            if re.sub(r"\W", "", street.casefold()) not in names:
                yield [street, number, "", "Aachen"]
        yield [house.street, house.number, "", rng.choice(_OTHER_TOWNS)]


def street_names(path: Path) -> set[str]:
    things = osmium.FileProcessor(path).with_filter(
        osmium.filter.KeyFilter("highway", "addr:street")
    )
    names = {thing.tags.get("addr:street") or thing.tags.get("name", "") for thing in things}
    return {re.sub(r"\W", "", name.casefold()) for name in names}


def located(rows: list[list[str]], path: Path) -> tuple[list[dict[str, str]], float]:
    """What `hvrp locate` writes, and its CPU seconds from start to end with an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        orders, out = Path(folder, "orders.csv"), Path(folder, "places.csv")
        with orders.open("w", encoding="utf-8", newline="") as file:
            header = ["id", "Street", "House number", "Postcode", "City"]
            csv.writer(file).writerows([header, *([k, *row] for k, row in enumerate(rows))])
        command = [sys.executable, "-m", "hybrid", "locate", orders, "--roads", path, "--out", out]
        start = os.times()
        subprocess.run(
            command, env=os.environ | {"HVRP_ROADS_CACHE": folder}, check=True, capture_output=True
        )
        seconds = sum(os.times()[2:4]) - sum(start[2:4])
        with out.open(encoding="utf-8") as file:
            return list(csv.DictReader(file)), seconds


def is_at(place: dict[str, str], house: House, on_street: list[House]) -> bool:
    """Whether it lies at any object of the street that has one of the house's numbers."""
    numbers = set(re.findall(r"\d+[a-z]?", house.number.lower().replace(" ", "")))
    lat, lon = float(place["lat"]), float(place["lon"])
    return any(
        numbers & set(re.findall(r"\d+[a-z]?", other.number.lower().replace(" ", "")))
        and 111_195 * math.hypot(other.lat - lat, (other.lon - lon) * math.cos(math.radians(lat)))
        <= AT_HOUSE
        for other in on_street
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[51, 52, 53])
    parser.add_argument("--slips", type=float, default=0.3, help="the share that is mistyped")
    parser.add_argument("--misses", action="store_true", help="list what is not found rightly")
    options = parser.parse_args()
    path = folder_of("roads") / "aachen.osm.pbf"
    houses, names, by_street = houses_of(path), street_names(path), defaultdict(list)
    for house in houses:
        by_street[house.street].append(house)
    print("| Seed | At their house | Wrongly `house` | Left open | Invented, placed | CPU s |")
    print("|---|---|---|---|---|---|")
    for seed in options.seeds:
        rng = random.Random(seed)
        sample, made_up = rng.sample(houses, 500), invented(houses, names, rng)
        rows = [typed(house, rng, options.slips) for house in sample]
        rows += [next(made_up) for _ in range(150)]
        places, seconds = located(rows, path)
        counts: Counter[str] = Counter()
        for k, (row, place) in enumerate(zip(rows, places, strict=True)):
            if k >= len(sample):
                verdict = "placed" if place["lat"] else "right"
            elif place["match"] == "house":
                verdict = (
                    "found" if is_at(place, sample[k], by_street[sample[k].street]) else "wrong"
                )
            else:
                verdict = "left"
            counts[verdict] += 1
            if options.misses and verdict not in ("found", "right"):
                print(
                    verdict, row, place["match"], place["found"], sample[k : k + 1], file=sys.stderr
                )
        cells = [seed, f"{counts['found'] / 500:.1%}", counts["wrong"], counts["left"]]
        print("|", " | ".join(map(str, cells)), f"| {counts['placed']} of 150 | {seconds:.1f} |")


if __name__ == "__main__":
    main()
