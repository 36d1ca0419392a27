"""What one header means: a field in any spelling, a synonym, or a name from the config."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Literal

from hangard.operations.aircraft_types import UnknownTypeError, type_code
from hangard.operations.settings import Settings
from hangard.operations.sheets.settings import FIELDS, TIMES
from hangard.reading import numbers

Unit = Literal["metres", "feet", "hours", "days", "utc", "local", "people", "money"]
LENGTHS = ("width", "length", "height", "x", "y")
DURATION = "duration"
"""The work, under a header that does not say whether it is in hours or in days."""


class Match(IntEnum):
    """Of two columns for one field, the better match is read."""

    CONFIGURED = 0
    EXACT = 1
    SYNONYM = 2
    LIKELY = 3  # a vague header, with cells that bear it out
    VAGUE = 4  # it may well mean something else
    LAST = 5  # it is there for another field


@dataclass(frozen=True)
class Meaning:
    field: str
    match: Match
    part: str | None = None  # "date" or "time" of a time, or the trade of a crew
    unit: Unit | None = None


_SYNONYMS = {
    "id": "work order, work order no, work order id, wo, wo no, job no, job id, order no, "
    "order id, visit id, request id, booking id, booking no, booking ref, project no, slot id",
    "type": "message type, message, action",
    "aircraft_type": "ac type, a c type, aircraft model, ac model, model, icao, icao type, "
    "icao code, type code, type designator, make model, type of aircraft",
    "registration": "reg, reg no, rego, regn, registration no, aircraft registration, "
    "aircraft reg, ac reg, ac registration, tail, tail no, n no",
    "customer": "customer name, client, client name, operator, airline",
    "note": "notes, remark, remarks, comment, comments",
    "eta": "arrival, arrives, arriving, estimated arrival, planned arrival, expected arrival, "
    "induction, input, hangar in, check in, due in, earliest start",
    "etd": "departure, departs, estimated departure, planned departure, expected departure, "
    "redelivery, output, hangar out, check out, due out",
    "service_hours": "hours, hrs, work hours, maintenance hours, hangar hours",
    "service_days": "days, work days, working days, maintenance days, hangar days",
    DURATION: "duration, downtime, ground time, tat, turnaround, turnaround time, service time",
    "remaining_hours": "hours left, work left, hours remaining",
    "width": "wingspan, span",
    "length": "aircraft length, overall length",
    "height": "tail height",
    "around_the_clock": "aog",
    "confirmed": "confirm, firm, promised",
    "cancelled": "canceled, cancel",
    "reject_penalty": "rejection penalty",
}
_VAGUE = {
    "id": "job, order, ref, reference, visit, booking, project",
    "aircraft_type": "aircraft, ac",
    "customer": "owner, company",
    "note": "description, work scope, scope",
    "eta": "start, begin, in",
    "etd": "end, finish, out, due, deadline, delivery",
    "confirmed": "status",
    "labour_hours": "labor hours",
}
_UNITS: dict[str, Unit] = {
    **dict.fromkeys(numbers.METRE_WORDS, "metres"),
    **dict.fromkeys(numbers.FEET_WORDS, "feet"),
    **dict.fromkeys((*numbers.HOUR_WORDS, "mh", "manhours", "hhmm", "hmm"), "hours"),
    **dict.fromkeys(numbers.DAY_WORDS, "days"),
    **dict.fromkeys(("utc", "gmt", "z", "zulu"), "utc"),
    **dict.fromkeys(("local", "lt", "localtime"), "local"),
    **dict.fromkeys(("crew", "people", "staff", "heads", "fte"), "people"),
}
_SAYS_NOTHING = ("", "yn", "yesno", "optional", "required", "icao", "planned", "est", "estimated")
_SAME_WORDS = {
    **dict.fromkeys(("number", "nr", "num"), "no"),
    **dict.fromkeys(numbers.HOUR_WORDS, "hours"),
    **dict.fromkeys(numbers.DAY_WORDS, "days"),
}
_LONGEST = 200
_BRACKETS = re.compile(r"(.*?)[(\[]([^)\]]*)[)\]]\W*")


class Headers:
    """The headers that one site knows."""

    def __init__(self, settings: Settings) -> None:
        self._configured: dict[str, list[Meaning]] = {}
        for key, header in settings.columns.items():
            self._configured.setdefault(key_of(header), []).append(_configured(key))
        self._known = {
            key_of(name): Meaning(field, match)
            for match, table in ((Match.VAGUE, _VAGUE), (Match.SYNONYM, _SYNONYMS))
            for field, names in table.items()
            for name in names.split(", ")
        }
        for trade in settings.trades:
            forms = {"crew": ("{}", "crew {}"), "labour_hours": ("labour hours {}", "{} labour")}
            for field, patterns in forms.items():
                for pattern in patterns:
                    self._known[key_of(pattern.format(trade))] = Meaning(field, Match.EXACT, trade)
        self._known |= {key_of(key): Meaning(key, Match.EXACT) for key in FIELDS}
        self._aircraft_types = settings.aircraft_types
        self._ignored = {key_of(header) for header in settings.input.ignore_columns}

    def is_aircraft_type(self, cell: object) -> bool:
        with suppress(UnknownTypeError):
            return bool(type_code(str(cell), self._aircraft_types))
        return False

    def is_ignored(self, header: object) -> bool:
        return key_of(str(header)) in self._ignored

    def meanings(self, header: object) -> list[Meaning]:
        """None if it is unknown. Several if `[columns]` gives one header to several fields."""
        if not isinstance(header, str) or len(header) > _LONGEST or self.is_ignored(header):
            return []
        text = " ".join(unicodedata.normalize("NFKC", header).split())
        name, remark = match.groups() if (match := _BRACKETS.fullmatch(text)) else (text, "")
        if configured := self._configured.get(key_of(text)):
            last_word = (_words(text) or [""])[-1]
            return [_with_unit(m, remark or last_word) or m for m in configured]
        if remark and key_of(name) not in self._configured and key_of(text) in self._known:
            return [self._known[key_of(text)]]
        named = self._configured.get(key_of(name)) or filter(None, [self._meaning(_words(name))])
        return [meaning for m in named if (meaning := _with_unit(m, remark))]

    def _meaning(self, words: list[str]) -> Meaning | None:
        """A known name, perhaps with a word such as `date` or `ft` at one end."""
        if known := self._known.get("".join(words)):
            return known
        if not 2 <= len(words) <= 5:
            return None
        if rest := self._meaning(words[:-1]):
            return _with_part(rest, words[-1]) or _with_unit(rest, words[-1])
        rest = self._meaning(words[2:] if words[1] == "of" else words[1:])
        return rest and _with_part(rest, words[0])


def _with_unit(meaning: Meaning, words: str) -> Meaning | None:
    """None unless the words are a unit that suits the field, or say nothing."""
    field, key = meaning.field, key_of(words)
    unit = "money" if re.match(numbers.CURRENCY, words.upper()) else _UNITS.get(key)
    if not unit:
        return meaning if key in _SAYS_NOTHING else None
    if field in (DURATION, "service_hours", "service_days") and unit in ("hours", "days"):
        return replace(meaning, field=f"service_{unit}")
    if field == "crew" and unit == "hours":
        return replace(meaning, field="labour_hours")
    suits = {
        "metres": field in LENGTHS,
        "feet": field in LENGTHS,
        "hours": field.endswith("_hours"),
        "utc": field in TIMES,
        "local": field in TIMES,
        "people": field == "crew",
        "money": field.endswith("_penalty"),
    }
    return replace(meaning, unit=unit) if suits.get(unit) else None


def key_of(header: str) -> str:
    """What all spellings of a header share: `Tail No.`, `tail_number`, `TAIL #`."""
    return "".join(_words(header))


def _words(header: str) -> list[str]:
    text = unicodedata.normalize("NFKC", header[:_LONGEST]).replace("#", " no ")
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    return words[:1] + [_SAME_WORDS.get(word, word) for word in words[1:]]


def _with_part(meaning: Meaning, word: str) -> Meaning | None:
    if meaning.field not in TIMES or word not in ("date", "time"):
        return None
    # "Date in" is clear where "in" is not, and "date/time" is the whole.
    match = min(meaning.match, Match.SYNONYM)
    return replace(meaning, part=None if meaning.part else word, match=match)


def _configured(key: str) -> Meaning:
    field, _, part = key.partition(".") if "." in key else key.rpartition("_")
    if "." in key or (field in TIMES and part in ("date", "time")):
        return Meaning(field, Match.CONFIGURED, part)
    return Meaning(key, Match.CONFIGURED)
