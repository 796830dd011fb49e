"""What the words of a heading mean, in English, German, French and Spanish.

`deliveryWindowStart`, `Lieferfenster von` and `Début créneau livraison` all hold the notions
`delivery`, `window` and `start`.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from instances.checking.notation import TIME_UNITS, UNITS_PER_HOUR
from instances.checking.units import UNITS, Unit

_COUNTED = {
    "pallets": "pallet plt plts palette paletten palet pales stellplatze epal skid",
    "crates": "crate kiste kisten caisse cagette",
    "boxes": "box carton karton caja",
    "cases": "case",
    "cages": "cage rollcage roll rollcontainer trolley rolli",
    "parcels": "parcel package pkg paket pakete colli colis bulto paquete",
    "pieces": "piece pcs items units stuck stk unites unidades pieza",
    "totes": "tote",
    "trays": "tray",
    "kegs": "keg",
    "bags": "bag sack",
    "containers": "container behalter",
    "bins": "bin",
    "drums": "drum barrel",
    "baskets": "basket",
    "bottles": "bottle",
    "packs": "pack",
    "tubs": "tub",
    "racks": "rack stillage",
    "dollies": "dolly",
    "ldm": "lademeter",
    "sqm": "",
}
MEASURES = ("weight", "volume", *_COUNTED)
"""The measures that a load can have."""
_NOTIONS = _COUNTED | {
    "": "the of in at for per by a de du des la le el del d par por pro je und and total gesamt"
    " daily day tag jour dia hh mm ss hhmm utc local unix epoch iso deg degrees eur euro usd gbp"
    " chf inr avg average mean est estimated expected planned requested preferred promised desired"
    " moyenne media promedio durchschnitt wunsch metric carrying cruising"
    " yyyy dd gmt cet cest must",
    "start": "from starting begin beginning earliest early after open opening ready lower von ab"
    " beginn anfang fruhestens fruheste offnung debut ouverture tot desde inicio apertura",
    "end": "to ending finishing until till til finish latest late before close closing deadline"
    " cutoff upper bis ende spatestens spateste fin fermeture tard hasta cierre",
    "window": "tw slot timeframe interval period fenster creneau plage fenetre ventana franja"
    " between zwischen entre",
    "time": "datetime timestamp ts zeit zeiten uhrzeit temps horaire tiempo horario",
    "date": "datum fecha",
    "hours": " ".join(TIME_UNITS) + " std stunde stunden minuten heure hora minutos",
    "delivery": "deliver dropoff arrival arrive visit receiving accept appointment liefer lieferung"
    " anlieferung livraison entrega",
    "service": "unload unloading dwell handling servicing entlade ablade stand dechargement"
    " descarga servicio",
    "duration": "length dauer duree duracion",
    "shift": "work working duty operating availability schicht arbeit travail turno jornada",
    "available": "active verfugbar disponible",
    "break": "lunch rest pause descanso",
    "max": "maximum maximal maximale maxima maximo limit hochst",
    "capacity": "cap payload kapazitat nutzlast zuladung capacite utile capacidad",
    "load": "cargo size lade ladung charge carga",
    "quantity": "qty demand amount menge bedarf quantite qte demande cantidad demanda",
    "weight": "wt mass gewicht poids peso",
    "volume": "vol cube cubic volumen",
    "distance": "dist mileage strecke entfernung distancia",
    "range": "autonomy reichweite autonomie autonomia",
    "speed": "velocity geschwindigkeit tempo vitesse velocidad",
    "cost": "price rate fee kosten preis cout prix costo coste tarifa custo",
    "fixed": "fix hire rental startup base fixe fijo",
    "variable": "var running",
    "route": "tour travel driving drive ruta tournee",
    "trips": "trip touren viajes",
    "stops": "stop drop deliveries visits job task stopp arret parada",
    "order": "shipment auftrag bestell bestellung commande pedido",
    "customer": "cust client store shop outlet recipient location site node point destination"
    " consignee account branch kd kunde kunden filiale magasin cliente tienda",
    "vehicle": "veh asset bike truck van lorry car fahrzeug kfz lkw vehicule camion vehiculo",
    "depot": "warehouse dc hub",
    "driver": "courier fahrer chauffeur conducteur conductor",
    "plate": "serial registration reg rego licence license vin vrn vrm kennzeichen immatriculation"
    " immat kenteken targa chassis plaque matricula placa patente",
    "type": "class category model typ art tipo",
    "id": "identifier uid code ref reference key codigo",
    "number": "no nr num nummer numero n",
    "count": "anzahl nb",
    "name": "label bezeichnung nom nombre",
    "lat": "latitude breite breitengrad latitud",
    "lon": "longitude lng long lange langengrad longitud",
    "x": "easting",
    "y": "northing",
    "position": "pos coord coordinate gps geo koordinate koordinaten coordonnees coordenadas",
    "allowed": "required permitted eligible compatible",
    "chilled": "refrigerated reefer",
    "frozen": "",
    "contact": "phone tel telephone telefon telefono mobile zip postcode postal plz cp house",
    "1": "first 1st am morning vormittag matin manana",
    "2": "2nd pm alt alternative alternate secondary afternoon nachmittag",
    "3": "3rd third",
    "departure": "depart leave abfahrt salida",
}
_NOTION_OF = {word: unit.measure for word, unit in UNITS.items()} | {
    word: notion for notion, words in _NOTIONS.items() for word in [notion, *words.split()] if word
}
_RESPELT = {
    r"km ?(/|per |p| )h(ou)?r?\b|kilomet\w+ per hour": "kmh",
    r"\bmi(les)? ?(/|per )h(ou)?r?\b": "mph",
    r"\bm[/ ]s(ec)?\b": "mps",
    r"\b(cubic|cu\.?) ?m(et\w+)?\b|\bm\^3": "m3",
    r"\b(cubic|cu\.?) ?f(ee|oo)?t\b": "ft3",
    r"\b(cubic|cu\.?) ?in(ch(es)?)?\b": "in3",
    r"\b(cubic|cu\.?) ?y(ar)?ds?\b": "yd3",
    r"\b(floor )?((area|space)\W+)?(m2|sq\.? ?m|square met\w+)\b": "sqm",
    r"\(mm\)": "millimetre",
    r"\(in\)": "inch",
    r"\bload(ing)? met(re|er)s?\b": "ldm",
    r"\bl['\u2019]|\b(from|after|since|past) midnight\b|\(24 ?h\)": "",
    r"\bregistration mark\b|\bcall ?sign\b": "plate",
    r"\bcut[ -]off\b": "cutoff",
    r"\bship[ -]?to\b": "customer",
    r"\bdrop[ -]off\b|\bgoods[ -]in\b": "delivery",
    r"^in service$|^units available$|^available units$": "available",
    r"\b(deliver|delivery|arrive) by\b|\bno(t)? later than\b|\bnot after\b": "delivery end",
    r"\bnot before\b|\bno earlier than\b": "delivery start",
    r"\bopen(ing)? (hours |times? )?(until|till|to)\b": "end",
    r"\b(us|short) tons?\b": "uston",
    r"\b(daily|day) (cost|rate)\b|\b(cost|rate) ?(per |/)day\b": "fixed cost",
    r"^([$€£]|eur|usd|gbp|chf) ?(/|per )": "cost",
    r"(?<=\w) ?#$": "number",
    r"^second\b": "2",
    r"^min (?=service|unload|duration)": "minimum",
    r"^min\b(?! (on|at|per)\b)|(?<=\btw )min\b": "start",
    r"\b(number|no\.?|nombre|numero) (of|de)\b|^num\b|^how many\b": "count",
    r"^(n|no|nr|number)\.? (?=\w+s$)": "count",
}
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"\b(?:[cd]?m|in|ft|yd)3|1st|2nd|3rd|[^\W\d_]+|\d+")
_LONGEST_HEADING = 80
_SHORTEST_PART = 2


@lru_cache(4096)
def words_of(heading: str) -> tuple[str, ...]:
    """The heading's words in lower case and without accents, with known compounds split."""
    text = _HUMP.sub(" ", heading[:_LONGEST_HEADING]).replace("_", " ").casefold()
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    for pattern, spelling in _RESPELT.items():
        text = re.sub(pattern, f" {spelling} ", text).strip()
    return tuple(part for word in _WORD.findall(text) for part in _parts(word) or [word])


def notions_of(heading: str) -> frozenset[str]:
    """The meanings of the heading's words. A word that is not known stands for itself."""
    return frozenset(_NOTION_OF.get(word, word) for word in words_of(heading)) - {""}


def unit_in(heading: str, *measures: str) -> Unit | None:
    """The last unit of these measures that the heading names."""
    words = words_of(heading)
    units = [*(UNITS[word] for word in words if word in UNITS), *_speeds(words)]
    return next((unit for unit in reversed(units) if unit.measure in measures), None)


def unknown_words(text: str) -> list[str]:
    return [word for word in words_of(text) if word not in _NOTION_OF]


def time_unit_in(heading: str) -> str | None:
    spellings = TIME_UNITS | {"minuten": "min", "minutos": "min", "std": "h", "stunden": "h"}
    words = words_of(re.sub(r"['\u2019]s\b|\(s\)(?=.)", "", heading))  # driver's, stop(s) time
    return next((spellings[word] for word in reversed(words) if word in spellings), None)


def _speeds(words: tuple[str, ...]) -> Iterator[Unit]:
    """The units of speed that the words spell as a length and a time, such as m/min."""
    for first, second in pairwise(word for word in words if word != "per"):
        length, time = UNITS.get(first), TIME_UNITS.get(second)
        if length and length.measure == "distance" and time:
            yield Unit(f"{length.name}/{time}", "speed", length.size * UNITS_PER_HOUR[time])


@lru_cache(4096)
def _parts(word: str) -> tuple[str, ...] | None:
    """The known words that make up a compound. Each may end in a plural or linking `s`."""
    for spelling in (word, re.sub("(?<=[aou])e", "", word)):
        if spelling in _NOTION_OF:
            return (spelling,)
    if len(word) > 3 and word.endswith("s") and word[:-1] in _NOTION_OF:
        return (word[:-1],)
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART, -1):
        head = word[:cut] if word[:cut] in _NOTION_OF else word[:cut].removesuffix("s")
        if len(head) > _SHORTEST_PART and _NOTION_OF.get(head) and (rest := _parts(word[cut:])):
            return (head, *rest) if _NOTION_OF[rest[0]] else None
    return None
