"""Calls with a stream on either side. A watch is resumed; any other is repeated only before its first response."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import grpc
from google.protobuf.message import Message

from ._connection import Connection
from ._errors import PlinthError, invalid_field
from ._failure import call_failure
from ._messages import decode, from_message, to_message
from ._replay import ReplayBuffer
from ._retries import Attempts

Response = TypeVar("Response")

# For each watch, this names the field of a response that resumes the watch when it is sent in the request.
RESUME_FIELDS = {"/plinth.v1.ObjectStore/Watch": "resume_token", "/plinth.v1.Content/WatchReleases": "resume_time"}


@dataclass
class Method:
    """What the SDK needs to know of an RPC."""

    path: str
    request_type: type[Message]
    response_type: type[Message]
    is_idempotent: bool = False
    streams_requests: bool = False


class Stream(Generic[Response]):
    """Iterates over a call's responses. The call starts with the first `next`, and any thread can `close` it."""

    def __init__(self, call: StreamingCall) -> None:
        self._call = call
        self._responses = call.run()

    def __iter__(self) -> Stream[Response]:
        return self

    def __next__(self) -> Response:
        response: Response = from_message(next(self._responses))
        return response

    def close(self) -> None:
        """Cancels the call, and ends the iteration without an error."""
        self._call.cancel()

    def __enter__(self) -> Stream[Response]:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class StreamingCall:
    """Makes the attempts. It does not refer to its Stream, so dropping that cancels the call at once."""

    def __init__(
        self,
        connection: Connection,
        method: Method,
        sent: Mapping[str, Any] | Iterable[Any],
        attempts: Attempts,
        metadata: tuple[tuple[str, str], ...],
    ) -> None:
        self.attempts = attempts
        self._connection, self._method, self._metadata = connection, method, metadata
        self._cancelled = threading.Event()
        self._attempt: grpc.Call | None = None
        self._replay: ReplayBuffer | None = None
        if not method.streams_requests:
            self._request = to_message(method.request_type, sent)
        elif isinstance(sent, Mapping | str | bytes):
            raise invalid_field("requests", f"must be an iterable of requests, not one {type(sent).__name__}")
        else:
            self._replay = ReplayBuffer(to_message(method.request_type, each).SerializeToString() for each in sent)

    def cancel(self) -> None:
        self._cancelled.set()
        if self._attempt:
            self._attempt.cancel()

    def run(self) -> Iterator[Message]:
        resume_field = RESUME_FIELDS.get(self._method.path)
        has_responded = False
        requests = self._replay.open() if self._replay else None
        while not self._cancelled.is_set():
            attempt = self._attempt = self._start(requests)
            requests = None
            try:
                if self._cancelled.is_set():
                    return
                for data in attempt:
                    response = decode(self._method.response_type, data)
                    has_responded = True
                    self.attempts.succeeded()
                    if self._replay:
                        self._replay.discard()
                    if resume_field and (position := getattr(response, resume_field)):
                        self._request.ClearField(resume_field)
                        self._request.MergeFrom(self._method.request_type(**{resume_field: position}))
                    yield response
                if not resume_field:
                    return
                # A proxy may end an idle watch without an error.
                error = PlinthError("UNAVAILABLE", "the watch has ended early")
            except grpc.RpcError as failure:
                error = call_failure(failure, self._connection)
            finally:
                attempt.cancel()
            if self._cancelled.is_set():
                return
            if self._replay and self._replay.error:
                raise self._replay.error
            requests = self._replay.open() if self._replay else None
            can_repeat = bool(resume_field) or not (has_responded or (self._replay and not requests))
            is_safe = self._method.is_idempotent
            self._cancelled.wait(self.attempts.delay_after(error, is_safe_to_repeat=is_safe, can_repeat=can_repeat))

    def _start(self, requests: Iterator[bytes] | None) -> Any:
        self._connection.check_open()
        channel, path, timeout = self._connection.channel, self._method.path, self.attempts.time_left()
        if requests is None:
            return channel.unary_stream(path)(self._request.SerializeToString(), timeout, self._metadata)
        started: Future[grpc.Call] = Future()

        def send() -> Iterator[bytes]:
            yield from requests
            # If the stream simply ended after the caller's failure, the server would store half a file as a whole one.
            if self._replay and self._replay.error:
                started.result().cancel()

        attempt = channel.stream_stream(path)(send(), timeout, self._metadata)
        started.set_result(attempt)
        return attempt
