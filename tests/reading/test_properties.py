"""Whatever a file holds, it is read or refused: no other error, and nothing unstorable."""

import copy
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from hangard.checker import check
from hangard.operations.ledger.messages import TaggedMessage
from hangard.reading.errors import InputError
from hangard.reading.files import read_plan
from hangard.service.config import load_config
from tests.reading.forms import MESSAGES, PLAN, SAVED, as_json, as_lines, messages_in
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UnicodeWarning")
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=250,
    suppress_health_check=list(HealthCheck),
)
STORED = TypeAdapter(list[TaggedMessage])

awkward = st.sampled_from(
    [
        "",
        " ",
        "\0",
        "\ud800",
        "1e999",
        "-0",
        "\u0661",
        "request",
        "Europe",
        "a" * 300,
        10**400,
        1e308,
    ]
)
times = st.builds(
    "{}{}".format, st.datetimes(), st.sampled_from(["", "Z", "+23:59", "-23:59", "+99", " UTC"])
)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | times | awkward
keys = st.sampled_from(sorted({key for entry in MESSAGES for key in entry})) | awkward.map(str)
values = scalars | st.lists(scalars, max_size=2) | st.dictionaries(keys, scalars, max_size=2)


def _containers(data):
    if isinstance(data, dict | list):
        yield data
        for entry in data.values() if isinstance(data, dict) else data:
            yield from _containers(entry)


@st.composite
def with_other_values(draw, clean):
    data = copy.deepcopy(clean)
    for container in draw(st.lists(st.sampled_from([*_containers(data)]), min_size=1, max_size=3)):
        if isinstance(container, list):
            container.append(draw(values))
        else:
            container[draw(st.sampled_from([*container]) | keys)] = draw(values)
    return json.dumps(data).encode()


@st.composite
def with_other_bytes(draw, text):
    data = SAVED[draw(st.sampled_from([*SAVED]))](text)
    start = draw(st.integers(0, len(data)))
    end = draw(st.integers(start, start + 4) | st.just(len(data)))
    return data[:start] + draw(st.binary(max_size=4)) + data[end:]


def read_or_refused(read, *arguments):
    try:
        return read(*arguments)
    except InputError as error:
        assert error.errors
        assert all(line.encode() and "\n" not in line for line in error.errors)
        return None


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "file"


@settings(seeded, max_examples=500)
@given(
    st.tuples(st.just("a.json"), with_other_values(MESSAGES) | with_other_bytes(as_json(MESSAGES)))
    | st.tuples(st.just("a.jsonl"), with_other_bytes(as_lines(MESSAGES)) | st.binary())
)
def test_messages_are_refused_or_survive_being_stored(named):
    if messages := read_or_refused(messages_in, *named):
        assert STORED.validate_json(STORED.dump_json(messages)) == messages


@seeded
@given(data=with_other_values(PLAN))
def test_a_plan_is_refused_or_can_be_checked_and_written_again(file, data):
    file.write_bytes(data)
    if plan := read_or_refused(read_plan, file):
        file.write_bytes(plan.to_json().encode())
        assert check(read_plan(file)) == check(plan)


@seeded
@given(data=with_other_bytes((ROOT / "config/hangard.toml").read_text()))
def test_a_config_is_refused_or_has_absolute_paths(file, data):
    file.write_bytes(data)
    if config := read_or_refused(load_config, file):
        assert config.paths.inbox.is_absolute()
