// The floors hold every aircraft of the plan. Show those that are inside at the chosen time.

const keepOutNodes = byId("floor").querySelectorAll(".keep-out");
const insideCounts = document.querySelectorAll("[data-inside]");
const shapes = new Map(
  [...byId("floor").querySelectorAll(".aircraft")].map((node) => {
    const index = Number(node.dataset.visit);
    return [index, { node, index, look: null, phase: null, roll: null, aside: null, turn: 0 }];
  }),
);
let towedNow = []; // Those that the shown movement needs out of its way, in order.

function lookOf(index) {
  const visit = visits[index];
  if (isInside(visit)) return phaseOf(visit);
  const isOffered = visit.offer && visit.offer.from <= state.time && state.time <= visit.offer.to;
  return isOffered && index === state.selected ? "offered" : "away";
}

const isUnderWay = (animation) => ["running", "paused"].includes(animation?.playState);

function redrawShape(shape) {
  if (shape.look === "away" && isUnderWay(shape.roll)) return; // It is still rolling out.
  const turn = isUnderWay(shape.aside) ? shape.turn : towedNow.indexOf(shape.index) + 1;
  shape.node.setAttribute("class", `aircraft ${shape.look}${turn ? " aside" : ""}`);
  if (turn) shape.node.querySelector(".turn text").textContent = turn;
  markSelection(shape.node, shape.index);
}

/** Those that are towed aside for the movement by which this aircraft has just come or gone. */
function towedFor(shape) {
  const visit = visits[shape.index];
  const step = [shape.phase, phaseOf(visit)].includes("gone") ? visit.stepOut : visit.stepIn;
  const towed = movements[step]?.aside.map((index) => shapes.get(index)) ?? [];
  return towed.filter((other) => other.look !== "away");
}

function drawFloors() {
  const rolls = state.rolling && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const all = [...shapes.values()];
  const changed = all.filter((shape) => shape.look !== lookOf(shape.index));
  const leaving = changed.filter((shape) => lookOf(shape.index) === "away");
  const entering = changed.filter((shape) => shape.look === "away");
  const towedBefore = towedNow;
  towedNow = dueMovement()?.aside ?? [];
  if (!rolls) for (const shape of all) shape.aside?.cancel();
  for (const shape of changed) {
    shape.look = lookOf(shape.index);
    shape.roll?.cancel();
  }
  const delays = plan.hangars.map(() => 0);
  for (const shape of rolls ? [...leaving, ...entering] : []) {
    const hangar = visits[shape.index].hangar ?? 0;
    const direction = shape.look === "away" ? "reverse" : "normal";
    delays[hangar] = playMovement(shape, direction, towedFor(shape), delays[hangar]);
  }
  for (const shape of changed) redrawShape(shape);
  for (const index of [...towedBefore, ...towedNow]) redrawShape(shapes.get(index));
  for (const shape of all) shape.phase = phaseOf(visits[shape.index]);
}

redraws.push(drawFloors, () => {
  for (const node of keepOutNodes) {
    const { from, to } = plan.keepOuts[node.dataset.keepOut];
    const isInForce = (from ?? -Infinity) <= state.time && state.time < (to ?? Infinity);
    node.classList.toggle("away", !isInForce);
  }
  const inside = visits.filter(isInside);
  for (const node of insideCounts) {
    const count = inside.filter((visit) => visit.hangar === Number(node.dataset.inside)).length;
    node.textContent = `${count} inside`;
  }
});
