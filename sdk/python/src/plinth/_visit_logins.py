"""The part of a visit that logs in and out, by each method. Every login carries the session's data over."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from ._errors import PlinthError
from ._visit_session import VisitSession


class FinishedLogin(NamedTuple):
    return_url: str
    """Where to redirect the visitor. It is "/" unless `start_provider_login` was given another."""
    is_new_user: bool


class VisitLogins(VisitSession):
    def login(self, name: str, password: str, *, extended: bool = False, one_time_code: str | None = None) -> None:
        """Logs in with a password."""
        try:
            response = self._identity.login(
                user_type=self._user_type,
                name=name,
                password=password,
                extended=extended,
                one_time_code=one_time_code,
                previous_token=self.token,
                **self._origin,
            )
        except PlinthError as error:
            if self.session.id or not error.has_reason("SECOND_FACTOR_REQUIRED"):
                raise
            # The login can wait for `finish_login` only in a session. Most logins need none, so it is started only now.
            self._start_session()
            self.login(name, password, extended=extended)
        else:
            self._apply(response)

    def reauthenticate(self, password: str, *, one_time_code: str | None = None) -> None:
        """Proves the password of a visitor who is known already."""
        self._apply(
            self._identity.reauthenticate(password=password, one_time_code=one_time_code, **self.ref, **self._origin)
        )

    def logout(self, *, soft: bool = False) -> None:
        """Logs out. With `soft`, the visitor stays identified."""
        self._apply(self._identity.logout(soft=soft, **self.ref))

    def start_provider_login(
        self,
        provider: str,
        *,
        return_url: str | None = None,
        callback_url: str | None = None,
        extended: bool = False,
        reauthenticate: bool = False,
        link: bool = False,
    ) -> str:
        """Returns the provider's URL. Redirect the visitor there, with the visit's cookies."""
        started = self._identity.start_provider_login(
            provider=provider,
            return_url=return_url,
            callback_url=callback_url,
            extended=extended,
            reauthenticate=reauthenticate,
            link=link,
            **self.ref,
        )
        self._apply(started)
        return started.url

    def finish_provider_login(self, url: str) -> FinishedLogin:
        """Takes the URL that the provider has sent the visitor back to, or its path and query."""
        # Only the query counts, as behind a proxy the origin is not the public one.
        finished = self._identity.finish_provider_login(url=f"?{urlsplit(url).query}", **self.ref, **self._origin)
        self._apply(finished)
        return FinishedLogin(finished.return_url, finished.is_new_user)

    def start_passkey_login(
        self, *, name: str | None = None, extended: bool = False, reauthenticate: bool = False
    ) -> dict[str, Any]:
        """Returns the options for the browser. Send them as JSON, with the visit's cookies."""
        started = self._identity.start_passkey_login(
            name=name, extended=extended, reauthenticate=reauthenticate, **self.ref
        )
        self._apply(started)
        return started.options

    def finish_passkey_login(self, credential: Mapping[str, Any]) -> FinishedLogin:
        """Logs in with the JSON that the browser has returned."""
        finished = self._identity.finish_passkey_login(credential=credential, **self.ref, **self._origin)
        self._apply(finished)
        return FinishedLogin(finished.return_url or "/", is_new_user=False)

    def send_login_mail(self, email: str, *, locale: str | None = None) -> None:
        """Mails a link and a code. It succeeds whether or not a user has the address."""
        self._identity.send_login_mail(user_type=self._user_type, email=email, locale=locale, **self._origin)

    def login_with_mail(
        self,
        *,
        login_token: str | None = None,
        email: str | None = None,
        code: str | None = None,
        extended: bool = False,
        reauthenticate: bool = False,
    ) -> FinishedLogin:
        """Logs in with the link's token, or with the code. Call it for a POST only, as mail scanners open links."""
        # A login that waits for a second factor waits in a session, and the link's browser may have none.
        if not self.session.id:
            self._start_session()
        finished = self._identity.login_with_mail(
            login_token=login_token,
            email=email,
            code=code,
            extended=extended,
            reauthenticate=reauthenticate,
            **self.ref,
            **self._origin,
        )
        self._apply(finished)
        return FinishedLogin("/", finished.is_new_user)

    def finish_login(self, one_time_code: str) -> FinishedLogin:
        """Completes a login, by any method, that has failed with SECOND_FACTOR_REQUIRED."""
        finished = self._identity.finish_login(one_time_code=one_time_code, **self.ref, **self._origin)
        self._apply(finished)
        return FinishedLogin(finished.return_url or "/", is_new_user=False)
