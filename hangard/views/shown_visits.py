"""All that the views say about each visit, gathered from the several parts of a plan."""

from dataclasses import dataclass
from datetime import datetime

from hangard.model.cost import hours_late, visit_cost
from hangard.model.plan import Plan, Visit
from hangard.model.problem import Parked, Published, Request
from hangard.model.rules import Stay, stays_of
from hangard.model.values import HOUR


@dataclass(frozen=True)
class ShownVisit:
    """One aircraft. A deferred request has no visit; neither it nor a rejected one has a stay."""

    aircraft: Parked | Request
    now: datetime
    visit: Visit | None = None
    stay: Stay | None = None
    published: Published | None = None

    @property
    def id(self) -> str:
        return self.aircraft.id

    @property
    def name(self) -> str:
        """What people on the floor call it."""
        return (self.aircraft.registration or "").strip() or self.id

    @property
    def status(self) -> str:
        return self.visit.status if self.visit else "deferred"

    @property
    def confirmed(self) -> bool:
        return isinstance(self.aircraft, Request) and self.aircraft.confirmed

    @property
    def frozen(self) -> bool:
        return self.published is not None and self.published.hold == "slot"

    @property
    def marks(self) -> list[str]:
        return ["Confirmed"] * self.confirmed + ["Frozen"] * self.frozen

    @property
    def eta(self) -> datetime | None:
        return self.aircraft.eta if isinstance(self.aircraft, Request) else None

    @property
    def roll_in(self) -> datetime | None:
        """As planned; for a parked aircraft as reported, if the plan says."""
        if isinstance(self.aircraft, Parked):
            return self.aircraft.rolled_in
        return self.stay.start if self.stay else None

    @property
    def roll_out(self) -> datetime | None:
        return self.stay.end if self.stay else None

    @property
    def start(self) -> datetime:
        """When it is first inside or, if it has no slot, would like to be."""
        if isinstance(self.aircraft, Parked):
            return min(self.aircraft.rolled_in or self.now, self.now)
        return self.roll_in or self.aircraft.eta

    @property
    def work_hours(self) -> float:
        """The work that is still to do."""
        if isinstance(self.aircraft, Parked):
            return self.aircraft.remaining_hours
        return self.aircraft.service_hours

    @property
    def work_done(self) -> datetime | None:
        return self.stay.start + self.work_hours * HOUR if self.stay else None

    @property
    def blocked_hours(self) -> float:
        """How long it stands finished, waiting for its way out."""
        return hours_late(self.roll_out, self.work_done) if self.work_done else 0.0

    @property
    def arrival_delay_hours(self) -> float:
        return hours_late(self.roll_in, self.eta) if self.eta else 0.0

    @property
    def departure_delay_hours(self) -> float:
        return hours_late(self.roll_out, self.aircraft.etd)

    @property
    def cost(self) -> float:
        return visit_cost(self.aircraft, self.visit).total if self.visit else 0.0

    @property
    def reason(self) -> str | None:
        return self.visit.reason if self.visit else "Beyond the planning horizon."


def shown_visits(plan: Plan) -> list[ShownVisit]:
    """Those with a slot, then the rejected, then the deferred, each in order of time."""
    now = plan.problem.now
    visits = {visit.id: visit for visit in plan.visits}
    stays = {stay.id: stay for stay in stays_of(plan)}
    published = {old.id: old for old in plan.problem.published}
    entries = [
        ShownVisit(
            aircraft, now, visits[aircraft.id], stays.get(aircraft.id), published.get(aircraft.id)
        )
        for aircraft in plan.problem.aircraft
    ]
    entries += [ShownVisit(request, now) for request in plan.deferred]
    return sorted(entries, key=lambda entry: (not entry.visit, not entry.stay, entry.start))
