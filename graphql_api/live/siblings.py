"""The other workers of one server.

A client's next request may reach any of them, so a write is acknowledged only once all have read
it from the store. They exchange no data, only "look now" and "done".
"""

import os
import socket
import socketserver
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from crowdmodel.errors import CrowdpathError

_PATIENCE_SECONDS = 2.0


class Siblings:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._own = folder / f"{os.getpid()}.socket"

    @contextmanager
    def listening(self, refresh: Callable[[str], object]) -> Iterator[None]:
        class Handler(socketserver.StreamRequestHandler):
            def handle(self) -> None:
                with suppress(CrowdpathError, OSError):
                    refresh(self.rfile.read().decode())

        class Listener(socketserver.ThreadingUnixStreamServer):
            request_queue_size = socket.SOMAXCONN

        self._own.unlink(missing_ok=True)
        with Listener(str(self._own), Handler) as server:
            threading.Thread(target=server.serve_forever, name="siblings", daemon=True).start()
            try:
                yield
            finally:
                server.shutdown()
                self._own.unlink(missing_ok=True)

    def wait_until_they_see(self, venue_id: str) -> None:
        """One that is dead or slow is left to its own polling."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        with ExitStack() as stack:
            asked = []
            for address in set(self._folder.glob("*.socket")) - {self._own}:
                line = stack.enter_context(socket.socket(socket.AF_UNIX))
                with suppress(OSError):
                    line.settimeout(_PATIENCE_SECONDS)
                    line.connect(str(address))
                    line.sendall(venue_id.encode())
                    line.shutdown(socket.SHUT_WR)
                    asked.append(line)
            for line in asked:
                with suppress(OSError):
                    line.settimeout(max(deadline - time.monotonic(), 0))
                    line.recv(1)  # It hangs up when it is done.
