"""Past a limit the refusal is clear, and it takes little memory."""

import json
import os
import subprocess
import sys

import pytest

from hangard.reading.errors import InputError
from hangard.reading.files import read_problem
from hangard.reading.limits import MAX_ERRORS, MAX_INBOX_BYTES, MAX_MESSAGES, MAX_OPEN_REQUESTS
from tests.reading.forms import PROBLEM, messages_in
from tests.support import ROOT

CANCEL = b'{"type": "cancel", "id": "a"}'

READ_UNDER_A_CAP = """
import resource, sys
from pathlib import Path
from tests.reading.forms import messages_in
from hangard.reading.errors import InputError
from hangard.reading.files import read_problem

in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 250_000_000,) * 2)
for path in map(Path, sys.argv[1:]):
    try:
        if path.name.startswith("problem"):
            read_problem(path)
        else:
            messages_in(path.name, path.read_bytes())
        print("accepted")
    except InputError as error:
        print(error.errors[-1])
"""


def filled(piece, before=b"", after=b""):
    return before + piece * ((MAX_INBOX_BYTES - 100) // len(piece)) + after


@pytest.mark.skipif(sys.platform != "linux", reason="measures memory through /proc")
def test_files_past_the_limits_are_refused_under_a_cap_on_memory(tmp_path):
    cases = {
        "large.json": (b" " * MAX_INBOX_BYTES + CANCEL, "larger than the limit of 10 MB"),
        "deep.json": (filled(b"["), "deeper than the limit of 32"),
        "deep.jsonl": (filled(b'{"a":'), "deeper than the limit of 32"),
        "objects.json": (filled(b"{},", b"[", b"{}]"), "limit of 1,000,000 values"),
        "lines.jsonl": (filled(b"{}\n"), "more errors than these 50"),
        "many.jsonl": (filled(CANCEL + b"\n"), "limit of 10,000 messages"),
        "blank.jsonl": (filled(b" \n", after=b"?"), "line 4999951, column 1"),
        "quotes.json": (filled(b'"'), "limit of 1,000,000 values"),
        "digits.json": (filled(b"9", b'{"type": "update", "id": "a", "width": ', b"}"), "finite"),
        "text.json": (filled(b"x", b'{"type": "cancel", "id": "', b'"}'), "limit of 200"),
        "key.json": (filled(b"x ", CANCEL[:-1] + b', "', b'": 1}'), "not a known field"),
        "problem.json": (b'{"requests": [' + b"{}," * 900_000 + b"{}]}", "more errors than"),
    }
    for name, (data, _) in cases.items():
        (tmp_path / name).write_bytes(data)
    with (tmp_path / "problem-huge.json").open("wb") as sparse:
        sparse.truncate(10**10)
    causes = [*(cause for _, cause in cases.values()), "larger than the limit of 50 MB"]

    command = [sys.executable, "-c", READ_UNDER_A_CAP, *cases, "problem-huge.json"]
    result = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=300,
    )

    assert result.stderr == ""
    for cause, line in zip(causes, result.stdout.splitlines(), strict=True):
        assert cause in line
        assert len(line) < 300


def test_a_file_may_hold_exactly_the_limit_of_messages():
    assert len(messages_in("a.jsonl", (CANCEL + b"\n") * MAX_MESSAGES)) == MAX_MESSAGES


def test_a_long_list_of_errors_is_cut_short():
    with pytest.raises(InputError) as caught:
        messages_in("a.jsonl", b"{}\n" * 200)
    assert len(caught.value.errors) == MAX_ERRORS + 1


def test_a_problem_may_not_hold_more_requests_than_a_site(tmp_path):
    requests = [PROBLEM["requests"][0] | {"id": n} for n in range(MAX_OPEN_REQUESTS + 1)]
    (tmp_path / "p.json").write_text(json.dumps(PROBLEM | {"requests": requests}))
    with pytest.raises(InputError, match="requests: more than the limit of 5,000"):
        read_problem(tmp_path / "p.json")
