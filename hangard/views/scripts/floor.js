// The floor holds every aircraft of the plan. Show those inside, and roll them along their lanes.

const ROLL_MS = 700;
const keepOutNodes = byId("floor").querySelectorAll(".keep-out");
const shapes = [...byId("floor").querySelectorAll(".aircraft")].map((node) => ({
  node,
  index: Number(node.dataset.visit),
  look: null,
  roll: null,
}));

function lookOf(index) {
  const visit = visits[index];
  if (isInside(visit)) return phaseOf(visit);
  const isOffered = visit.offer && visit.offer.from <= state.time && state.time <= visit.offer.to;
  return isOffered && index === state.selected ? "offered" : "away";
}

function show(shape, look) {
  shape.node.setAttribute("class", `aircraft ${look}`);
  markSelection(shape.node, shape.index);
}

/** Roll an aircraft between its place and the apron beyond the door. */
function roll(shape, direction, delay) {
  const length = (part) => shape.node.querySelector(part).height.baseVal.value;
  const outside = `translateY(${-length(".lane") - length(".footprint")}px)`;
  const frames = [{ transform: outside, opacity: 0 }, { opacity: 1, offset: 0.35 }, {}];
  const timing = { duration: ROLL_MS, easing: "ease-in-out", fill: "backwards", direction, delay };
  shape.roll = shape.node.querySelector(".rolling").animate(frames, timing);
  shape.roll.onfinish = () => show(shape, shape.look);
}

redraws.push(() => {
  const rolls = state.rolling && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const changed = shapes.filter((shape) => shape.look !== lookOf(shape.index));
  const someLeave = changed.some((shape) => lookOf(shape.index) === "away");
  for (const shape of changed) {
    const wasAway = shape.look === "away";
    shape.look = lookOf(shape.index);
    shape.roll?.cancel();
    if (rolls && shape.look === "away") {
      roll(shape, "reverse", 0);
      continue;
    }
    show(shape, shape.look);
    if (rolls && wasAway) roll(shape, "normal", someLeave ? ROLL_MS * 0.7 : 0);
  }
  plan.keepOuts.forEach(({ from, to }, index) => {
    const isInForce = (from ?? -Infinity) <= state.time && state.time < (to ?? Infinity);
    keepOutNodes[index].classList.toggle("away", !isInForce);
  });
  byId("inside").textContent = `${visits.filter(isInside).length} inside`;
});
