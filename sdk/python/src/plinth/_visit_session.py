"""The part of a visit that holds the session: its token and cookies, its data and its messages."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from typing import Any, TypeVar

from ._errors import PlinthError
from .services import Identity
from .types import Session, StoredObject

Result = TypeVar("Result")


def _token_in(cookie_header: str, name: str) -> str:
    # http.cookies drops a whole header if another cookie in it holds a character that it dislikes, such as JSON's.
    pairs = (pair.partition("=") for pair in cookie_header.split(";"))
    value = next((value.strip().strip('"') for key, _, value in pairs if key.strip() == name), "")
    # A malformed cookie counts as no session, so that the server does not refuse the request.
    return value if re.fullmatch(r"[!-~]{1,200}", value) else ""


class VisitSession:
    session: Session

    def __init__(
        self,
        identity: Identity,
        cookie_header: str | None,
        user_type: str,
        cookie_name: str | None,
        client_address: str | None,
        user_agent: str | None,
    ) -> None:
        self._identity, self._user_type = identity, user_type
        self._origin: dict[str, Any] = {"client_address": client_address, "user_agent": user_agent}
        self.token = _token_in(cookie_header or "", cookie_name or f"plinth_{user_type}")
        """The session's token, as `Collection.as_session` takes it. It is empty if the visitor has none."""
        self.set_cookies: list[str] = []
        """The values to send as Set-Cookie headers."""
        self._check_session()

    @property
    def ref(self) -> dict[str, Any]:
        """Names the session in Identity's other calls: `client.identity.start_totp(**visit.ref)`."""
        return {"user_type": self._user_type, "token": self.token}

    @property
    def user(self) -> StoredObject | None:
        """The user, if the visitor is identified or verified."""
        return self.session.user

    @property
    def is_verified(self) -> bool:
        """Whether the visitor has logged in, and has stayed active since."""
        return self.session.level == "IDENTITY_LEVEL_VERIFIED"

    def logged_in_within(self, *, minutes: float) -> bool:
        """Whether the visitor logged in or reauthenticated within that time. Ask this before a payment."""
        login_time = self.session.login_time
        if not self.is_verified or self.session.impersonated or login_time is None:
            return False
        return datetime.now(timezone.utc) - login_time <= timedelta(minutes=minutes)

    def update_data(
        self,
        *,
        data: Mapping[str, Any] | None = None,
        set_fields: Mapping[str, Any] | None = None,
        remove_fields: Sequence[str] | None = None,
        increments: Mapping[str, float] | None = None,
        etag: str | None = None,
    ) -> None:
        """Changes `session.data` in one step."""
        updated = self._in_session(
            lambda: self._identity.update_session_data(
                data=data,
                set_fields=set_fields,
                remove_fields=remove_fields,
                increments=increments,
                etag=etag,
                **self.ref,
            )
        )
        self.session = replace(self.session, data=updated.data, data_etag=updated.etag)

    def add_message(self, message: str) -> None:
        """Leaves a message for the next page."""
        self._in_session(lambda: self._identity.add_status_message(message=message, **self.ref))

    def take_messages(self) -> list[str]:
        return self._identity.take_status_messages(**self.ref).messages if self.session.id else []

    def _in_session(self, call: Callable[[], Result]) -> Result:
        """Runs a call that needs a session. It starts one first if the visitor has none, or theirs has just ended."""
        try:
            if self.session.id:
                return call()
        except PlinthError as error:
            if not error.has_reason("SESSION_INSUFFICIENT"):
                raise
        self._start_session()
        return call()

    def _start_session(self) -> None:
        self._apply(self._identity.start_session(user_type=self._user_type))

    def _check_session(self) -> None:
        self._apply(self._identity.check_session(**self.ref))

    def _apply(self, response: Any) -> None:
        """Follows a response that has `set_cookies`, and a `session`, a `token` or both."""
        previous, self.token = self.token, getattr(response, "token", self.token)
        self.set_cookies = response.set_cookies or self.set_cookies
        if hasattr(response, "session"):
            self.session = response.session
        elif self.token != previous:
            self._check_session()
