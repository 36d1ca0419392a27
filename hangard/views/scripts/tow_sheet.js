// The printed page: the tows of the shift that begins at the chosen time, and a few beyond it.

const SHIFT = 12 * HOUR;
const LATER_TOWS = 4;

function towRow(move) {
  const [visit, date] = [visits[move.visit], wallClock(move.at)];
  const { Visit: id, Customer: customer, Place: place, Size: size, Note: note } = visit.facts;
  const cell = (main, aside) =>
    element("td", "", element("b", "", main), element("small", "", aside));
  return element(
    "tr",
    "tow",
    cell(hourOf(date), dayOf(date)),
    cell(move.enters ? "↓ In" : "↑ Out", ""),
    cell(visit.name, [visit.type, id, customer].filter(Boolean).join(" · ")),
    cell(place, size),
    element("td", "", note ?? ""),
    element("td", "sign", "☐"),
  );
}

function remarkRow(words) {
  const cell = element("td", "", words);
  cell.colSpan = 6;
  return element("tr", "remark", cell);
}

redraws.push(() => {
  const [from, to] = [state.time, state.time + SHIFT];
  const [first, end] = [nextStepAfter(from - 1), nextStepAfter(to)];
  const closures = plan.closures.filter((closure) => closure.from < to && closure.to > from);
  const later = movements.slice(end, end + LATER_TOWS);
  byId("tow-sheet").querySelector("p").textContent = `${moment(from)} to ${moment(to)}`;
  byId("tow-sheet")
    .querySelector("tbody")
    .replaceChildren(
      ...closures.map((c) =>
        remarkRow(`No movements from ${moment(c.from)} to ${moment(c.to)}: ${c.id}`),
      ),
      ...(first < end
        ? movements.slice(first, end).map(towRow)
        : [remarkRow("No tows in this shift")]),
      ...(later.length ? [remarkRow("After this shift"), ...later.map(towRow)] : []),
    );
});

byId("print").addEventListener("click", () => print());
