import _thread
import functools
import gc
import signal
import threading

import pytest
from processes import posix_only
from shimmy_runner.authors_code import AuthorsCode
from shimmy_runner.timers import cancelling_new_timers


def during_a_call():
    return cancelling_new_timers(AuthorsCode({"file": __file__}))


def time_out():
    pass


class Watchdog:
    def __call__(self):
        pass


@pytest.fixture
def start_timer():
    timers = []

    def start(function, timer_class=threading.Timer):
        timers.append(timer_class(3600, function))
        timers[-1].start()
        return timers[-1]

    yield start
    for timer in timers:
        timer.cancel()
        timer.join()


@pytest.mark.parametrize(
    "function",
    [time_out, functools.partial(time_out), Watchdog().__call__, Watchdog(), _thread.interrupt_main],
    ids=["function", "partial", "method", "callable object", "interrupt_main"],
)
def test_a_timer_that_could_interrupt_the_next_call_is_cancelled(start_timer, function):
    with pytest.raises(ValueError), during_a_call():
        timer = start_timer(function)
        raise ValueError
    assert timer.finished.is_set()


@pytest.mark.parametrize("function", [threading.Event().set, gc.collect], ids=["Python", "built-in"])
def test_a_librarys_timer_keeps_running(start_timer, function):
    with during_a_call():
        timer = start_timer(function)
    assert not timer.finished.is_set()


def test_a_timer_from_the_import_keeps_running_and_may_repeat(start_timer):
    first = start_timer(time_out)
    with during_a_call():
        second = start_timer(time_out)
    assert not first.finished.is_set()
    assert not second.finished.is_set()


def test_a_cancelled_timer_whose_thread_has_not_ended_does_not_protect_the_next_one(start_timer):
    may_end = threading.Event()

    class SlowToEnd(threading.Timer):
        def run(self):
            super().run()
            may_end.wait()

    with during_a_call():
        start_timer(time_out, SlowToEnd)
    with during_a_call():
        second = start_timer(time_out)
    may_end.set()
    assert second.finished.is_set()


@posix_only
def test_signal_timers_from_the_import_and_from_a_call_are_cancelled(start_runner):
    runner = start_runner("import signal\nsignal.alarm(3600)").load()
    timers = [int(signal.ITIMER_REAL), int(signal.ITIMER_VIRTUAL), int(signal.ITIMER_PROF)]
    for _ in range(2):
        # setitimer returns the time that was left.
        assert runner.value_of(f"[signal.setitimer(timer, 3600)[0] for timer in {timers}]") == [0, 0, 0]
