from hangard.cli.summary import show_plan
from hangard.model.plan import Solver
from tests.views.plans import queue, site_plan


def lines(plan, capsys):
    show_plan(plan)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_a_plain_hangar_has_no_column_that_it_does_not_use(capsys):
    assert lines(queue(1), capsys)[0] == "Visit Type Status x y Roll-in Roll-out"


def test_a_site_is_told_with_its_hangars_headings_and_towing(capsys):
    said = lines(site_plan(), capsys)
    assert said[said.index("Jets") + 4] == (
        "middle (D-MIDL) PC12 accepted 5.0 28.0 out Mon 2027-01-04 07:00 Wed 2027-01-06 09:00"
    )
    assert {
        "late: urgent is in the way. It would fit in Paint from Wed 2027-01-06 06:00.",
        "Tue 2027-01-05 07:00: for the roll-out of deep (D-DEEP), "
        "tow out front (D-FRNT), then middle (D-MIDL).",
        "Cost 1,300: rejections 1,000, late roll-ins 0, late roll-outs 0, towing aside 300.",
    } < set(said)


def test_a_site_in_feet_is_told_in_feet(capsys):
    said = lines(site_plan(shown_in="feet"), capsys)
    assert said[3].startswith("old B789 parked 9.8 9.8")
    assert "Places are in feet, times in Europe/Berlin." in said


def test_a_fault_of_the_solver_is_told(capsys):
    plan = queue(1, solver=Solver(seconds=1, faults=["milp: no licence"]))
    assert lines(plan, capsys)[-1].endswith("was ignored: milp: no licence")
