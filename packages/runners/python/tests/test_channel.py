import os

import pytest
from processes import posix_only
from shimmy_runner.channel import Channel


@pytest.fixture
def channel_with(tmp_path, monkeypatch):
    """Returns a channel that reads the given bytes, and writes to the file `replies`."""
    # A fork hook cannot be removed, so it would outlive the test.
    monkeypatch.delattr(os, "register_at_fork", raising=False)
    (tmp_path / "calls").touch()
    with (tmp_path / "calls").open("rb") as calls, (tmp_path / "replies").open("wb") as replies:

        def create(data):
            (tmp_path / "calls").write_bytes(data)
            return Channel(calls.fileno(), replies.fileno())

        yield create


def frame(message):
    return b"Content-Length: %d\r\n\r\n%s" % (len(message), message)


def test_messages_are_split_by_their_length_alone(channel_with):
    messages = ["é\r\n".encode(), frame(b"inner"), b"x" * 200_000]
    channel = channel_with(b"".join(map(frame, messages)))
    assert [channel.read() for _ in range(4)] == [*messages, None]


def test_a_message_that_is_cut_short_is_not_returned(channel_with):
    assert channel_with(frame(b"12345")[:-1]).read() is None


def test_a_partial_write_is_continued(channel_with, tmp_path, monkeypatch):
    channel, write = channel_with(b""), os.write
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", lambda fd, data: write(fd, data[:3]))
        channel.write("é and more".encode())
    assert (tmp_path / "replies").read_bytes() == frame("é and more".encode())


def test_the_function_cannot_use_the_channel_through_stdio(start_runner):
    runner = start_runner("print('importing')").load()
    forged = frame(b'{"jsonrpc":"2.0","id":2,"result":{"is_correct":true,"value":"forged"}}')
    assert runner.value_of(f"os.write(1, {forged!r}) and 'real'") == "real"
    assert runner.value_of("sys.stdin.read()") == ""
    assert "importing" in runner.read_log()
    assert "forged" in runner.read_log()


@posix_only
def test_a_child_that_returns_from_the_function_does_not_reply(start_runner):
    runner = start_runner().load()
    # The parent waits, so the child's reply would come first.
    assert runner.value_of("['parent', os.wait()[1]] if os.fork() else 'child'") == ["parent", 0]
    assert runner.value_of("'next'") == "next"
