"""A page that is left open, from a file, while time passes and the daemon replaces it."""

from playwright.sync_api import expect

from hangard.model.feedback import Feedback
from tests.support import NOW, at, parked, problem
from tests.views.driving import row, scrub, states
from tests.views.plans import busy_plan, inside, plan_of, queue

CHECK_MS = 10_000


def check_once(page):
    """Let the page look at its file, and wait until it has the answer."""
    page.evaluate("""() => {
      window.answer = new Promise((resolve) => addEventListener("message", () => resolve()));
    }""")
    page.clock.fast_forward(CHECK_MS)
    page.evaluate("window.answer")


def test_a_new_version_keeps_the_time_selection_zoom_and_scroll(show, publish):
    first = queue(60, version=1)
    page = show(first)
    row(page, "v0030").click()
    scrub(page, 365)
    page.get_by_role("button", name="Week").click()
    page.fill("#accepted-search", "v00")
    scrolls = "[scrollY, document.getElementById('accepted-rows').scrollTop]"
    page.evaluate("scrollTo(0, 400); document.getElementById('accepted-rows').scrollTop = 777")

    # A newly parked aircraft is listed first, so every other visit gets another number.
    given = problem(parked("new", x=35, remaining=400), *first.problem.requests)
    publish(plan_of(given, inside("new", 35, 5, None, 400), *first.visits, version=2))
    page.clock.fast_forward(CHECK_MS)

    expect(page.locator("#version")).to_have_text("Version 2")
    expect(page.locator("#time")).to_have_text("Tue 19 Jan 2027, 05:00 UTC")
    expect(page.locator("#details h2")).to_have_text("v0030")
    expect(page.locator("#zoom [aria-pressed=true]")).to_have_text("Week")
    expect(page.locator("#accepted-search")).to_have_value("v00")
    assert page.evaluate(scrolls) == [400, 777]
    assert states(page) == {"new": "standing", "v0030": "standing"}


def test_a_refused_file_appears_without_a_new_version(show, publish):
    page = show(busy_plan())
    expect(page.locator("#feedback")).to_have_count(0)
    refusal = Feedback(file="a.json", received_at=NOW, status="refused", texts=["eta: is required"])
    publish(busy_plan(), feedback=[refusal])
    page.clock.fast_forward(CHECK_MS)
    expect(page.locator("#feedback")).to_contain_text("eta: is required")


def test_an_unchanged_file_is_not_reloaded(show):
    page = show(busy_plan())
    page.evaluate("window.isFirstLoad = true")
    for _ in range(5):
        check_once(page)
    assert page.evaluate("window.isFirstLoad")
    expect(page.locator("#unreachable")).to_be_hidden()
    expect(page.locator("iframe")).to_have_count(1)


def test_while_the_file_is_away_the_plan_stays_up_with_a_warning(show, publish, tmp_path):
    page = show(busy_plan())
    (tmp_path / "latest.html").unlink()
    for _ in range(4):
        page.clock.fast_forward(CHECK_MS)
    expect(page.locator("#unreachable")).to_be_visible()
    assert states(page) == {"D-AOLD": "standing"}
    publish(busy_plan(version=8))
    page.clock.fast_forward(CHECK_MS)
    expect(page.locator("#version")).to_have_text("Version 8")
    expect(page.locator("#now")).to_have_attribute("aria-pressed", "true")


def test_the_floor_follows_the_clock_but_not_past_an_unreported_movement(show):
    page = show(busy_plan())
    page.clock.fast_forward("03:00:00")
    expect(page.locator("#time")).to_contain_text("Mon 4 Jan 2027, 04:0")
    page.clock.fast_forward("09:00:00")
    expect(page.locator("#happening")).to_have_text("D-AOLD is due to roll out")
    expect(page.locator(".due").first).to_contain_text("2 h")
    assert states(page) == {"D-AOLD": "leaving"}


def test_an_idle_hangars_old_plan_still_shows_the_time_of_day(show):
    page = show(plan_of(problem(), version=1, published_at=NOW), clock=at(100))
    expect(page.locator("#time")).to_contain_text("Fri 8 Jan 2027, 04:0")
    expect(page.locator("#age")).to_have_text("(4 days ago)")
