"""The entry point: `connect`, and the client that it returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from ._collection import Collection
from ._connection import Connection, Tls
from ._entries import Entries
from ._visit import Visit
from .services import Services


class Client(Services):
    """Has an attribute for each service, such as `object_store`. Threads can share one client."""

    def collection(self, path: str, *, dates: Sequence[str] = ()) -> Collection[Any]:
        """Gives the objects of a collection. The fields in `dates`, such as "address.since", are read as datetimes."""
        return Collection(self.object_store, path, dates)

    def entries(
        self,
        prefix: str,
        *,
        dates: Sequence[str] = (),
        locale: str | None = None,
        fallback: Sequence[str] | None = None,
        preview: bool = False,
        as_of: datetime | None = None,
        preview_token: str | None = None,
    ) -> Entries[Any]:
        """Gives the entries of the content type with exactly this prefix. The view and locales are its defaults."""
        view = {"preview": preview, "as_of": as_of, "preview_token": preview_token}
        return Entries(self.content, prefix, dates, {"locale": locale, "fallback": fallback, **view})

    def visit(
        self,
        cookie_header: str | None,
        *,
        user_type: str = "user",
        cookie_name: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
    ) -> Visit:
        """Checks the session of a request's Cookie header. Pass `client_address`, so that guesses are throttled."""
        return Visit(self.identity, cookie_header, user_type, cookie_name, client_address, user_agent)

    def close(self) -> None:
        """Closes the connection. Calls that are still running fail with the status CANCELLED."""
        self._connection.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def connect(
    address: str | None = None,
    *,
    key: str | None,
    site: str | None = None,
    timeout: float | None = None,
    retries: int = 5,
    tls: Tls | None = None,
    channel_options: Mapping[str, int | str] | None = None,
) -> Client:
    """Creates a client. The connection opens with the first call, and reopens by itself.

    Args:
        address: The server's "host:port", or "https://host:port" for TLS. The default is "127.0.0.1:50051".
        key: A site's key, or the root key. Surrounding white space, as from a file, is dropped.
        site: The site that the root key acts on. The default is "default".
        timeout: The time limit in seconds of each call that is no stream, retries included. The default is none.
        retries: How often a call is repeated while the server is unavailable or busy, if that is safe.
        tls: The certificates for TLS and mutual TLS.
        channel_options: gRPC's channel arguments, which override the SDK's.
    """
    address = "127.0.0.1:50051" if address is None else address
    return Client(Connection(address, key, site, timeout, retries, tls, channel_options or {}))
