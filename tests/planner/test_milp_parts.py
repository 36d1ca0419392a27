"""What the MILPs are made of: exact values, packing arguments, and the bridge to HiGHS."""

import os
import random
import threading
from unittest.mock import Mock

import pyomo.environ as pyo
import pytest

from hangard.planner.instance import Instance
from hangard.planner.milp.exact import Least
from hangard.planner.milp.highs import Highs, OutOfTime
from hangard.planner.milp.packing import Box, may_fit, shares
from hangard.planner.milp.relations import Lag

A, B, C = (("roll_in", i) for i in range(3))


def test_least_values_follow_the_longest_chain():
    least = Least(dict.fromkeys((A, B, C), (1, 100)))
    assert least.keep([Lag(B, 5, C), Lag(A, 7, C), Lag(A, 3, B)])
    assert [least[A], least[B], least[C]] == [1, 4, 9]
    assert least.chain(C) == [Lag(B, 5, C), Lag(A, 3, B)]


@pytest.mark.parametrize("last", [Lag(B, -2, A), Lag(B, 98, C)], ids=["cycle", "out of range"])
def test_contradictory_lags_are_named(last):
    least = Least(dict.fromkeys((A, B, C), (0, 100)))
    assert not least.keep([Lag(A, 1, C), Lag(A, 3, B), last])
    assert set(least.chain(least.stuck)) == {Lag(A, 3, B), last}


def loose(width, length, room=60):
    return Box(width, length, 0, room - width, 0, room - length)


def tiles(rng, width, length, cuts):
    """Boxes that fill a floor exactly."""
    pieces = [(width, length)]
    for _ in range(cuts):
        piece = pieces.pop(rng.randrange(len(pieces)))
        side = rng.randrange(2)
        cut = rng.choice([piece[side] // 2, piece[side] // 3, rng.randint(0, piece[side])])
        parts = (cut, piece[side] - cut)
        pieces += [(piece[0], part) if side else (part, piece[1]) for part in parts if part]
    return [loose(*piece) for piece in pieces]


def test_boxes_that_tile_the_floor_weigh_at_most_one_and_may_fit():
    floor, rng = Instance((), 0, (), (), (), left=0, right=60, back=0, front=60), random.Random(1)
    for _ in range(150):
        boxes = tiles(rng, 60, 60, rng.randint(1, 6))
        others = [loose(rng.randint(1, 60), rng.randint(1, 60)) for _ in range(4)]
        loads = shares(floor, boxes + others)[:, : len(boxes)].sum(axis=1)
        assert loads.max() == pytest.approx(1)
        assert may_fit(tuple(boxes))


def test_five_squares_of_over_a_third_do_not_fit_though_their_area_does():
    floor = Instance((), 0, (), (), (), left=0, right=60, back=0, front=60)
    assert shares(floor, [loose(21, 21)] * 5).sum(axis=1).max() == pytest.approx(5 / 4)
    assert not may_fit((loose(31, 21),) * 3)


def test_a_pinwheel_fits():
    assert may_fit((loose(40, 20), loose(40, 20), loose(20, 40), loose(20, 40), loose(20, 20)))


def knapsack():
    """Take the items of 3 and 4 rather than the start's 5: 10 - 7 is left, and 1 is fixed."""
    m = pyo.ConcreteModel()
    m.take = pyo.Var([1, 3, 4, 5], domain=pyo.Binary, initialize={1: 1, 3: 0, 4: 0, 5: 1})
    m.take[1].fix()
    m.room = pyo.Constraint(expr=sum(size * m.take[size] for size in m.take) <= 8)
    m.cost = pyo.Objective(expr=11 - sum(size * m.take[size] for size in m.take))
    return m


def listener():
    return Mock(**{"load_better_start.return_value": False, "should_stop.return_value": False})


def test_solutions_and_bounds_come_back_in_the_models_own_terms():
    m, heard = knapsack(), listener()
    highs = Highs(m, cost=5, over=bool)
    highs.solve(60, heard)
    assert highs.size == (1, 3, 3)
    assert [round(m.take[size].value) for size in m.take] == [1, 1, 1, 0]
    assert heard.on_solution.call_args.args == pytest.approx((3,))
    assert 3 - 1e-7 < heard.on_bound.call_args.args[0] < 3


def test_highs_prints_nothing_and_swallows_no_other_threads_output(capfd):
    def write_from_another_thread(_):
        thread = threading.Thread(target=os.write, args=(2, b"."))
        thread.start()
        thread.join()

    heard = listener()
    heard.on_solution.side_effect = write_from_another_thread
    Highs(knapsack(), cost=5, over=bool).solve(60, heard)
    assert capfd.readouterr() == ("", "." * heard.on_solution.call_count)


def test_rows_or_options_that_highs_refuses_are_errors():
    m = knapsack()
    with pytest.raises(RuntimeError, match="mip_rel_gab"):
        Highs(m, cost=5, over=bool).configure(mip_rel_gab=0.1)
    m.huge = pyo.Constraint(expr=1e15 * m.take[3] <= 1)
    with pytest.raises(RuntimeError, match="rows"):
        Highs(m, cost=5, over=bool)


def test_loading_gives_up_once_the_race_is_over():
    with pytest.raises(OutOfTime):
        Highs(knapsack(), cost=5, over=lambda: True)
