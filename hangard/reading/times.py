"""Times as people write them: year first, with an offset or in the site's zone."""

import re
from datetime import UTC, datetime, tzinfo

from hangard.model.values import FIRST_YEAR, LAST_YEAR
from hangard.reading.errors import quoted
from hangard.reading.scalars import trimmed

# Planned times may lie beyond the years that people may give, but not where arithmetic overflows.
_WORKABLE_YEARS = range(1970, 9000)
_EXAMPLE = "2027-04-03 14:30"
_DATE = r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
_TIME = re.compile(
    _DATE + r"(?:T|\s++)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d++)?)?"
    r"\s*+(?P<offset>Z|UTC|GMT|[+-]\d\d(?::?[0-5]\d)?)?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d\d")


def moment(value: object, zone: tzinfo) -> datetime:
    """The time that is meant, in UTC. Raises `ValueError` unless there is exactly one."""
    words = trimmed(value) if isinstance(value, str) else ""
    parts = _TIME.fullmatch(words) or _TIME.fullmatch(_COMPACT.sub(r"\1-\2-\3T\4:\5:\6", words))
    if not parts:
        raise ValueError(f"{quoted(value)} {_unreadable(words)}")
    offset = (parts["offset"] or "").upper().replace("UTC", "Z").replace("GMT", "Z")
    plain = "{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute}:{second}".format_map(
        parts.groupdict("00")
    )
    try:
        time = datetime.fromisoformat(plain + offset)
    except ValueError:
        raise ValueError(f"{quoted(value)} is not a real date and time") from None
    if time.year not in _WORKABLE_YEARS:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")
    return (time if offset else _in_zone(time, zone)).astimezone(UTC)


def _unreadable(words: str) -> str:
    if _YEAR_LAST.match(words):
        return f"is ambiguous in form, as 03/04 may be March or April; write it like {_EXAMPLE}"
    if re.fullmatch(_DATE, words):
        return f"has no time of day; write it like {_EXAMPLE}"
    return f"is not a time like {_EXAMPLE} or 2027-04-03T14:30:00+02:00"


def _in_zone(local: datetime, zone: tzinfo) -> datetime:
    first, second = (local.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first
    written = f"{local:%Y-%m-%d %H:%M}"
    if first.timestamp() > second.timestamp():
        raise ValueError(f"{written} never happens in {zone}, as the clocks go forward then")
    raise ValueError(
        f"{written} happens twice in {zone}, as the clocks go back then; "
        f"write {first.isoformat()} or {second.isoformat()}"
    )
