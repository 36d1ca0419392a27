// The printed page: the tows of the shift that begins at the chosen time, and a few beyond it.

const SHIFT = 12 * HOUR;
const LATER_TOWS = 4;

const cell = (main, aside) => element("td", "", element("b", "", main), element("small", "", aside));

function towRow(className, [time, day], way, visit) {
  const { Visit: id, Customer: customer, Note: note } = visit.facts;
  const { Hangar: hangar, Place: place, Size: size } = visit.facts;
  return element(
    "tr",
    className,
    cell(time, day),
    cell(way, hangar ?? ""),
    cell(visit.name, [visit.type, id, customer].filter(Boolean).join(" · ")),
    cell(place, size),
    element("td", "", note ?? ""),
    element("td", "sign", "☐"),
  );
}

/** A movement, between the tows that clear its way and those that bring the others back. */
function towRows(move) {
  const date = wallClock(move.at);
  const towed = move.aside.map((index) => visits[index]);
  const tows = [
    ...towed.map((visit) => ["tow aside", "↑ Aside", visit]),
    ["tow", move.enters ? "↓ In" : "↑ Out", visits[move.visit]],
    ...towed.reverse().map((visit) => ["tow aside", "↓ Back", visit]),
  ];
  return tows.map(([className, way, visit], n) => {
    const row = towRow(className, n ? ["", ""] : [hourOf(date), dayOf(date)], way, visit);
    if (towed.length) row.cells[1].firstChild.prepend(`${n + 1}. `);
    row.classList.toggle("goes-on", n < tows.length - 1);
    return row;
  });
}

function remarkRow(words) {
  return element("tr", "remark", Object.assign(element("td", "", words), { colSpan: 6 }));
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
        remarkRow(`No movements from ${moment(c.from)} to ${moment(c.to)}: ${closureName(c)}`),
      ),
      ...(first < end
        ? movements.slice(first, end).flatMap(towRows)
        : [remarkRow("No tows in this shift")]),
      ...(later.length ? [remarkRow("After this shift"), ...later.flatMap(towRows)] : []),
    );
});

byId("print").addEventListener("click", () => print());
