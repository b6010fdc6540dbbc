"""Times that name an instant, whose date depends on the zone in which it is seen."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

UNIX_FORMAT = "%s"

# Seconds, or their thousandths, millionths or billionths, from 1973 on.
_UNIX = re.compile(r"([1-9]\d{8,9})(?:\d{3}){0,3}?(?:\.\d+(?:e0)?)?")
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")
_ZONE = re.compile(r":\d\d(?:[.,]\d+)? *(?:[ap]m)? *(?:(z|utc|gmt)|(?:utc|gmt)? *([+-])(\d\d):?([0-5]\d)?)$", re.I)


def read_unix(text: str, pattern: str | None) -> datetime | None:
    """In UTC. Digits that begin like 20240301 may be a date and a time, so they need the pattern."""
    parts = _UNIX.fullmatch(text)
    if parts and (pattern == UNIX_FORMAT or not (pattern or _COMPACT_DATE.match(text))):
        seconds = int(parts[1])
    elif pattern == UNIX_FORMAT and re.fullmatch(r"-?\d{1,10}", text):
        seconds = int(text)
    else:
        return None
    return datetime(1970, 1, 1) + timedelta(seconds=seconds)


def offset_of(text: str, pattern: str | None) -> timedelta | None:
    """How far the time as written is ahead of UTC, if the text says."""
    if read_unix(text, pattern):
        return timedelta()
    if pattern and "%z" in pattern:
        with suppress(ValueError, re.error):
            return datetime.strptime(text, pattern).utcoffset()
    if not (zone := _ZONE.search(text)):
        return None
    if zone[1]:
        return timedelta()
    return int(f"{zone[2]}1") * timedelta(hours=int(zone[3]) % 24, minutes=int(zone[4] or 0))


def seen_in(zone: str, moment: datetime, offset: timedelta) -> datetime:
    """Midnight as written is how many sources give a plain date, so it stays."""
    if moment.time() == time():
        return moment
    return moment.replace(tzinfo=timezone(offset)).astimezone(ZoneInfo(zone)).replace(tzinfo=None)
