// An open page loads its own file into a hidden frame to learn whether it has been replaced: see
// refresh.js. In that frame, answer with the plan's stamp and load no further.
if (window.name === "hangard-probe") {
  parent.postMessage(document.documentElement.dataset.stamp, "*");
  window.stop();
}
