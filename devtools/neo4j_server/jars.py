"""Neo4j's jars, fetched once with Maven."""

import hashlib
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

CACHE = Path(__file__).resolve().parents[2] / ".cache" / "neo4j"

_POM = Path(__file__).with_name("pom.xml")


class CannotRunNeo4jError(Exception):
    """This machine lacks something that Neo4j needs."""


def fetch_jars() -> Path:
    """The folder of the jars. It appears whole or not at all."""
    folder = CACHE / f"lib-{hashlib.sha256(_POM.read_bytes()).hexdigest()[:8]}"
    needed = ["java"] if folder.exists() else ["java", "mvn"]
    if missing := [tool for tool in needed if not shutil.which(tool)]:
        raise CannotRunNeo4jError(f"Neo4j needs Java 17 and Maven; not found: {', '.join(missing)}")
    if not folder.exists():
        _download(folder)
    return folder


def _download(folder: Path) -> None:
    CACHE.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=CACHE) as scratch:
        shutil.copy(_POM, scratch)
        command = ["mvn", "-B", "-q", "dependency:copy-dependencies", "-DoutputDirectory=lib"]
        maven = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        if maven.returncode:
            raise CannotRunNeo4jError(f"Maven could not fetch Neo4j:\n{maven.stdout[-2000:]}")
        if not folder.exists():
            Path(scratch, "lib").rename(folder)
