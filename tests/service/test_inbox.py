"""The inbox as people and their programs really use it. Most tests share one daemon."""

import json
import os
import shutil
import socket
import time
from functools import partial

import pytest

from hangard.reading.limits import MAX_INBOX_BYTES
from hangard.service.inbox.pending import LARGEST_KEPT
from hangard.service.storage.store import read_state
from tests.service import launcher
from tests.service.sites import Site, in_hours, line, request, wait_for


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("inbox")).start()
    yield site
    site.kill()


def let_the_daemon_look(site):
    """Returns after a whole scan that began after this call."""
    name = f"look-{time.monotonic_ns()}.json"
    site.drop(name, [])
    site.receipt(name)


def test_a_file_may_be_created_empty_and_filled_seconds_later(running):
    (running.inbox / "empty.json").touch()
    time.sleep(2)
    assert not running.receipt_path("empty.json").exists()
    (running.inbox / "empty.json").write_text(line(request("empty")))
    assert running.receipt("empty.json")["status"] == "applied"


def test_a_file_may_be_written_in_pieces(running):
    text = json.dumps([request("p1"), request("p2")])
    for start in range(0, len(text), 60):
        assert not running.receipt_path("pieces.json").exists()
        with (running.inbox / "pieces.json").open("a") as file:
            file.write(text[start : start + 60])
        let_the_daemon_look(running)
    assert running.receipt("pieces.json")["messages"] == 2


def test_lines_wait_for_as_long_as_their_writer_has_the_file_open(running):
    with (running.inbox / "open.jsonl").open("w") as file:
        print(line(request("o1")), file=file, flush=True)
        time.sleep(1)
        let_the_daemon_look(running)
        file.write(line(request("o2")))
    assert running.receipt("open.jsonl")["messages"] == 2


def test_hidden_and_temporary_files_are_left_alone_until_they_are_renamed(running):
    names = [".a.json", "._a.json", "~$a.json", "a.json~", "a.json.part", "Thumbs.db", "a.TMP"]
    for name in names:
        running.drop(name, request("renamed"))
    let_the_daemon_look(running)
    assert all((running.inbox / name).exists() for name in names)
    assert not any(running.receipt_path(name).exists() for name in names)
    (running.inbox / "a.TMP").rename(running.inbox / "A.JSON")
    assert running.receipt("A.JSON")["status"] == "applied"


def test_refused_files_are_kept_byte_for_byte_and_none_is_overwritten(running):
    for kept_as in ("book.docx", "book.2.docx"):
        running.receipt_path("book.docx").unlink(missing_ok=True)
        (running.inbox / "book.docx").write_bytes(b"PK\x03\xff" + kept_as.encode())
        receipt = running.receipt("book.docx")
        assert (receipt["status"], receipt["kept_as"]) == ("refused", kept_as)
        assert ".jsonl" in receipt["errors"][0]
    for name in ("book.docx", "book.2.docx"):
        assert (running.outbox / "refused" / name).read_bytes() == b"PK\x03\xff" + name.encode()


def test_a_file_is_refused_whole_and_its_receipt_names_message_field_and_cause(running):
    running.drop("half.json", [request("h1"), request("h2", service_hours="soon")])
    (error,) = running.receipt("half.json")["errors"]
    assert all(part in error for part in ("half.json", "message 2", "service_hours", "soon"))
    running.drop("h3.json", request("h3"))
    assert "h1" not in [visit.id for visit in running.plan_with("h3").visits]


def test_links_pipes_folders_and_sockets_get_a_receipt_and_are_never_opened(running, monkeypatch):
    (running.folder / "secret.json").write_text(line(request("secret")))
    (running.inbox / "link.json").symlink_to(running.folder / "secret.json")
    os.mkfifo(running.inbox / "pipe.json")
    for folder in ("folder.json", "drafts"):
        (running.inbox / folder).mkdir()
        (running.inbox / folder / "inner.json").write_text(line(request("secret")))
    monkeypatch.chdir(running.inbox)
    with socket.socket(socket.AF_UNIX) as endpoint:
        endpoint.bind("socket.json")
    for kind in ("link", "pipe", "folder", "socket"):
        assert f"is a {kind}" in running.receipt(f"{kind}.json")["errors"][0]
        assert os.path.lexists(running.inbox / f"{kind}.json")
    running.drop("open.json", request("open"))
    assert "secret" not in [visit.id for visit in running.plan_with("open").visits]
    assert not running.receipt_path("drafts").exists()


def test_a_file_past_the_limit_is_refused_and_a_giant_is_not_even_copied(running):
    for name, size in (("large.json", MAX_INBOX_BYTES + 5), ("giant.json", 100 * LARGEST_KEPT)):
        with (running.inbox / name).open("wb") as file:
            file.truncate(size)
    for name in ("large.json", "giant.json"):
        assert "larger than the limit" in running.receipt(name)["errors"][0]
    assert (running.outbox / "refused/large.json").stat().st_size == MAX_INBOX_BYTES + 5
    (running.inbox / "giant.json").unlink()


def test_any_name_and_any_date_will_do(running):
    names = ["x" * 250 + ".json", os.fsdecode(b"caf\xe9.json"), "a\nb\x1b[31m.json", "1970.json"]
    for number, name in enumerate(names):
        path = running.folder / "staged"
        path.write_text(line(request(f"n{number}")))
        os.utime(path, (0, (-(10**9), 0, 10**10, 1)[number]))
        path.rename(running.inbox / name)
    running.plan_with("n0", "n1", "n2", "n3")
    assert {running.receipt(name)["status"] for name in names[1:]} == {"applied"}
    wait_for(lambda: list(running.outbox.glob("receipts/xxxx*.receipt.json")))
    assert running.health().healthy


def test_a_file_waits_for_the_one_that_it_builds_on(site):
    site.start(launcher.never_calm)
    site.drop("first.json", {"type": "confirm", "id": "order"})
    let_the_daemon_look(site)
    assert not site.receipt_path("first.json").exists()
    site.drop("second.json", request("order"))
    assert site.receipt("first.json")["status"] == "applied"


def test_a_report_is_dated_by_when_its_file_was_written(running):
    staged, written = running.folder / "staged", int(time.time()) - 7_200
    rolled_in = {"type": "rolled_in", "id": "dated", "x": 5, "y": 5}
    staged.write_text(json.dumps([request("dated", eta=-3, etd=in_hours(20)), rolled_in]))
    os.utime(staged, (written, written))
    staged.rename(running.inbox / "dated.json")
    (parked,) = running.plan_with("dated").problem.parked
    assert parked.rolled_in.timestamp() == written


def test_an_inbox_that_is_deleted_or_swapped_is_used_again(running):
    shutil.rmtree(running.inbox)
    wait_for(running.inbox.exists)
    let_the_daemon_look(running)
    running.inbox.with_name("swap").mkdir()
    wait_for(lambda: not list(running.inbox.iterdir()))
    running.inbox.with_name("swap").rename(running.inbox)
    let_the_daemon_look(running)
    assert running.health().healthy


def test_an_inbox_that_gives_no_events_and_no_leases_is_scanned(site):
    site.start(launcher.without_events, launcher.without_leases)
    site.drop("a.json", request("a"))
    assert site.receipt("a.json")["status"] == "applied"


def test_an_unreadable_file_is_taken_as_soon_as_it_can_be_read(site):
    site.drop("a.json", request("a"))
    (site.inbox / "a.json").chmod(0)
    site.start(launcher.impatient)
    assert "Permission denied" in site.receipt("a.json")["errors"][0]
    (site.inbox / "a.json").chmod(0o644)
    wait_for(lambda: site.receipt("a.json")["status"] == "applied")


def test_a_file_that_stays_empty_or_cut_short_is_refused_in_the_end(site):
    site.drop("empty.json", "")
    site.drop("short.json", '{"type": ')
    assert site.once(launcher.impatient) == 1
    assert "is empty" in site.receipt("empty.json")["errors"][0]
    assert "ends too early" in site.receipt("short.json")["errors"][0]


@pytest.mark.parametrize("mode", ["w", "a"], ids=["replaced", "added to"])
def test_nothing_is_lost_or_doubled_if_a_file_changes_while_it_is_taken(site, mode):
    site.drop("f.jsonl", line(request("a", eta=0)) + line({"type": "cancel", "id": "a"}))
    meddle = partial(
        launcher.rewritten_while_taken, site.inbox / "f.jsonl", mode, line(request("b"))
    )
    site.start(launcher.impatient, meddle)
    site.plan_with("b")
    publication = read_state(site.state).publication
    assert publication.answered + len(publication.news) == 3  # messages that changed something
    wait_for(lambda: not list(site.inbox.iterdir()))


@pytest.mark.parametrize(
    ("module", "function"), [("pending", "read_delivery"), ("intake", "apply_files")]
)
def test_a_file_that_trips_the_daemon_up_is_refused_and_the_others_are_taken(
    site, module, function
):
    site.drop("poison.json", request("poison"))
    site.drop("a.json", request("a"))
    trip = partial(launcher.failing, f"hangard.service.inbox.{module}", function, "poison")
    assert site.once(launcher.impatient, trip) == 1
    assert "a fault in hangard" in site.receipt("poison.json")["errors"][0]
    assert [visit.id for visit in site.latest().visits] == ["a"]
    assert list(site.inbox.iterdir()) == []
