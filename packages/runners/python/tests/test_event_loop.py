import asyncio

import pytest
from shimmy_runner.event_loop import EventLoop
from shimmy_runner.handler import Handler


async def running_loop():
    return asyncio.get_running_loop()


@pytest.fixture
def event_loop():
    asyncio.set_event_loop(None)
    event_loop = EventLoop()
    yield event_loop
    event_loop.run(running_loop()).close()
    asyncio.set_event_loop(None)


def test_an_async_function_is_awaited_for_its_mark(event_loop, write):
    file = write({"evaluation.py": "async def evaluation_function(response, answer, _): return 1 / response == answer"})
    handler = Handler({"file": file}, event_loop)
    with pytest.raises(ZeroDivisionError):
        handler.call("eval", {"response": 0, "answer": 2, "params": {}})
    assert handler.call("eval", {"response": 1, "answer": 2, "params": {}}) == {"is_correct": False}


def test_every_call_uses_the_loop_that_the_import_set(event_loop):
    loop = asyncio.new_event_loop()
    asyncio.set_event_loop(loop)
    assert [event_loop.run(running_loop()) for _ in range(2)] == [loop, loop]


def test_a_closed_loop_is_replaced(event_loop):
    event_loop.run(running_loop()).close()
    assert event_loop.run(asyncio.sleep(0, "done")) == "done"


def test_a_loop_that_nothing_needs_is_released_and_replaced(event_loop):
    event_loop.run(asyncio.sleep(0))
    assert event_loop.release()
    event_loop.replace_released()
    assert asyncio.get_event_loop() is event_loop.run(running_loop())


def test_a_loop_that_the_handler_keeps_is_not_released(event_loop):
    kept = event_loop.run(running_loop())
    assert not event_loop.release()
    assert not kept.is_closed()
    kept.close()
