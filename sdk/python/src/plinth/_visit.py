"""A visit is built in three layers: the session, the logins, and here the account."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ._errors import PlinthError, invalid_field
from ._visit_logins import VisitLogins
from .types import ConfirmEmailResponse, LinkedIdentity, Passkey


class SignUp(NamedTuple):
    needs_confirmation: bool = False
    """The type requires a confirmed address, so the visitor must follow a mail before they can log in."""
    login_error: PlinthError | None = None
    """The user was created, but could not be logged in, as when they await approval."""


def _is_outcome_unknown(error: PlinthError) -> bool:
    """Whether a call failed without a response that says whether it took effect."""
    return not error.never_started and error.status in ("UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED", "INTERNAL")


class Visit(VisitLogins):
    """One request's visitor. It follows the session through logins and logouts; send its `set_cookies` at the end."""

    def sign_up(
        self,
        fields: Mapping[str, Any],
        password: str,
        *,
        name: str | None = None,
        extended: bool = False,
        locale: str | None = None,
    ) -> SignUp:
        """Creates the user, and logs in. One of `fields` must be the login `name`, which by default is `email`."""
        name = fields.get("email") if name is None else name
        if name is None:
            raise invalid_field("name", "is required, as fields has no email to log in by")
        # CreateUser takes a user without a password, who could then neither log in nor sign up again.
        if not isinstance(password, str):
            raise invalid_field("password", "is required")
        lost = None
        try:
            created = self._identity.create_user(
                user_type=self._user_type, fields=fields, password=password, locale=locale
            )
            if created.needs_confirmation:
                return SignUp(needs_confirmation=True)
        except PlinthError as error:
            if not _is_outcome_unknown(error):
                raise
            # Only the response may have been lost. If so, the login works.
            lost = error
        try:
            self.login(name, password, extended=extended)
        except PlinthError as error:
            if lost:
                raise lost from None
            return SignUp(login_error=error)
        return SignUp()

    def update_profile(self, fields: Mapping[str, Any]) -> None:
        self.session = replace(self.session, user=self._identity.update_profile(fields=fields, **self.ref).user)

    def send_verification_mail(self, *, new_email: str | None = None, locale: str | None = None) -> None:
        """Mails a link that confirms the user's address, or with `new_email` one that replaces it."""
        self._identity.send_verification_mail(new_email=new_email, locale=locale, **self.ref, **self._origin)

    def confirm_email(self, email_token: str, *, password: str | None = None) -> ConfirmEmailResponse:
        """Fails with SESSION_INSUFFICIENT if the visitor has no session of that account: repeat with its `password`."""
        confirmed = self._identity.confirm_email(email_token=email_token, password=password, **self.ref, **self._origin)
        if self.user:
            self._check_session()
        return confirmed

    def send_recovery_mail(self, name: str, *, locale: str | None = None) -> None:
        self._identity.send_recovery_mail(user_type=self._user_type, name=name, locale=locale, **self._origin)

    def reset_password(self, recovery_token: str, new_password: str) -> None:
        """Sets a new password. This ends all of that user's sessions, and logs nobody in."""
        self._identity.reset_password(
            user_type=self._user_type, recovery_token=recovery_token, new_password=new_password, **self._origin
        )

    def start_passkey_registration(self) -> dict[str, Any]:
        """Returns the options for the browser, to send as JSON. It needs a recent login."""
        return self._identity.start_passkey_registration(**self.ref).options

    def finish_passkey_registration(self, credential: Mapping[str, Any], *, name: str | None = None) -> Passkey:
        """Stores the passkey whose JSON the browser has returned."""
        added = self._identity.finish_passkey_registration(credential=credential, name=name, **self.ref, **self._origin)
        # The passkey may be the second factor that the session was waiting for.
        if self.session.needs_second_factor:
            self._check_session()
        return added.passkey

    def list_passkeys(self) -> list[Passkey]:
        return self._identity.list_passkeys(**self.ref).passkeys

    def rename_passkey(self, passkey_id: str, name: str) -> None:
        self._identity.rename_passkey(passkey_id=passkey_id, name=name, **self.ref)

    def delete_passkey(self, passkey_id: str) -> None:
        """It needs a recent login, and fails if the passkey is the user's last way to log in."""
        self._identity.delete_passkey(passkey_id=passkey_id, **self.ref)

    def list_identities(self) -> list[LinkedIdentity]:
        """Lists the providers' accounts that the user can log in with."""
        return self._identity.list_identities(**self.ref).identities

    def unlink_identity(self, issuer: str, subject: str) -> None:
        """It needs a recent login, and fails if the identity is the user's last way to log in."""
        self._identity.unlink_identity(issuer=issuer, subject=subject, **self.ref)
