import select
import socket

import pytest


class Listener:
    """An address on loopback that a plan may name, and that nothing should call."""

    def __init__(self, server):
        self._server = server
        self.url = f"http://127.0.0.1:{server.getsockname()[1]}"

    def was_called(self):
        return bool(select.select([self._server], [], [], 0)[0])


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield Listener(server)
