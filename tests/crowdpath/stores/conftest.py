from types import SimpleNamespace

import pytest

from crowdpath.cli import main


@pytest.fixture
def crowdpath(monkeypatch, capsys):
    """Runs the command in this process, against the store that an environment names."""

    def run(environment, *words):
        with monkeypatch.context() as patch:
            for name, value in environment.items():
                patch.setenv(name, value)
            status = main([str(word) for word in words])
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run
