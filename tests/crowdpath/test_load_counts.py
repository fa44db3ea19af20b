"""`load flows`, `load populations` and `load trajectories`, and the page that documents them."""

import gzip
import re
import shlex
from pathlib import Path

import pytest

from crowdmodel.reports import FlowReports
from crowdpath.cli import main
from tests.building import door, room, venue
from tests.fixtures.count_files import rows_of

PAGE = (Path(__file__).parents[2] / "docs" / "counts.md").read_text("utf-8")
EXAMPLES = re.findall(r"((?:```(?:csv|text) title=.*?```\n+)+)```console\n\$ (.*?)```", PAGE, re.S)
MUSEUM = venue(
    room("lobby", depth=20),
    room("gallery", 10, 10, length=15),
    room("shop", 10, 0, length=20),
    room("cafe", 20, depth=20),
    door("main", None, "lobby", 0, 10, name="Main Street"),
    door("garden", None, "cafe", 30, 10, name="Garden Gate"),
    door("d1", "lobby", "gallery", 10, 11.5),
    door("d2", "gallery", "cafe", 20, 11.5),
    door("d3", "lobby", "shop", 10, 8.5),
    door("d4", "shop", "cafe", 20, 8.5),
    id="museum",
    timezone="Europe/Berlin",
)
HEADER = "time,door,forward,backward\n"


@pytest.fixture
def load(sqlite_store, sqlite_env, monkeypatch, tmp_path):
    monkeypatch.setenv("CROWDPATH_DB", sqlite_env["CROWDPATH_DB"])
    monkeypatch.chdir(tmp_path)
    sqlite_store.save_venue(MUSEUM)

    def load(text, *flags, kind="flows"):
        Path("counts.csv").write_text(text)
        return main(["load", kind, "counts.csv", "--venue", "museum", *flags])

    return load


def stored(store):
    return rows_of(FlowReports.joined(store.flows("museum")))


@pytest.mark.parametrize(
    ("files", "session"), EXAMPLES, ids=[each[1].split()[3] for each in EXAMPLES]
)
def test_documented_commands_print_what_the_page_shows(load, capsys, files, session):
    for name, text in re.findall(r'title="(.*?)"\n(.*?)```', files, re.S):
        pack = gzip.compress if name.endswith(".gz") else bytes
        Path(name).write_bytes(pack(text.encode()))
    command, _, shown = session.replace("\\\n", "").partition("\n")
    status = main(shlex.split(command)[1:])
    printed = capsys.readouterr()
    assert printed.err + printed.out == shown
    assert status == shown.startswith("crowdpath:")


def test_every_command_on_the_page_is_run():
    assert len(EXAMPLES) == PAGE.count("$ crowdpath") > 5


@pytest.mark.parametrize("kind", ["flows", "populations", "events", "trajectories"])
def test_every_flag_is_on_the_page(kind, capsys):
    with pytest.raises(SystemExit):
        main(["load", kind, "--help"])
    flags = set(re.findall(r"(?m)^  (--[a-z-]+)", capsys.readouterr().out))
    assert flags - set(re.findall(r"--[a-z-]+", PAGE)) == set()
    assert "--skip-invalid" in flags


def test_one_fault_stores_nothing_unless_it_is_skipped(load, sqlite_store):
    text = HEADER + "2025-03-02T10:00Z,main,4,1\n2099-03-02T10:00Z,main,4,1\n"
    assert (load(text), stored(sqlite_store)) == (1, [])
    assert (load(text, "--skip-invalid", "--dry-run"), stored(sqlite_store)) == (0, [])
    assert load(text, "--skip-invalid") == 0
    assert stored(sqlite_store) == [("main", "2025-03-02 10:00", 4, 1)]


def test_cumulative_files_chain_in_any_order(load, sqlite_store):
    for readings in ([(2, 0), (3, 12)], [(0, 980), (1, 1000)]):
        rows = [f"2025-03-02T10:0{minute}Z,main,{total},\n" for minute, total in readings]
        assert load(HEADER + "".join(rows), "--cumulative") == 0
    assert [row[2] for row in stored(sqlite_store)] == [None, 20, 0, 12]


def test_no_object_id_is_stored(load, tmp_path):
    text = (
        "object,time,x,y\nsecret-phone,2025-03-02T10:00Z,8,10\nsecret-phone,2025-03-02T10:01Z,22,10"
    )
    assert load(text, kind="trajectories") == 0
    content = b"".join(path.read_bytes() for path in tmp_path.glob("crowdpath.db*"))
    assert b"gallery" in content
    assert b"secret" not in content


def test_a_faulty_map_file(load, capsys):
    Path("map.txt").write_text("a=main\nb\nA = garden\n")
    assert load(HEADER, "--map-file", "map.txt") == 1
    assert "line 2: 'b' is not NAME=ID\n  line 3: 'A' is mapped twice" in capsys.readouterr().err


@pytest.mark.parametrize(
    "flags",
    ["--map main", "--separator ;;", "--shift nan", "--omits-zeros --interval 0", "--interval 60"],
)
def test_a_wrong_call(load, flags):
    with pytest.raises(SystemExit, match="2"):
        load(HEADER, *flags.split())


def test_what_was_assumed_of_running_totals_is_told(load, capsys):
    totals = enumerate([5000, 5010, 0, 5030, 5040])
    text = HEADER + "".join(f"2025-03-02T10:0{minute}Z,main,{total},\n" for minute, total in totals)
    assert load(text, "--cumulative") == 0
    printed = capsys.readouterr()
    assert "set aside: 1 in all, first 0 forward at door 'main'" in printed.err
    assert "sum of forward: 40\n" in printed.out


def test_a_note_keeps_control_characters_off_the_screen(load, capsys):
    load(f"{HEADER}2025-03-02T10:00Z,main,4,1\n2025-03-02T10:00Z,\x1b[2J,4,1", "--ignore-unknown")
    assert capsys.readouterr().err == "skipped: counters of no door: \\x1b[2J\n"
