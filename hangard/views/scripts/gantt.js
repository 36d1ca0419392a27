// The schedule: a row for each visit in a period of time that keeps the chosen time in sight.

const gantt = byId("gantt");
const lead = (plan.end - plan.now) * 0.02; // Room on the left, to show that the parked were there.
const period = { from: 0, to: 0 };

const percent = (time) => (100 * (time - period.from)) / (period.to - period.from);

/** Move the period if the zoom changed or the time has run out of it. */
function currentPeriod() {
  const [first, last] = [Math.floor(plan.now - lead), plan.end];
  const span = Math.min(state.days * DAY, last - first);
  const latest = state.following ? period.from + span / 2 : period.to;
  if (span !== period.to - period.from || state.time < period.from || state.time > latest) {
    const earliest = Math.max(first, plan.now - span / 20);
    period.from = Math.floor(clamp(state.time - span / 5, earliest, last - span));
    period.to = period.from + span;
  }
  return `${period.from} ${period.to}`;
}

/** A bar between two times, or a mark at one; nothing if that is outside the period. */
function bar(kind, from, to, words = "") {
  const isMark = to === undefined;
  const isSeen = from !== null && from <= period.to && (to ?? from) >= period.from;
  if (!isSeen || (!isMark && to <= from)) return "";
  const node = element("i", kind, words);
  const left = Math.max(percent(from), 0);
  node.style.left = `${left}%`;
  if (!isMark) node.style.width = `${Math.min(percent(to), 100) - left}%`;
  return node;
}

function barsOf(visit) {
  if (visit.rollOut === null) {
    const offer = visit.offer ? bar("offer", visit.offer.from, visit.offer.to) : "";
    const wanted = bar("wanted", visit.eta, Math.max(visit.etd, visit.eta + MINUTE));
    return wanted || visit === selectedVisit() ? [wanted, offer] : [];
  }
  const cameEarlier = visit.status === "parked" && visit.start === plan.now;
  return [
    bar("waiting", visit.eta, visit.start),
    bar("work", cameEarlier ? period.from : visit.start, visit.workDone),
    bar("blocked", visit.workDone, visit.rollOut),
    ...visit.towedAside.map((time) => bar("aside", time)),
    bar("eta", visit.eta),
    bar("etd", visit.etd),
  ];
}

function ganttRow(visit, index) {
  const bars = visit.status === "deferred" ? [] : barsOf(visit).filter(Boolean);
  if (!bars.length) return [];
  const pin = visit.pinned ? fromTemplate("pin-icon") : "";
  const name = element("span", "who", pin, element("b", "", visit.name), " ", visit.type);
  const row = element("div", `gantt-row ${visit.status}`, name, element("div", "track", ...bars));
  row.dataset.visit = index;
  row.title = visit.name;
  markSelection(row, index);
  return [row];
}

const closuresOf = (hangar) =>
  plan.closures.filter((c) => c.hangar === hangar && c.to > period.from && c.from < period.to);
const closureBars = (hangar) => closuresOf(hangar).map(({ from, to }) => bar("closure", from, to));

/** A heading, with the names of a hangar's closures or, for `null`, of the whole site's. */
function headingRow(className, heading, hangar) {
  const seen = closuresOf(hangar);
  const names = seen.map(({ id, from, to }, index) => {
    const name = bar("closure-name", from, seen[index + 1]?.from ?? period.to, id);
    return name && Object.assign(name, { title: `${id}: ${moment(from)} to ${moment(to)}` });
  });
  const name = element("span", "who", element("b", "", heading));
  return element("div", `gantt-row ${className}`, name, element("div", "track", ...names));
}

const rowsIn = (hangar) =>
  visits.flatMap((visit, index) => (visit.hangar === hangar ? ganttRow(visit, index) : []));

function hangarRows(name, hangar) {
  if (!hasSeveralHangars) return rowsIn(hangar);
  const closures = element("div", "layer", ...closureBars(hangar));
  const heading = headingRow("hangar-name", name, hangar);
  return [element("div", "gantt-hangar", closures, heading, ...rowsIn(hangar))];
}

/** Draw a chart's dates, and behind its rows the grid and the closed hours. */
function drawBackground(axis, back) {
  const lines = drawAxis(axis, period.from, period.to).map(({ time }) => bar("line", time));
  const shortest = (1.5 * (period.to - period.from)) / axis.clientWidth; // Less is only a blur.
  const shade = (kind, spans) =>
    spans.filter(([from, to]) => to - from > shortest).map(([from, to]) => bar(kind, from, to));
  back.replaceChildren(...shade("no-work", plan.closed.work), ...lines);
  axis.append(...shade("no-towing", plan.closed.towing));
}

function drawGantt() {
  drawBackground(byId("gantt-axis"), byId("gantt-back"));
  byId("gantt-back").append(...closureBars(null));
  const closures = closuresOf(null).length ? [headingRow("closures", "Closures", null)] : [];
  const rows = [...plan.hangars.flatMap(hangarRows), ...rowsIn(null)];
  if (!rows.length) rows.push(element("p", "nothing", "No visits in this time."));
  byId("gantt-rows").replaceChildren(...closures, ...rows);
  colourGantt();
}

/** The bars of those inside have the colours that they have on the floor. */
function colourGantt() {
  for (const row of gantt.querySelectorAll(".parked, .accepted")) {
    const phase = phaseOf(visits[row.dataset.visit]);
    if (row.dataset.phase !== phase) row.dataset.phase = phase;
  }
}

function placeLine(line, time) {
  line.hidden = time < period.from || time > period.to;
  line.style.left = `${percent(time)}%`;
}

function revealInGantt(index) {
  const row = gantt.querySelector(`[data-visit="${index}"]`);
  if (row) reveal(row, gantt, byId("gantt-axis").offsetHeight);
}

function goToPointer(event) {
  const axis = event.target.closest(".card").querySelector(".axis");
  const { left, width } = axis.getBoundingClientRect();
  const share = clamp((event.clientX - left) / width, 0, 1);
  goToTime(period.from + share * (period.to - period.from));
}

whenChanged(() => `${currentPeriod()} ${selectedVisit()?.offer ? state.selected : ""}`, drawGantt);
whenChanged(
  () => `${visitInFocus()} ${state.days}`,
  () => revealInGantt(visitInFocus()),
);
redraws.push(() => {
  colourGantt();
  for (const line of document.querySelectorAll(".cursor")) placeLine(line, state.time);
  for (const line of document.querySelectorAll(".now-line")) placeLine(line, present());
  for (const button of byId("zoom").children) {
    button.setAttribute("aria-pressed", Number(button.dataset.days) === state.days);
  }
});

for (const button of byId("zoom").children) {
  button.addEventListener("click", () => update({ days: Number(button.dataset.days) }));
}
for (const chart of document.querySelectorAll(".chart-body")) {
  chart.addEventListener("click", (event) => event.target.closest(".track") && goToPointer(event));
}
for (const axis of document.querySelectorAll(".axis")) {
  axis.addEventListener("pointerdown", (event) => {
    axis.setPointerCapture(event.pointerId);
    goToPointer(event);
  });
  axis.addEventListener("pointermove", (event) => event.buttons && goToPointer(event));
}
addEventListener("resize", drawGantt);
