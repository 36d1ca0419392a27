"""Plans that the tests of the views share, written out so that every time and place is known."""

from hangard.model.cost import plan_cost
from hangard.model.plan import Alert, Cause, Change, Offer, Plan, Source, Visit
from hangard.model.problem import Published
from tests.support import NOW, at, closure, hangar, keep_out, parked, problem, request

HOSTILE = (
    "</script><script>window.hacked=1</script>",
    '"><img src="x.png" onerror="window.hacked=1">',
    "]]></title></style></svg><!-- &amp; {{ 7*7 }}",
    "__proto__",
    "Île d'Été, 東京; \\n",
)


def plan_of(given, *visits, **fields):
    return Plan(problem=given, visits=visits, cost=plan_cost(given, visits), **fields)


def inside(name, x, y, roll_in, roll_out, **fields):
    """A visit with a slot; with no roll-in, of a parked aircraft."""
    entry = {"status": "parked"} if roll_in is None else {"roll_in": at(roll_in)}
    return Visit(
        **{"status": "accepted"} | entry | fields, id=name, x=x, y=y, roll_out=at(roll_out)
    )


def busy_plan(**fields):
    """One of everything, in Berlin, an hour ahead of UTC.

    `old` is parked until hour 10. `deep` waits for its place, and is then blocked by `front` from
    hour 31 to 41. `big` is rejected, and `far` deferred.
    """
    given = problem(
        parked("old", remaining=10, rolled_in=at(-30), registration="D-AOLD", aircraft_type="C56X"),
        request("deep", eta=5, service=20, etd=35, confirmed=True, customer="Île Air"),
        request("front", eta=20, service=20, note="Short tow bar"),
        request("big", eta=12, service=10, width=48, length=49),
        closure("night", 24, 30),
        keep_out("jacks", 45, 5, 10, 10, start=15, end=25),
        hangar=hangar(name="North", timezone="Europe/Berlin", door_width=55),
        published=[Published(id="deep", status="accepted", x=5, y=5, roll_in=at(11), hold="slot")],
    )
    rejected = Visit(
        id="big",
        status="rejected",
        reason="deep is in the way",
        causes=[Cause(affects="acceptance", kind="in_the_way", visits=["deep"])],
        offer=Offer(x=5, y=5, roll_in=at(42), roll_out=at(52)),
    )
    news = {
        "version": 7,
        "published_at": NOW,
        "lower_bound": 1062,
        "deferred": [request("far", eta=20_000)],
        "alerts": [Alert(id="deep", kind="late", text="deep is confirmed and late")],
        "changes": [Change(id="big", kind="rejected", text="big is now rejected")],
        "messages": [Source(file="a.json", type="confirm", id="deep")],
    }
    visits = (inside("old", 5, 5, None, 10), inside("deep", 5, 5, 11, 41))
    return plan_of(given, *visits, inside("front", 5, 32, 20, 40), rejected, **news | fields)


def plan_saying(text):
    """A plan with this text in every place where a user's text can stand."""
    words = dict.fromkeys(("registration", "aircraft_type", "customer", "note"), text)
    given = problem(
        request(text, **words),
        closure(text, 2, 3),
        keep_out(text, 40, 5, 15, 15),
        hangar=hangar(name=text),
    )
    return plan_of(
        given,
        inside(text, 5, 5, 0, 10, reason=text),
        alerts=[Alert(id=text, kind=text, text=text)],
        changes=[Change(id=text, kind=text, text=text)],
        messages=[Source(file=text, type=text, id=text)],
    )


def queue(count, **fields):
    """One aircraft after another, each for 10 hours in every 12."""
    names = [f"v{number:04}" for number in range(count)]
    given = problem(*(request(name, eta=12 * n) for n, name in enumerate(names)))
    visits = (inside(name, 5, 5, 12 * n, 12 * n + 10) for n, name in enumerate(names))
    return plan_of(given, *visits, **fields)
