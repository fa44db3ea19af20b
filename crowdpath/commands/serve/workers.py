"""Several serving processes on one socket."""

import multiprocessing
import os
import signal
import socket
import tempfile
import threading
from dataclasses import replace
from pathlib import Path

from starlette.applications import Starlette
from uvicorn.supervisors import Multiprocess

from crowdpath.commands.serve.process import application, options_from, server_config
from crowdpath.settings import Settings, open_store

_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
"""prometheus_client reads this as it is imported, and then keeps its figures in files there."""


def supervise(workers: int, listener: socket.socket) -> None:
    """Keep the workers running until SIGINT or SIGTERM."""
    config = server_config(
        f"{__name__}:worker", factory=True, workers=workers, timeout_worker_healthcheck=60
    )
    with tempfile.TemporaryDirectory(prefix="crowdpath-") as folder:
        os.environ[_FOLDER] = folder
        Multiprocess(config, [listener]).run()


def worker() -> Starlette:
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    settings = Settings.from_environment()
    options = replace(options_from(settings), workers_folder=Path(os.environ[_FOLDER]))
    return application(open_store(settings, serving=True), options)


def _stop_with_supervisor() -> None:
    """Else a supervisor that is killed would leave its workers holding the port."""
    if supervisor := multiprocessing.parent_process():
        supervisor.join()
        os.kill(os.getpid(), signal.SIGTERM)
