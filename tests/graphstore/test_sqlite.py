import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from graphstore import StoreFormatError, StoreUnavailableError, open_sqlite
from graphstore.sqlite import transaction
from tests.graphstore.museum import museum, random_reports


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def ping(path):
    with open_sqlite(path, timeout=60) as store:
        store.ping()


def test_an_unknown_format_is_refused_by_name(tmp_path):
    ping(tmp_path / "a.db")
    execute(tmp_path / "a.db", "PRAGMA user_version = 7")
    with pytest.raises(StoreFormatError, match=r"a\.db has store format 7.* only formats up to 2"):
        ping(tmp_path / "a.db")


@pytest.mark.parametrize(
    "make",
    [
        lambda path: path.write_text("time,door,forward,backward\n" * 100),
        lambda path: execute(path, "CREATE TABLE customers (name)"),
    ],
    ids=["text", "another program's database"],
)
def test_a_strangers_file_is_left_as_it_is(tmp_path, make):
    make(path := tmp_path / "theirs")
    before = path.read_bytes()
    with pytest.raises(StoreFormatError, match="theirs is not a crowdpath store"):
        ping(path)
    assert path.read_bytes() == before


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(StoreUnavailableError, match=r"cannot use the SQLite file .*nowhere"):
        ping(tmp_path / "nowhere" / "a.db")


def test_many_may_create_the_file_at_once(tmp_path):
    def save(number):
        with open_sqlite(tmp_path / "a.db", timeout=60) as store:
            store.save_venue(museum(f"m{number}"))

    with ThreadPoolExecutor(8) as threads:
        list(threads.map(save, range(8)))
    assert execute(tmp_path / "a.db", "SELECT count(*) FROM venues") == [(8,)]


def test_pruning_and_removal_leave_nothing_behind(sqlite_store, sqlite_env):
    def count(rows):
        return execute(sqlite_env["CROWDPATH_DB"], f"SELECT count(*) FROM {rows}")[0][0]

    sqlite_store.save_venue(plan := museum("m"))
    sqlite_store.add_reports("m", *random_reports(plan, seed=1, step=86_400))
    sqlite_store.prune("m", sqlite_store.follow("m").newest)
    assert count("blobs WHERE kind = 'checkpoint'") == 1
    assert count("blobs WHERE kind = 'day'") == 28
    sqlite_store.remove_venue("m")
    assert count("blobs") == count("venues") == 0


@pytest.mark.parametrize(
    ("damage", "lost"),
    [
        ("DELETE FROM blobs WHERE kind = 'plan'", "its plan"),
        ("UPDATE blobs SET data = substr(data, 1, 9) WHERE kind = 'plan'", "its plan"),
        ("UPDATE blobs SET data = substr(data, 2) WHERE kind = 'closures'", "its closures"),
        ("UPDATE blobs SET data = substr(data, 2) WHERE kind = 'checkpoint'", "a checkpoint"),
        ("UPDATE blobs SET data = substr(data, 1, 99) WHERE kind = 'checkpoint'", "a checkpoint"),
        ("UPDATE venues SET head = substr(head, 2)", "its head"),
    ],
)
def test_damage_is_named(sqlite_store, sqlite_env, damage, lost):
    sqlite_store.save_venue(plan := museum("m"))
    sqlite_store.add_reports("m", *random_reports(plan, seed=1))
    execute(sqlite_env["CROWDPATH_DB"], damage)
    with (
        open_sqlite(sqlite_env["CROWDPATH_DB"]) as store,
        pytest.raises(StoreFormatError, match=f"damaged: venue 'm' has lost {lost}"),
    ):
        store.follow("m")


def test_a_copy_is_put_into_write_ahead_mode(tmp_path):
    ping(tmp_path / "a.db")
    execute(tmp_path / "a.db", f"VACUUM INTO '{tmp_path / 'copy.db'}'")
    assert execute(tmp_path / "copy.db", "PRAGMA journal_mode") == [("delete",)]
    ping(tmp_path / "copy.db")
    assert execute(tmp_path / "copy.db", "PRAGMA journal_mode") == [("wal",)]


def test_no_statement_has_the_numbered_placeholders_that_python_3_12_1_rejects():
    assert not re.search(r"\?\d", Path(transaction.__file__).read_text())
