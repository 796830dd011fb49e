"""Yes and no as people write them, and the words for what a vehicle has and an order needs."""

import re
import unicodedata
from collections.abc import Collection

CHILLED, FROZEN, TAIL_LIFT = "chilled", "frozen", "tail lift"
WARMEST = {CHILLED: 8.0, FROZEN: -10.0}
"""The highest temperature in °C that counts as each kind of cold."""
DASHES = ("-", "\u2013", "\u2014")
"""What people type in a cell to say that it is empty."""
TICKS = ("x", "✓", "✔", "☑", "✅", "√", "○", "◯")


def bare(text: str) -> str:
    """The words of a text in lower case, without accents, and without what stands in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[(\[].*|\b(y|yes)/(n|no)\b", " ", text[:200])
    letters = unicodedata.normalize("NFKD", text.casefold())
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in letters)
    return " ".join("".join(c for c in kept if not unicodedata.combining(c)).split())


_YES = (
    "yes y true t 1 ja j wahr waar oui o vrai si s sim verdadero verdadeiro vero tak ano da igen"
    " evet kylla jah taip ya co ok required needed available active да так истина ναί כן نعم بله"
    " हाँ ใช่ 是 有 はい あり 예 네"
)
_NO = (
    "no n false f 0 nein falsch nee onwaar non faux nao falso nie ne nem nu nej nei ei hayir"
    " hay\u0131r tidak khong none unavailable inactive нет ні не ложь όχι לא لا خیر नहीं ไม่ 否 无 無"
    " いいえ なし 아니오 아니요"
)
_ANSWERS = {bare(word): words is _YES for words in (_YES, _NO) for word in words.split()}
_ANSWERS |= dict.fromkeys(TICKS, True) | {"n a": False, "not available": False}
_ANSWERS |= dict.fromkeys(["", *DASHES, "\u00d7", "✗", "✘", "☐", "❌"], False)

_MEANINGS = {
    CHILLED: r"chill(ed|er)?|refr?igerat\w+|refrigerad[oa]|refrigeree?|reefer|fridge|cold( ?chain)?"
    r"|cool(ed|er|ing)?|(ge)?ku(e)?hl(t|ung|ware|pflichtig|kette|koffer|fahrzeug)?|frigo\w*"
    r"|(ge)?koel(d|ing)|chlodnia|temperature controlled|冷藏|冷蔵|냉장",
    FROZEN: r"frozen|freezer|deep frozen|tiefku(e)?hl\w*|tk|surgelee?s?|congelad[oa]s?|diepvries"
    r"|冷冻|冷凍|냉동",
    TAIL_LIFT: r"tail ?(gate )?lift|lift ?gate|(hebe|ladebord)(bu(e)?hne|wand)|lbw|hayon|laadklep"
    r"|plataforma elevadora|sponda( idraulica)?",
}
_DEMANDS = r"needs?|needed|requires?|required|must|keep|braucht|benotigt|erforderlich|requiere"
_FILLERS = re.compile(rf"\b({_DEMANDS}|be|is|has|with|mit|a(?= )|goods|vehicle|truck|van)\b")
_TEMPERATURE = re.compile(r"(?<![a-z])temp(?![a-z])|temperatu*r|°|℃|^storage$|温度", re.I)
_DEGREES = re.compile(r"((?<![\w°℃])[-\u2212\u2013])?(\d{1,3}(?:[.,]\d+)?)")
_UNCOOLED = ("ambient", "dry", "room", "normal", "trocken", "sec", "seco", "ambiente")


def answer(text: str) -> bool | None:
    """Whether a cell says yes or no, or None if it says neither. An empty cell says no."""
    text = text.strip().removesuffix("\ufe0f").lower()
    if text in _ANSWERS:
        return _ANSWERS[text]
    return _ANSWERS.get(bare(text) or text) if text[:1].isalpha() else None


def are_answers(texts: Collection[str]) -> bool:
    """Whether a column holds yes and no."""
    return any(texts) and not are_ambiguous(texts) and None not in map(answer, texts)


def are_ambiguous(texts: Collection[str]) -> bool:
    """Whether a column has two letters that each mean yes in some language, as `x` and `o` do."""
    letters = {text.lower() for text in texts}
    return {"x", "o"} <= letters or {"y", "t"} <= letters


def equipment(text: str) -> str:
    """The one word for what a heading names: `Must be refrigerated` and `Reefer` are `chilled`."""
    words = " ".join(_FILLERS.sub("", bare(text)).split())
    known = (word for word, form in _MEANINGS.items() if re.fullmatch(form, words))
    return next(known, None) or unicodedata.normalize("NFC", words) or text


def is_need(heading: str) -> bool:
    """Whether a heading surely names something that a vehicle must have."""
    return equipment(heading) in _MEANINGS or bool(re.search(rf"\b({_DEMANDS})\b", bare(heading)))


def is_temperature(heading: str) -> bool:
    return bool(_TEMPERATURE.search(heading)) and equipment(heading) not in _MEANINGS


def affirms(word: str, text: str, heading: str) -> bool | None:
    """Whether a cell gives its row this need or feature; None if it cannot be understood.

    A kind of cold may also be stated by its name, or by a temperature, of which the highest counts.
    """
    if word not in WARMEST:
        return answer(text)
    if is_temperature(f"{heading} {text}") and (found := _DEGREES.findall(text)):
        highest = max(float(n.replace(",", ".")) * (-1 if minus else 1) for minus, n in found)
        if re.search(r"[°( _] ?F\b|℉|fahrenheit", f"{heading} {text}", re.I):
            highest = (highest - 32) / 1.8
        return highest <= WARMEST[word]
    if (named := equipment(text)) in WARMEST:
        return WARMEST[named] <= WARMEST[word]
    return False if named in _UNCOOLED else answer(text)
