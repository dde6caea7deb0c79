"""The one exception that a failed call raises."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from .types import ErrorReason
from .v1 import errors_pb2


class FieldViolation(NamedTuple):
    """One rule that a write broke."""

    field: str
    """The path in the request, such as "fields.steps[2].title"."""
    description: str
    """The rest of a sentence that starts with the field's name, such as "is required"."""
    reason: str
    """The rule, such as "REQUIRED"."""


class PlinthError(Exception):
    """A call has failed, or the SDK has refused its request."""

    def __init__(
        self,
        status: str,
        message: str,
        reason: ErrorReason = "ERROR_REASON_UNSPECIFIED",
        metadata: Mapping[str, str] | None = None,
        *,
        retry_after: float | None = None,
        request_id: str | None = None,
        never_started: bool = False,
    ) -> None:
        super().__init__(message)
        self.status = status
        """The gRPC status, such as "NOT_FOUND"."""
        self.reason = reason
        """The reason is ERROR_REASON_UNSPECIFIED if the server was not reached."""
        self.metadata = dict(metadata or {})
        """The values that errors.proto lists for the reason, such as `field`."""
        self.violations: list[FieldViolation] = []
        """The rules of a definition that a write broke. It is empty for other errors."""
        self.retry_after = retry_after
        """How many seconds to wait before trying again, if the server says."""
        self.request_id = request_id
        """The id that finds the call in the server's log."""
        self.never_started = never_started
        """If true, the server certainly did not start the call, so it can be repeated. If false, it may have run."""

    def has_reason(self, reason: str) -> bool:
        """Tests the reason, as in `error.has_reason("NOT_FOUND")`. A misspelt one raises ValueError."""
        name = f"ERROR_REASON_{reason.removeprefix('ERROR_REASON_')}"
        if name not in errors_pb2.DESCRIPTOR.enum_types_by_name["ErrorReason"].values_by_name:
            raise ValueError(f"{reason!r} is not an ErrorReason")
        return self.reason == name

    def __reduce__(self) -> tuple[Any, ...]:
        # Process pools and task queues pickle exceptions, and the default would lose the status.
        return type(self), (self.status, str(self)), vars(self)


def invalid_field(field: str, problem: str) -> PlinthError:
    """Creates the error that the server would give. `problem` continues a sentence that starts with the field."""
    return PlinthError("INVALID_ARGUMENT", f"{field} {problem}", "ERROR_REASON_FIELD_INVALID", {"field": field})
