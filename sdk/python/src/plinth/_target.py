"""The value of an expanded reference."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from typing import Any


@dataclass
class Target:
    """What `expand` puts in place of an id. A write stores it as that id again.

    It has only an id and a path if the caller may not read the object, or if that has expired.
    """

    id: str
    path: str
    fields: dict[str, Any] | None = None
    etag: str | None = None
    create_time: datetime | None = None
    update_time: datetime | None = None


@dataclass
class EntryTarget:
    """What `expand` puts in place of an entry's id. A draft stores it as that id again.

    It has only an id and a name if the view does not hold the entry in the locale.
    """

    id: str
    name: str
    fields: dict[str, Any] | None = None
    locale: str | None = None
    publish_time: datetime | None = None
    create_time: datetime | None = None
    update_time: datetime | None = None
