"""The channel on which this process receives calls from shimmy and sends back replies."""

from __future__ import annotations

import os


class Channel:
    """Reads and writes messages that are framed by a Content-Length header."""

    def __init__(self, call_fd: int, reply_fd: int) -> None:
        self.call_fd = call_fd
        self._reply_fd = reply_fd
        # The reader is used until the process exits, so there is no `with` block.
        self._reader = open(call_fd, "rb", closefd=False)  # noqa: SIM115
        self._is_closed = False
        # A process that the function forks must not be able to read a call or send a reply.
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._close)

    @classmethod
    def take_over_stdio(cls) -> Channel:
        """Creates a channel from copies of stdin and stdout, and redirects the originals.

        The function's calls to print() and input() then cannot disturb the channel.
        """
        # Programs that the function starts do not inherit the descriptors that os.dup creates.
        channel = cls(os.dup(0), os.dup(1))
        null_fd = os.open(os.devnull, os.O_RDONLY)
        os.dup2(null_fd, 0)
        os.close(null_fd)
        os.dup2(2, 1)  # From now on, whatever is written to stdout goes to stderr, which shimmy logs.
        return channel

    def read(self) -> bytes | None:
        """Returns the next message, or None when shimmy has closed the channel."""
        header = self._reader.readline()
        if not header:
            return None
        length = int(header.partition(b":")[2])
        self._reader.readline()  # Skips the blank line after the header.
        message = self._reader.read(length)
        return message if len(message) == length else None

    def write(self, message: bytes) -> None:
        if self._is_closed:
            # This process is a child that the function created with os.fork(), and it has returned from the
            # function. Only the original process may reply, so the child exits.
            os._exit(0)
        remaining = memoryview(b"Content-Length: %d\r\n\r\n%s" % (len(message), message))
        while remaining:
            remaining = remaining[os.write(self._reply_fd, remaining) :]

    def _close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            os.close(self.call_fd)
            os.close(self._reply_fd)
