"""However a file was saved or typed, it reads as the clean one does."""

import json

import pytest
from pydantic import TypeAdapter

from hangard.model.plan import Plan
from hangard.model.problem import Problem
from hangard.operations.ledger.messages import TaggedMessage
from hangard.reading.files import read_plan, read_problem
from tests.reading.forms import (
    MESSAGES,
    PLAN,
    PROBLEM,
    SAVED,
    TYPED,
    as_json,
    as_lines,
    messages_in,
)
from tests.support import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore::UnicodeWarning")
CLEAN_MESSAGES = TypeAdapter(list[TaggedMessage]).validate_python(MESSAGES)


def _messages(path):
    return messages_in(path.name, path.read_bytes())


KINDS = {
    "messages.json": (MESSAGES, as_json, _messages, CLEAN_MESSAGES),
    "messages.jsonl": (MESSAGES, as_lines, _messages, CLEAN_MESSAGES),
    "problem.json": (PROBLEM, as_json, read_problem, Problem.model_validate(PROBLEM)),
    "plan.json": (PLAN, as_json, read_plan, Plan.model_validate(PLAN)),
}


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("form", SAVED)
def test_a_file_saved_another_way_reads_the_same(tmp_path, name, form):
    data, write, read, expected = KINDS[name]
    (tmp_path / name).write_bytes(SAVED[form](write(data)))
    assert read(tmp_path / name) == expected


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("form", TYPED)
def test_a_file_typed_another_way_reads_the_same(tmp_path, name, form):
    data, write, read, expected = KINDS[name]
    (tmp_path / name).write_bytes(write(TYPED[form](data)).encode())
    assert read(tmp_path / name) == expected


@pytest.mark.parametrize(
    ("index", "fields"),
    [
        (0, {"type": "REQUEST", "aircraft_type": " glf6 "}),
        (0, {"id": 4711.0}),
        (0, {"height": None, "note": None, "at": None, "message_id": None}),
        (0, {"height": "", "at": " ", "message_id": ""}),
        (3, {"type": "Rolled In"}),
        (3, {"type": "rolled-in"}),
        (-2, {"type": "keepOut", "from": None, "to": None}),
    ],
)
def test_letter_case_nulls_and_blanks_do_not_change_a_message(index, fields):
    data = json.dumps(MESSAGES[index] | fields).encode()
    assert messages_in("a.json", data) == [CLEAN_MESSAGES[index]]


@pytest.mark.parametrize("name", ["A.JSON", "a.JsonL"])
def test_an_ending_may_have_any_letter_case(name):
    assert messages_in(name, as_lines(MESSAGES[:1]).encode()) == CLEAN_MESSAGES[:1]


def test_files_with_byte_order_marks_may_be_joined():
    data = b"".join((as_lines([entry]) + "\n").encode("utf-8-sig") for entry in MESSAGES)
    assert messages_in("a.jsonl", data) == CLEAN_MESSAGES


def test_what_looks_like_structure_within_text_is_text():
    note = '\\"' + "[{" * 100 + "\u2028\n\\"
    [message] = messages_in("a.jsonl", as_lines([MESSAGES[0] | {"note": note}]).encode())
    assert message.note == note


def test_null_in_a_problem_means_the_default(tmp_path):
    nulls = {"parked": None, "last_movement": None, "change_penalty": None}
    hangar = PROBLEM["hangar"] | {"movement_gap_hours": None}
    (tmp_path / "p.json").write_text(json.dumps(PROBLEM | nulls | {"hangar": hangar}))
    assert read_problem(tmp_path / "p.json") == Problem.model_validate(PROBLEM)


def test_a_plan_serves_as_a_problem_and_may_carry_fields_of_other_programs(tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(PLAN | {"made_by": {"name": "another planner"}}))
    assert read_problem(tmp_path / "p.json") == Problem.model_validate(PROBLEM)
    assert read_plan(tmp_path / "p.json") == Plan.model_validate(PLAN)


@needs_shared
def test_the_reader_leaves_clean_files_as_they_are():
    for path in [*SHARED.glob("cases/*.json"), *SHARED.glob("benchmarks/dense/*.json")]:
        assert read_problem(path) == Problem.model_validate_json(path.read_bytes())
