// A page that is left open picks up new versions and keeps its place.
//
// A page opened from a folder may not fetch its own file, but may load it into a frame, where
// probe.js answers with its stamp. The page is reloaded only when another stamp has answered, so
// a share that is down never leaves the browser's error page on the wall.

const CHECK_MS = 10_000;
const MISSES_BEFORE_WARNING = 3;
const scrollers = [...document.querySelectorAll("[data-scrolls]")];
let probe;
let misses = 0;

function checkForNewVersion() {
  if (!["file:", "http:", "https:"].includes(location.protocol)) return;
  byId("unreachable").hidden = misses++ < MISSES_BEFORE_WARNING;
  const address = new URL(location.href);
  address.hash = "";
  address.searchParams.set("probe", Date.now()); // Past any cache.
  probe?.remove();
  probe = Object.assign(element("iframe"), { name: "hangard-probe", hidden: true, src: address });
  document.body.append(probe);
}

addEventListener("message", (event) => {
  if (!probe || event.source !== probe.contentWindow) return;
  misses = 0;
  byId("unreachable").hidden = true;
  if (event.data === document.documentElement.dataset.stamp) return;
  history.scrollRestoration = "manual";
  history.replaceState(place(), "");
  location.reload();
});

function place() {
  const { time, following, playing, days } = state;
  return {
    time,
    following,
    playing,
    days,
    period,
    selected: selectedVisit()?.id, // Its index may be another in the next version.
    searches: Object.fromEntries(searches.map((search) => [search.id, search.value])),
    scrolls: Object.fromEntries(scrollers.map((list) => [list.id, list.scrollTop])),
    scrollY,
  };
}

function returnTo(place) {
  const selected = visits.findIndex((visit) => visit.id === place.selected);
  Object.assign(state, { days: place.days, selected: selected < 0 ? null : selected });
  if (place.following) {
    followClock();
  } else {
    Object.assign(period, place.period);
    goToTime(place.time);
  }
  if (place.playing) togglePlay();
  for (const search of searches) {
    search.value = place.searches[search.id] ?? "";
    filterRows(search);
  }
  for (const list of scrollers) list.scrollTop = place.scrolls[list.id] ?? 0;
  scrollTo(0, place.scrollY);
  history.replaceState(null, "");
}
