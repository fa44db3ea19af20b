"""The server's log: one line an event, on standard error."""

import logging
import time
import traceback
from pathlib import Path

from crowdmodel.errors import CrowdpathError


class OneLine(logging.Formatter):
    """Shows no stack trace, nor a library's message, which may quote Cypher or a password."""

    def format(self, record: logging.LogRecord) -> str:
        stamp = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        message = record.getMessage().strip().partition("\n")[0]
        if error := record.exc_info and record.exc_info[1]:
            message += f": {_summary(error)}"
        return f"{stamp} {record.levelname} {message}"


def _summary(error: BaseException) -> str:
    if isinstance(error, CrowdpathError):
        return " ".join(str(error).split())
    frames = traceback.extract_tb(error.__traceback__)
    where = [f" at {'/'.join(Path(each.filename).parts[-2:])}:{each.lineno}" for each in frames]
    return "".join([type(error).__name__, *where[-1:]])


LOG_CONFIG = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"()": OneLine}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"crowdpath": {"level": "INFO"}, "neo4j": {"level": "CRITICAL"}},
}
