"""A user who can write neither the package nor a home folder."""

import shutil
import subprocess
import sys
from pathlib import Path

import crowdmodel
from tests.fixtures.servers import environment_with


def test_a_command_runs_with_no_cache_and_says_how_to_get_one(tmp_path):
    package = tmp_path / "crowdmodel"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(crowdmodel.__file__).parent, package, ignore=ignored)
    # A file in a folder's place stops root too, which permissions would not.
    for folder in [each.parent for each in package.rglob("__init__.py")]:
        (folder / "__pycache__").touch()
    nowhere = str(package / "__pycache__")
    environment = environment_with(
        {"HOME": nowhere, "XDG_CACHE_HOME": nowhere, "CROWDPATH_DB": str(tmp_path / "db")}
    )

    def complaints(cache):
        return subprocess.run(
            [sys.executable, "-m", "crowdpath", "venues"],
            cwd=tmp_path,
            env=environment | {"NUMBA_CACHE_DIR": cache},
            capture_output=True,
            text=True,
            check=True,
        ).stderr

    assert complaints("").count("set NUMBA_CACHE_DIR") == 1
    assert "NUMBA_CACHE_DIR" not in complaints(str(tmp_path / "cache"))
