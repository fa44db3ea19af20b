import os
from pathlib import Path

import pytest

pytest_plugins = [
    f"tests.fixtures.{path.stem}"
    for path in sorted((Path(__file__).parent / "fixtures").glob("[!_]*.py"))
]


def pytest_addoption(parser):
    parser.addoption(
        "--shared",
        default=os.environ.get("CROWDPATH_SHARED"),
        help="a folder with other people's cases/ and samples/; also CROWDPATH_SHARED",
    )


@pytest.fixture(scope="session")
def shared(request):
    folder = request.config.getoption("--shared")
    if not folder:
        pytest.skip("needs third-party data: give its folder with --shared or CROWDPATH_SHARED")
    return Path(folder).resolve(strict=True)
