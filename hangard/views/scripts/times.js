// Times in the site's zone, and elements whose text is never read as markup.

const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const offsetAt = (time) => plan.offsets.filter((o) => o.from <= time).pop() ?? plan.offsets[0];

/** A date whose UTC fields are what the site's clocks show at this time. */
const wallClock = (time) => new Date((time + offsetAt(time).seconds) * 1000);

function fromWallClock(date) {
  const seconds = date / 1000;
  return seconds - offsetAt(seconds - offsetAt(seconds).seconds).seconds;
}

const hourOf = (date) => date.toISOString().slice(11, 16);
const monthOf = (date) => MONTHS[date.getUTCMonth()];
const dateOf = (date) => `${date.getUTCDate()} ${monthOf(date)}`;
const dayOf = (date) => `${WEEKDAYS[date.getUTCDay()]} ${dateOf(date)}`;

function moment(time) {
  const date = wallClock(time);
  return `${dayOf(date)} ${date.getUTCFullYear()}, ${hourOf(date)} ${offsetAt(time).name}`;
}

function roughly(seconds) {
  const minutes = Math.max(1, Math.round(seconds / MINUTE));
  if (minutes < 60) return `${minutes} min`;
  if (seconds < 10 * HOUR && minutes % 60)
    return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return seconds < 2 * DAY
    ? `${Math.round(seconds / HOUR)} h`
    : `${Math.round(seconds / DAY)} days`;
}

/** At most about `count` round times between two times, each with its label. */
function ticks(from, to, count) {
  const least = (to - from) / count;
  const hours = [1, 2, 3, 6, 12, 24, 48, 96, 168, 336].find((step) => step * HOUR >= least);
  const months =
    [1, 2, 3, 6].find((n) => n * 30 * DAY >= least) ?? 12 * Math.ceil(least / 365 / DAY);
  const date = wallClock(from);
  date.setUTCHours(0, 0, 0);
  if (!hours) date.setUTCMonth(0, 1);
  else if (hours >= 168) date.setUTCDate(date.getUTCDate() - ((date.getUTCDay() + 6) % 7));
  const found = [];
  for (let time; (time = fromWallClock(date)) <= to;) {
    if (time >= from) found.push({ time, label: tickLabel(date, hours) });
    if (hours) date.setUTCHours(date.getUTCHours() + hours);
    else date.setUTCMonth(date.getUTCMonth() + months);
  }
  return found;
}

function tickLabel(date, hours) {
  if (!hours) return `${monthOf(date)} ${date.getUTCFullYear()}`;
  if (date.getUTCHours()) return hourOf(date);
  return hours <= 24 ? `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}` : dateOf(date);
}

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);

/** The labels of a time axis that is drawn across `node`. */
function drawAxis(node, from, to) {
  const marks = ticks(from, to, Math.max(2, node.clientWidth / 64));
  const labels = marks.map(({ time, label }) => {
    const mark = element("span", "tick", label);
    mark.style.left = `${(100 * (time - from)) / (to - from)}%`;
    mark.hidden = ((to - time) / (to - from)) * node.clientWidth < label.length * 7;
    return mark;
  });
  node.replaceChildren(...labels);
  return marks;
}

/** Scroll a list, and not the page, until one of its rows is in sight below its heading. */
function reveal(row, list, headingHeight) {
  const [inner, outer] = [row.getBoundingClientRect(), list.getBoundingClientRect()];
  const card = byId("details").getBoundingClientRect(); // It floats over the lists.
  const isCovered = inner.bottom > card.top && inner.top < card.bottom;
  if (isCovered || inner.top < outer.top + headingHeight || inner.bottom > outer.bottom) {
    list.scrollTop += inner.top - outer.top - headingHeight - (outer.height - inner.height) / 4;
  }
}
