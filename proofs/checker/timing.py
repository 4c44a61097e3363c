"""A limit on the processor time of work that does not watch the clock itself, on any thread and platform."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

__all__ = ["within"]

Value = TypeVar("Value")
Late = TypeVar("Late")


class _OutOfTime(BaseException):
    """Not an Exception, so that no library's `except Exception` swallows it."""


def _unraisable(error: Any, report: Any = sys.unraisablehook) -> None:
    """An interruption that lands in a destructor is lost, and is simply sent again."""
    if error.exc_type is not _OutOfTime:
        report(error)


sys.unraisablehook = _unraisable


def _interrupt(thread: int, error: type[BaseException] | None) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error and ctypes.py_object(error))


def within(seconds: float, work: Callable[[], Value], late: Late) -> Value | Late:
    """The result of the work, or `late` if it ran out of time. A busy machine does not change which."""
    thread, deadline = threading.get_ident(), time.process_time() + seconds
    finished, turn = threading.Event(), threading.Lock()
    state = {"running": True}

    def watch() -> None:
        while not finished.wait(min(max(deadline - time.process_time(), 0.1), 60)):
            with turn:
                if state["running"] and time.process_time() >= deadline:
                    _interrupt(thread, _OutOfTime)

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            return work()
        finally:
            state["running"] = False
            with turn:
                _interrupt(thread, None)
    except _OutOfTime:
        return late
    except SystemError:  # how the interruption comes out of a C library's callback
        if time.process_time() < deadline:
            raise
        return late
    finally:
        finished.set()
