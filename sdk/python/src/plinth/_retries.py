"""Decides whether a failed call is repeated, and after how long."""

from __future__ import annotations

import math
import random
import time

from ._errors import PlinthError

# gRPC's deadlines overflow long before infinity, so a longer timeout counts as none.
MAX_TIMEOUT = 365 * 86_400


class Attempts:
    """Counts the attempts of one call against its retries and its deadline."""

    def __init__(self, retries: float, timeout: float | None) -> None:
        if not isinstance(timeout, int | float | None):
            raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
        self.retries = retries
        self.failures = 0
        self._deadline = math.inf if timeout is None or timeout > MAX_TIMEOUT else time.monotonic() + timeout
        self._may_have_run = False

    def time_left(self) -> float | None:
        return None if self._deadline == math.inf else max(self._deadline - time.monotonic(), 0)

    def succeeded(self) -> None:
        """Renews the retries, as each response of a stream does."""
        self.failures, self._may_have_run = 0, True

    def delay_after(self, error: PlinthError, *, is_safe_to_repeat: bool, can_repeat: bool = True) -> float:
        """Returns the seconds to wait before the next attempt, or raises the error if there is to be none."""
        # The whole call counts as never started only if no attempt has started.
        self._may_have_run |= not error.never_started
        error.never_started = not self._may_have_run
        is_temporary = error.status == "UNAVAILABLE" or error.reason == "ERROR_REASON_OVERLOADED"
        # An image that has killed a worker would kill the next one too.
        is_temporary &= error.reason != "ERROR_REASON_WORKER_FAILED"
        delay = max(min(0.1 * 2.0 ** min(self.failures, 10), 5), error.retry_after or 0) * random.uniform(1, 1.5)
        has_budget = self.failures < self.retries and time.monotonic() + delay <= self._deadline
        if not (can_repeat and is_temporary and has_budget and (is_safe_to_repeat or error.never_started)):
            raise error from None
        self.failures += 1
        return delay
