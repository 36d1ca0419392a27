"""The page in a real browser, whose own time zone is far from the site's."""

import re
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from hangard.model.feedback import Feedback
from hangard.model.plan import Alert, Plan, Solver
from hangard.views.floor_drawing import state_at
from hangard.views.shown_plan import ShownPlan
from tests.support import SHARED, at, hangar, needs_shared, problem, request
from tests.views.driving import footprints, row, scrub, states
from tests.views.plans import HOSTILE, busy_plan, inside, plan_of, plan_saying, queue


def test_the_top_sums_up_the_plan(show):
    page = show(busy_plan(), clock=at(0.5))
    expect(page.locator(".masthead")).to_contain_text(
        "Version 7 · published Mon 4 Jan 2027, 01:00 (30 min ago)"
    )
    expect(page.locator("#cost strong")).to_have_text("1,180")
    expect(page.locator("#cost dd")).to_have_text(["1,000", "60", "120"])
    expect(page.locator("#cost .tag")).to_have_text("Not proven: gap 10%")
    expect(page.locator("#upcoming li").first).to_have_text(
        re.compile(r"Out\s+D-AOLD\s*Mon 4 Jan, 11:00\s*in 9 h 30 min")
    )
    expect(page.locator("#alerts")).to_contain_text("deep is confirmed and late")
    expect(page.locator("#changes li")).to_have_text(["big is now rejected", "After: confirm deep"])
    expect(row(page, "deep").locator(".tags .tag")).to_have_text(["Confirmed", "Frozen"])
    expect(page.locator("#deferred th b")).to_have_text("far")


def test_the_worst_alert_comes_first_and_the_solvers_faults_last(show):
    alerts = [
        Alert(id="front", kind="overrun", text="front overruns"),
        Alert(id="old", kind="buffer", text="old is at a wall", severity="critical"),
    ]
    page = show(busy_plan(alerts=alerts, solver=Solver(seconds=1, faults=["milp: no licence"])))
    expect(page.locator("#alert-list li")).to_have_text(
        [
            "Critical D-AOLD · old is at a wall",
            "Warning front overruns",
            "Notice Part of the solver failed, and was ignored: milp: no licence",
        ]
    )
    expect(page.locator("#alerts")).to_have_class("card critical")


def test_a_no_show_is_not_said_to_be_beyond_the_horizon(show):
    alert = Alert(id="gone", kind="no_show", text="gone has not come")
    page = show(busy_plan(deferred=[request("gone", eta=-30)], alerts=[alert]))
    expect(page.locator("#deferred h2")).to_have_text("Deferred 1")
    expect(row(page, "gone")).to_contain_text("has not rolled in")


def test_refused_and_doubtful_files_are_listed_as_text(show):
    feedback = [
        Feedback(file="b.csv", received_at=at(1), status="refused", texts=HOSTILE, more=3),
        Feedback(file="a.json", received_at=at(0), status="applied", texts=["a.json: far off"]),
    ]
    page = show(busy_plan(), feedback=feedback)
    expect(page.locator("#feedback header .tag")).to_have_text(["1 refused", "1 with warnings"])
    refused, doubtful = page.locator("#feedback li").all()
    assert refused.locator("p").all_text_contents() == [*HOSTILE, "Its receipt has 3 more."]
    expect(doubtful).to_have_text("Applied a.json Mon 4 Jan, 01:00 far off")


def test_buttons_and_arrow_keys_step_through_every_movement(show):
    page = show(busy_plan())
    steps = [
        ("Mon 4 Jan 2027, 11:00 CET", {"D-AOLD": "leaving"}),
        ("Mon 4 Jan 2027, 12:00 CET", {"deep": "arriving"}),
        ("Mon 4 Jan 2027, 21:00 CET", {"deep": "standing", "front": "arriving"}),
        ("Tue 5 Jan 2027, 17:00 CET", {"deep": "leaving", "front": "leaving"}),
        ("Tue 5 Jan 2027, 18:00 CET", {"deep": "leaving"}),
    ]
    for step in steps:
        page.click("#next")
        assert (page.inner_text("#time"), states(page)) == step
    for step in reversed(steps[:-1]):
        page.keyboard.press("ArrowLeft")
        assert (page.inner_text("#time"), states(page)) == step
    page.click("#previous")
    assert states(page) == {"D-AOLD": "standing"}


def test_movements_in_the_same_second_are_separate_steps(show):
    given = problem(request("a"), request("b", eta=10), hangar=hangar(movement_gap_hours=0))
    page = show(plan_of(given, inside("a", 5, 5, 0, 10), inside("b", 5, 5, 10, 20)))
    for expected in ({"a": "arriving"}, {"a": "leaving"}, {"b": "arriving"}, {"b": "leaving"}, {}):
        page.keyboard.press("ArrowRight")
        assert states(page) == expected


def test_floor_chart_and_table_follow_the_scrubber(show):
    page = show(busy_plan())
    for hours, activity, jacks in ((7, "Waiting", 0), (16, "In work", 1), (35, "Blocked", 0)):
        scrub(page, hours)
        expect(row(page, "deep").locator(".state")).to_have_text(activity)
        expect(page.locator(".keep-out:visible")).to_have_count(jacks)
    assert footprints(page) == {
        "deep": ["standing", 5, 5, 20, 22],
        "front": ["standing", 5, 32, 20, 22],
    }
    etd = page.locator(".gantt-row", has_text="deep").locator(".etd").bounding_box()
    cursor = page.locator("#gantt-cursor").bounding_box()
    assert cursor["x"] + 1 == pytest.approx(etd["x"] + etd["width"] / 2, abs=1)


def test_the_chart_shows_waiting_work_blocking_and_closures_to_scale(show):
    page = show(busy_plan())
    deep = page.locator(".gantt-row", has_text="deep")
    bars = [deep.locator(f".{kind}") for kind in ("waiting", "work", "blocked")]
    widths = [bar.bounding_box()["width"] for bar in (*bars, page.locator(".layer .closure"))]
    assert [20 * width / widths[1] for width in widths] == pytest.approx([6, 20, 10, 6], abs=0.1)
    bars[2].click()
    expect(page.locator("#time")).to_contain_text(re.compile("Tue 5 Jan 2027, 1(2:5|3:0)"))
    expect(page.locator("#details h2")).to_have_text("deep")


@needs_shared
def test_positions_and_states_match_the_papers_plan_at_every_movement(show):
    path = SHARED / "benchmarks/published-plans/INC-N036.json"
    plan = Plan.model_validate_json(path.read_bytes())
    page, shown = show(plan), ShownPlan(plan)
    for time in (movement.at for movement in shown.movements):
        page.keyboard.press("ArrowRight")
        assert footprints(page) == {
            entry.id: [
                state,
                entry.stay.x,
                entry.stay.y,
                entry.aircraft.width,
                entry.aircraft.length,
            ]
            for entry in shown.visits
            if (state := state_at(entry, time))
        }


def test_one_selection_holds_everywhere(show):
    page = show(busy_plan())
    row(page, "front").click()
    assert states(page)["front"] == "arriving"
    for part in ("#floor", "#gantt", "#accepted"):
        expect(page.locator(f"{part} .selected")).to_contain_text("front")
    expect(page.locator("#details")).to_contain_text("Short tow bar")
    page.locator("#floor .aircraft", has_text="deep").locator(".plate").click(force=True)
    expect(page.locator("#accepted .selected th b")).to_have_text("deep")
    page.keyboard.press("Escape")
    expect(page.locator(".selected")).to_have_count(0)
    expect(page.locator("#details")).to_be_hidden()


def test_a_rejection_shows_who_is_in_the_way_and_the_offer(show):
    page = show(busy_plan())
    row(page, "big").press("Enter")
    expect(page.locator("#floor .in-the-way:not(.away) .name")).to_have_text("deep")
    page.get_by_text("Show the offer on the floor").click()
    assert footprints(page) == {"big": ["offered", 5, 5, 48, 49]}


def test_playing_runs_through_the_movements_and_stops_at_the_end(show):
    page = show(plan_of(problem(request("a", eta=1)), inside("a", 5, 5, 1, 11)))
    page.evaluate("""() => {
      const caption = document.getElementById("happening");
      window.captions = new Set();
      const observer = new MutationObserver(() => captions.add(caption.textContent));
      observer.observe(caption, {childList: true});
    }""")
    page.keyboard.press("Space")
    for _ in range(12):
        page.clock.fast_forward(1000)
    expect(page.locator("#happening")).to_have_text("No more movements")
    expect(page.locator("#play")).to_have_attribute("aria-label", "Play")
    assert {"a rolls in · 1 of 2", "a rolls out · 2 of 2"} < set(page.evaluate("[...captions]"))


def test_an_aircraft_rolls_along_its_lane_to_its_place(show):
    page = show(busy_plan(), at(15), reduced_motion="no-preference")
    page.evaluate("""() => {
      document.getElementById("next").click();
      for (const roll of document.getAnimations()) { roll.pause(); roll.currentTime = 300; }
    }""")
    _, x, y, *_ = footprints(page)["front"]
    assert x == 5
    assert 32 < y < 60
    page.evaluate("document.getAnimations().forEach((roll) => roll.finish())")
    assert footprints(page)["front"] == ["arriving", 5, 32, 20, 22]


def test_times_follow_the_sites_daylight_saving(show):
    change = (datetime(2027, 3, 28, 1, tzinfo=UTC) - at(0)).total_seconds() / 3600
    given = problem(request("a", service=3000), hangar=hangar(timezone="Europe/Berlin"))
    page = show(plan_of(given, inside("a", 5, 5, 0, 3000)))
    scrub(page, change - 1 / 3600)
    expect(page.locator("#time")).to_have_text("Sun 28 Mar 2027, 01:59 CET")
    scrub(page, change)
    expect(page.locator("#time")).to_have_text("Sun 28 Mar 2027, 03:00 CEST")


@pytest.mark.parametrize("text", HOSTILE)
def test_users_text_stays_text(show, text):
    page = show(plan_saying(text))
    page.locator("#alert-list li").click()
    for part in ("h1", "#accepted th b", ".reason", ".who b >> nth=1", ".tow b >> nth=2"):
        assert page.locator(part).text_content() == text
    assert page.locator("#details dd").last.text_content() == text
    assert page.evaluate("[window.hacked, document.images.length]") == [None, 0]


def test_printing_gives_the_tow_sheet_of_the_shift_from_the_chosen_time(show):
    page = show(busy_plan(), at(19), color_scheme="dark")
    page.emulate_media(media="print")
    assert [" ".join(line.split()) for line in page.locator("#tow-sheet tr").all_inner_texts()] == [
        "Time Move Aircraft Place (m) Note Done at, by",
        "No movements from Tue 5 Jan 2027, 01:00 CET to Tue 5 Jan 2027, 07:00 CET: night",
        "21:00 Mon 4 Jan ↓ In front x 5, y 32 20 \u00d7 22 m Short tow bar ☐",
        "After this shift",
        "17:00 Tue 5 Jan ↑ Out front x 5, y 32 20 \u00d7 22 m Short tow bar ☐",
        "18:00 Tue 5 Jan ↑ Out deep Île Air x 5, y 5 20 \u00d7 22 m ☐",
    ]
    expect(page.locator("#floor")).to_be_visible()
    expect(page.locator("#gantt")).to_be_hidden()
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")


@pytest.mark.parametrize("width", [320, 700, 1024])
def test_long_names_do_not_widen_a_narrow_screen(show, width):
    page = show(plan_saying("W" * 200), width=width)
    page.locator("#alert-list li").click()
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_an_empty_plan_says_so_and_its_controls_do_no_harm(show):
    page = show(plan_of(problem(), status="optimal", lower_bound=0))
    for button in ("#next", "#previous", "#play", "#now"):
        page.click(button)
    expect(page.locator("#happening")).to_have_text("No movements planned")
    expect(page.locator("#cost .tag")).to_contain_text("Proven optimal")


def test_a_plan_that_breaks_rules_is_drawn_under_a_warning(show):
    given = problem(request("a"), request("b", eta=1))
    page = show(plan_of(given, inside("a", 5, 5, 0, 10), inside("b", 9, 5, 1, 11)), at(5))
    expect(page.get_by_role("alert")).to_contain_text("a and b are closer than the buffer")
    assert set(states(page)) == {"a", "b"}


def test_among_1600_visits_one_is_found_and_brought_into_sight(show):
    page = show(queue(1600))
    page.fill("#accepted-search", "V1234")
    page.locator("#accepted tbody:not([hidden])").click()
    assert states(page) == {"v1234": "arriving"}
    expect(page.locator("#gantt .selected")).to_contain_text("v1234")
    assert page.locator(".gantt-row").count() < 100


def test_on_a_phone_nothing_covers_the_details(show):
    page = show(busy_plan(), width=390)
    page.set_viewport_size({"width": 390, "height": 640})
    page.locator("#alert-list li").click()
    assert page.evaluate("""() => [...document.querySelectorAll("#details dt")].every((heading) => {
      const {left, top} = heading.getBoundingClientRect();
      return document.elementFromPoint(left + 2, top + 2) === heading;
    })""")
