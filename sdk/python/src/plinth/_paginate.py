"""Goes through the pages of a list call."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any


def paginate(call: Callable[..., Any], items: str, /, **request: Any) -> Iterator[Any]:
    """Yields every item of a list call, fetching one page at a time: `paginate(client.sites.list_sites, "sites")`."""
    while True:
        page = call(**request)
        yield from getattr(page, items)
        if not page.next_page_token:
            return
        request["page_token"] = page.next_page_token
