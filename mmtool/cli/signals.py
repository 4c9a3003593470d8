"""Ctrl-C, SIGTERM and SIGHUP all stop a command the same way: with its best answer."""

import math
import signal
import time

# For this long after a signal, further signals are ignored so that the answer can be written. The
# command `timeout` signals twice, as does a held key, and the second signal would lose the answer.
_DEAF_SECONDS = 2.0
_received: list[int] = []
_last = -math.inf
_is_held = False


def listen() -> None:
    """Raise `KeyboardInterrupt` on each of the signals, unless it is ignored, as under nohup."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) in (signal.default_int_handler, signal.SIG_DFL):
            signal.signal(number, _interrupt)


def hold() -> None:
    """Make the first signal wait from here on, because an answer exists and is being written."""
    global _is_held
    _is_held = True


def arrived() -> bool:
    """Say whether a signal has come."""
    return bool(_received)


def status() -> int:
    """Return the exit status of an interrupted command: 128 plus the first signal."""
    return 128 + (_received[0] if _received else signal.SIGINT)


def _interrupt(number: int, _frame: object) -> None:
    global _last
    _received.append(number)
    if time.monotonic() - _last > _DEAF_SECONDS:
        _last = time.monotonic()
        if not _is_held or len(_received) > 1:
            raise KeyboardInterrupt
