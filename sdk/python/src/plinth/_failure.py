"""Turns the status and trailers of a failed gRPC call into a PlinthError."""

from __future__ import annotations

import re

import grpc
from google.rpc import error_details_pb2, status_pb2

from ._connection import Connection
from ._errors import FieldViolation, PlinthError

# Only its message shows that gRPC found no connection to send a call on.
UNSENT = re.compile(
    r"failed to connect to all addresses|connections to all backends failing|DNS resolution failed|errors resolving"
)
# gRPC reports a stream that the peer has reset as INTERNAL, CANCELLED or UNKNOWN, with these messages.
RESET = re.compile(r"Received RST_STREAM|Stream removed")

# The first pattern that gRPC's message matches gives the likely cause of a failure to connect.
CAUSES = [
    (r"resolution failed|errors resolving", "the host name does not resolve"),
    (r"refused", "no server is listening there"),
    (r"http1\.x|parsing HTTP/2", "that port does not speak gRPC; use the API address, not the public HTTP address"),
    (r"WRONG_VERSION_NUMBER|wrong version number", "that port does not use TLS"),
    (r"VERIFY_FAILED|verify failed", "the server's certificate is not trusted; give its authority as tls.ca"),
    (r"not in peer certificate|Hostname Verification", "the server's certificate is for another name"),
]


def call_failure(failure: grpc.RpcError, connection: Connection) -> PlinthError:
    trailers = dict(failure.trailing_metadata() or ())
    # Only the server's responses have a request id.
    error = PlinthError(failure.code().name, failure.details() or "", request_id=trailers.get("x-request-id"))
    if error.request_id:
        error.never_started = trailers.get("plinth-started") == "false"
    elif UNSENT.match(str(error)):
        message = f"cannot reach Plinth at {connection.address}: {_cause(str(error), connection)} ({error})"
        return PlinthError("UNAVAILABLE", message, never_started=True)
    elif error.status == "DEADLINE_EXCEEDED":
        # The client's own timer may be the first to notice.
        error.reason = "ERROR_REASON_DEADLINE_EXCEEDED"
    elif RESET.match(str(error)):
        error.status = "UNAVAILABLE"

    info, retry = error_details_pb2.ErrorInfo(), error_details_pb2.RetryInfo()
    bad_request = error_details_pb2.BadRequest()
    for detail in status_pb2.Status.FromString(trailers.get("grpc-status-details-bin", b"")).details:
        if detail.Unpack(info):
            error.reason, error.metadata = info.reason, dict(info.metadata)
        elif detail.Unpack(retry):
            error.retry_after = retry.retry_delay.ToTimedelta().total_seconds()
        elif detail.Unpack(bad_request):
            error.violations = [FieldViolation(v.field, v.description, v.reason) for v in bad_request.field_violations]
    return error


def _cause(details: str, connection: Connection) -> str:
    for pattern, cause in CAUSES:
        if re.search(pattern, details):
            return cause
    needs = "a client certificate" if connection.has_tls else "TLS"
    return f"the connection failed; check that this is the API address, and whether it needs {needs}"
