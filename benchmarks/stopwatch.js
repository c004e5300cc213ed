// Notes when the last input came, and when a spiral or the schedule was last drawn. It is served as one more asset.
window.watch = { input: 0, last: 0 };
addEventListener("pointerup", () => (watch.input = performance.now()), true);
const watched = new WeakSet();
new MutationObserver(() => {
  const charts = ":is([data-chart=schedule], [data-chart$=_cost], [data-chart=cycle_s]) .js-plotly-plot";
  for (const plot of document.querySelectorAll(charts)) {
    if (watched.has(plot) || !plot.on) continue;
    watched.add(plot);
    const stop = () => requestAnimationFrame(() => (watch.last = performance.now()));
    plot.on("plotly_afterplot", stop);
    stop();
  }
}).observe(document, { subtree: true, childList: true });

// Without a driver, the page reports its own first paint on the console, and then visits again.
const painted = setInterval(() => {
  if (window.driven || !watch.last || performance.now() - watch.last < 1500) return;
  clearInterval(painted);
  console.log(`first paint took ${watch.last / 1000} s`);
  if (!location.search) location.assign("/dispatch/bearing-rings?colour=structure");
}, 200);
