"""The gRPC channel and the settings that the calls of one client share."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import grpc

from ._errors import PlinthError

CHANNEL_DEFAULTS: dict[str, int | str] = {
    # The server's limits decide; gRPC's own 4 MiB would refuse many images.
    "grpc.max_receive_message_length": -1,
    # The defaults let a restarted server go unnoticed for up to two minutes.
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 2000,
    # Despite its name, this is how long a new connection may stay silent.
    "grpc.min_reconnect_backoff_ms": 10_000,
    # Otherwise a new client would inherit the back-off of another one for the same address.
    "grpc.use_local_subchannel_pool": 1,
    # Calls are balanced over every address that a host name resolves to.
    "grpc.lb_policy_name": "round_robin",
    # Only a ping shows that the network has dropped a connection silently. Idle ones are pinged too, so that a dead one
    # is replaced before a call is sent on it.
    "grpc.keepalive_time_ms": 10_000,
    "grpc.keepalive_timeout_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.max_pings_without_data": 0,
}


@dataclass(frozen=True)
class Tls:
    """The certificates of a TLS connection, each as the content of a PEM file."""

    ca: bytes | str | None = None
    """The certificate authorities to trust. The default is the public ones that grpcio ships."""
    cert: bytes | str | None = None
    """The client's certificate, with its `key`, for a server or proxy that asks for one."""
    key: bytes | str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if (self.cert is None) != (self.key is None):
            raise ValueError("Tls needs both cert and key, or neither")


def _pem(name: str, content: bytes | str | None) -> bytes | None:
    pem = content.encode() if isinstance(content, str) else content
    if pem is not None and not (isinstance(pem, bytes) and b"-----BEGIN " in pem):
        raise ValueError(f"tls.{name} must be the content of a PEM file, not its path")
    return pem


class Connection:
    def __init__(
        self,
        address: str,
        key: str | None,
        site: str | None,
        timeout: float | None,
        retries: int,
        tls: Tls | None,
        channel_options: Mapping[str, int | str],
    ) -> None:
        if not key or not key.strip():
            raise ValueError("connect() needs a key: a site's key, or the root key from plinth-data/root-key")
        if not isinstance(key, str) or not re.fullmatch(r"[!-~]+", key.strip()):
            raise ValueError("connect() needs a key that is a str of printable ASCII characters")
        if site and not re.fullmatch(r"\w+", site, re.ASCII):
            raise ValueError(f"{site!r} is not a site's name")
        parts = re.fullmatch(r"(https?://)?([^/\s]+)/?", address) if isinstance(address, str) else None
        if not parts:
            raise ValueError(f'connect() needs an address such as "127.0.0.1:50051", not {address!r}')
        self.address, self.timeout, self.retries = parts[2], timeout, retries
        self.has_tls = tls is not None or parts[1] == "https://"
        self.is_closed = False
        self._auth, self._site = f"Bearer {key.strip()}", site
        options = list({**CHANNEL_DEFAULTS, **channel_options}.items())
        if self.has_tls:
            tls = tls or Tls()
            credentials = grpc.ssl_channel_credentials(_pem("ca", tls.ca), _pem("key", tls.key), _pem("cert", tls.cert))
            self.channel = grpc.secure_channel(self.address, credentials, options)
        else:
            self.channel = grpc.insecure_channel(self.address, options)

    def with_auth(self, own: Mapping[str, str] | None) -> tuple[tuple[str, str], ...]:
        """Returns the caller's metadata with the key and the site."""
        site = {"plinth-site": self._site} if self._site else {}
        lowered = {name.lower(): value for name, value in (own or {}).items()}
        return tuple({**site, **lowered, "authorization": self._auth}.items())

    def check_open(self) -> None:
        if self.is_closed:
            raise PlinthError("CANCELLED", "the client is closed")

    def close(self) -> None:
        self.is_closed = True
        self.channel.close()
