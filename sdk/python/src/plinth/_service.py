"""The base of the generated service classes, which sends their calls."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import grpc

from ._connection import Connection
from ._failure import call_failure
from ._messages import decode, from_message, to_message
from ._retries import Attempts
from ._streams import Method, Stream, StreamingCall


@dataclass
class CallOptions:
    timeout: float | None
    retries: int | None
    metadata: Mapping[str, str] | None


class Service:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._metadata: Mapping[str, str] = {}

    def _unary(self, method: Method, fields: Mapping[str, Any], options: CallOptions) -> Any:
        connection = self._connection
        request = to_message(method.request_type, fields).SerializeToString()
        is_safe_to_repeat = method.is_idempotent or bool(fields.get("request_id"))
        attempts = self._attempts(options, connection.timeout)
        metadata = self._metadata_for(options)
        while True:
            connection.check_open()
            try:
                send = connection.channel.unary_unary(method.path)
                return from_message(decode(method.response_type, send(request, attempts.time_left(), metadata)))
            except grpc.RpcError as failure:
                delay = attempts.delay_after(call_failure(failure, connection), is_safe_to_repeat=is_safe_to_repeat)
            time.sleep(delay)

    def _stream(self, method: Method, sent: Mapping[str, Any] | Iterable[Any], options: CallOptions) -> Stream[Any]:
        # A stream does not inherit the connection's timeout.
        attempts, metadata = self._attempts(options, None), self._metadata_for(options)
        return Stream(StreamingCall(self._connection, method, sent, attempts, metadata))

    def _upload(self, method: Method, requests: Iterable[Any], options: CallOptions) -> Any:
        [response] = self._stream(method, requests, options)
        return response

    def _metadata_for(self, options: CallOptions) -> tuple[tuple[str, str], ...]:
        return self._connection.with_auth({**(options.metadata or {}), **self._metadata})

    def _attempts(self, options: CallOptions, default_timeout: float | None) -> Attempts:
        retries = self._connection.retries if options.retries is None else options.retries
        return Attempts(retries, default_timeout if options.timeout is None else options.timeout)
