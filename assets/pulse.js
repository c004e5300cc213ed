// Asks every second whether what is drawn is still current, and says so when the server cannot be reached.
(() => {
  const app = window.taktboard;
  const GIVE_UP_AFTER = 8000; // ms without the drawing that was asked for
  let lastContact = Date.now();
  let lost = false;

  function sayLost(error) {
    const seconds = Math.round((Date.now() - lastContact) / 1000);
    const age = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
    const cause = error.refused ? error.message : "No connection to the server.";
    document.querySelector(".offline").textContent = `${cause} What you see is ${age} old. Trying again by itself…`;
    document.body.classList.add("lost");
    lost = true;
  }

  async function beat() {
    const { state, dialog } = app;
    const [drawn, live] = [state.drawn, dialog.drawn];
    const reply = await app.post("/screen/pulse", { stamps: [drawn?.stamp ?? [], live?.stamp ?? []] });
    const waiting = drawn?.ask !== state.ask;
    const overdue = lost || Date.now() - state.askedAt > GIVE_UP_AFTER;
    if (state.framing && lost) return location.reload();
    if (drawn === state.drawn && !app.holdsRedraw() && (waiting ? overdue : lost || !reply.current[0])) app.redraw();
    if (!reply.current[1] && live === dialog.drawn && live?.ask === dialog.ask) app.openDialog(dialog.asked);
    [lastContact, lost] = [Date.now(), false];
    document.body.classList.remove("lost");
    document.querySelector(".offline").textContent = "";
    const bar = document.querySelector(".progress-line");
    bar.classList.toggle("busy", reply.progress !== null);
    bar.style.setProperty("--done", reply.progress ?? 0);
    return reply.progress !== null || live?.stamp.length;
  }

  async function loop() {
    let busy = false;
    try {
      if (app.state.page) busy = await beat();
    } catch (error) {
      if (error.refused || Date.now() - lastContact > 2500) sayLost(error);
    }
    setTimeout(loop, busy ? 250 : 900);
  }

  setTimeout(loop, 900);
  // A drawing of an unfinished answer is followed up at once.
  app.afterDrawing.push(() => {
    if (app.state.drawn?.more) setTimeout(app.redraw, 400);
    else if (app.state.drawn?.unfinished) setTimeout(() => beat().catch(() => {}), 120);
  });
})();
