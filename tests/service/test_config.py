import pytest

from hangard.reading.errors import InputError
from hangard.service.config import load_config
from tests.reading.forms import SAVED

MINIMAL = "[hangar]\nwidth = 65\nlength = 60\nbuffer = 5\n"
CLEAN = f"""{MINIMAL}name = "Halle Süd"
[planning]
method = "ach"
freeze_hours = 1.5
[aircraft_types.A320]
height = 12
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / "hangard.toml").write_bytes(data)
        return load_config(tmp_path / "hangard.toml")

    return load


def test_the_hangars_size_is_enough_and_everything_is_kept(load, tmp_path):
    config = load(MINIMAL)
    assert config.paths.inbox == tmp_path / "inbox"
    assert (config.retention.plan_days, config.retention.receipt_days) == (None, None)
    assert config.settings.zone.key == "UTC"


def test_paths_are_relative_to_the_file_wherever_it_is_loaded_from(load, tmp_path, monkeypatch):
    load(MINIMAL + '[paths]\ninbox = "drop/in"\nstate = "/srv/state"\nmetrics = "m.prom"')
    monkeypatch.chdir(tmp_path.parent)
    config = load_config(tmp_path.name)
    assert config.file == tmp_path / "hangard.toml"
    assert config.paths.inbox == tmp_path / "drop/in"
    assert config.paths.metrics == tmp_path / "m.prom"
    assert str(config.paths.state) == "/srv/state"


@pytest.mark.parametrize("form", SAVED)
def test_a_config_saved_another_way_reads_the_same(load, form):
    assert load(SAVED[form](CLEAN)) == load(CLEAN)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[hangar]", "[ Hangar ]"),
        ("freeze_hours", "Freeze-Hours"),
        ("65", '" 65 "'),
        ("1.5", '"1,5"'),
        ('"ach"', '" ACH"'),
        ("A320", "a320"),
        ("[planning]", 'door_width = ""\n[planning]'),
    ],
)
def test_a_config_typed_another_way_reads_the_same(load, old, new):
    assert load(CLEAN.replace(old, new)) == load(CLEAN)


@pytest.mark.parametrize(
    ("more", "error"),
    [
        (
            "door_hieght = 9",
            "hangar.'door_hieght': is not a known field; did you mean 'door_height'",
        ),
        ("[planing]", "'planing': is not a known field; did you mean 'planning'?"),
        ("width = 66", "a key is given twice (at line 5, column 11): 'width = 66'"),
        ("Width = 66", "hangar.width: is given twice"),
        ('timezone = "Berlin"', "hangar.timezone: 'Berlin' is not a time zone"),
        ("[planning]\ngap = 5", "planning.gap: must be less than 1, not 5"),
        ("[planning]\ngap = nan", "planning.gap: must be a finite number"),
        ("[planning]\nseed = 1.5", "planning.seed: must be a whole number"),
        ("[planning]\nseed = 0x" + "f" * 9000, "planning.seed: must be a finite number"),
        ("[planning]\nseed = " + "9" * 9000, "too many digits"),
        ('[planning]\nmethod = "serch"', "did you mean 'search'?"),
        ("[retention]\nplan_days = 0", "retention.plan_days: must be more than 0"),
        ('[paths]\noutbox = "x/../inbox"', "inbox and outbox must be different folders"),
        ('[paths]\ninbox = "a\\u0000"', "paths.inbox: holds U+0000"),
        (
            "[aircraft_types.X1]\nwidth = 9",
            "'X1' is not built in, so it needs 'width' and 'length'",
        ),
        ("[aircraft_types.A320]\n[aircraft_types.a320]", "aircraft_types.a320: is given twice"),
        ("a = " + "[" * 9000, "nested deeper"),
        ("a." * 9000 + "a = 1", "nested deeper"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_setting_is_named_with_its_file_and_cause(load, tmp_path, more, error):
    with pytest.raises(InputError) as caught:
        load(f"{MINIMAL}{more}\n")
    [found] = caught.value.errors
    assert found.startswith(f"{tmp_path / 'hangard.toml'}: ")
    assert error in found


def test_a_missing_config_is_named(tmp_path):
    with pytest.raises(InputError, match=r"hangard\.toml: cannot be read: No such file"):
        load_config(tmp_path)
