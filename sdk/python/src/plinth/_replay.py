"""Buffers the start of a caller's request stream, which can be read only once, so that a retry can send it again.

The messages form a linked list, which each attempt walks in a thread of gRPC's. A failed attempt's thread may still be
waiting for the caller; what it then gets goes on the list, where the next attempt finds it. Dropping the list's head
frees each message once it is sent.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from dataclasses import dataclass

# The buffer is discarded once it passes both limits.
MAX_MESSAGES = 32
MAX_BYTES = 4 * 2**20


@dataclass
class _Node:
    message: bytes = b""
    next: _Node | None = None


class ReplayBuffer:
    def __init__(self, source: Iterator[bytes]) -> None:
        self._source = source
        self._head: _Node | None = _Node()
        self._lock = threading.Lock()
        self._count = self._size = 0
        self.error: BaseException | None = None
        """What the caller's iterator has raised."""

    def open(self) -> Iterator[bytes] | None:
        """Returns the stream from its first message, or None if that is no longer kept."""
        head = self._head
        return self._read(head) if head else None

    def discard(self) -> None:
        self._head = None

    def _read(self, node: _Node) -> Iterator[bytes]:
        while following := node.next or self._pull(node):
            node = following
            yield node.message

    def _pull(self, last: _Node) -> _Node | None:
        with self._lock:
            if last.next or self.error:
                return last.next
            try:
                last.next = _Node(next(self._source))
            except StopIteration:
                return None
            except BaseException as error:
                self.error = error
                return None
            self._count += 1
            self._size += len(last.next.message)
            if self._count > MAX_MESSAGES and self._size > MAX_BYTES:
                self.discard()
            return last.next
