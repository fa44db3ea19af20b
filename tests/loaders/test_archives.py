import gzip
import zipfile

import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files import archives
from loaders.files.archives import MEGABYTE, members


def zipped(path, entries):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return path


def test_a_folder_gives_its_files_and_those_in_its_archives(tmp_path):
    zipped(tmp_path / "a.zip", {"deep/B.txt": "b", "__MACOSX/deep/._B.txt": "", ".DS_Store": ""})
    (tmp_path / "c.txt.gz").write_bytes(gzip.compress(b"c"))
    assert [(each.name, each.read()) for each in members(tmp_path)] == [
        ("b.txt", b"b"),
        ("c.txt", b"c"),
    ]


@pytest.mark.parametrize("name", ["../up.txt", "a/../../up.txt", "/root.txt", "C:\\drive.txt"])
def test_an_entry_that_leaves_the_archive_is_refused(tmp_path, name):
    with pytest.raises(InvalidInputError, match="leaves the archive"):
        members(zipped(tmp_path / "a.zip", {name: ""}))


def test_a_zip_that_unpacks_too_far_is_refused_unread(tmp_path):
    with pytest.raises(LimitExceededError, match="200 times its size"):
        members(zipped(tmp_path / "a.zip", {"a": bytes(20 * MEGABYTE)}))


def test_a_gzip_that_unpacks_too_far_is_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(bytes(20 * MEGABYTE)))
    with pytest.raises(LimitExceededError, match="200 times its size"):
        members(tmp_path / "a.gz")[0].read()


def test_too_many_files_are_refused(tmp_path):
    with pytest.raises(LimitExceededError, match="10,000 files"):
        members(zipped(tmp_path / "a.zip", dict.fromkeys(map(str, range(10_001)), "")))


def test_a_file_too_large_to_hold_is_refused(tmp_path):
    with (tmp_path / "sparse").open("wb") as file:
        file.truncate(archives.MAX_READ_BYTES + 1)
    with pytest.raises(LimitExceededError, match="256 MB"):
        members(tmp_path / "sparse")[0].read()


def test_a_cut_archive_is_refused(tmp_path):
    path = zipped(tmp_path / "a.zip", {"a": "text"})
    path.write_bytes(path.read_bytes()[:-10])
    with pytest.raises(InvalidInputError, match="damaged or cut short"):
        members(path)


def test_a_missing_path_is_named(tmp_path):
    with pytest.raises(InvalidInputError, match="gone: there is no such file"):
        members(tmp_path / "gone")
