// What Dash lacks on every page: noticing a lost or upgraded server, and guarding against a tap too many.
(() => {
  const SILENCE = 2500; // ms without an answer, after which the server is asked directly
  const GIVE_UP = 10000; // ms after which a refresh that is still out counts as lost
  const RELOAD_PAUSE = 60000; // ms before a page that a reload has left out of date tries another
  const { code } = document.documentElement.dataset; // see dashboard/web/upgrades.py
  const texts = JSON.parse(document.documentElement.dataset.texts); // see dashboard/web/language.py
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  let heardAt = Date.now();
  let wokenAt = 0;
  let lost = false;
  let everHeard = false;

  function say(text) {
    const banner = document.getElementById("offline");
    if (banner && (text || lost)) banner.textContent = text;
    lost = Boolean(text);
  }

  // Something on the way may keep handing out the old page, and reloading at once would then never end.
  function loadNewVersion() {
    const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
    if (everHeard || !reloaded || performance.now() > RELOAD_PAUSE) return location.reload();
    say(texts.upgraded);
  }

  async function watch() {
    if (Date.now() - heardAt < SILENCE) return;
    let cause = texts.gone;
    try {
      const reply = await fetch(`/alive?code=${code}`, { signal: AbortSignal.timeout(4000) });
      if (reply.status === 409) return loadNewVersion();
      if (reply.redirected || (reply.ok && lost && !document.querySelector(".page"))) return location.reload();
      if (reply.ok && (lost || Date.now() - Math.max(heardAt, wokenAt) > GIVE_UP)) {
        wokenAt = Date.now();
        if (document.querySelector(".page")) set("poll", { disabled: false, n_intervals: 0 });
      }
      if (reply.ok && Date.now() - heardAt < GIVE_UP) return;
      cause = reply.ok ? texts.slow : texts.noData;
    } catch {} // the cause stands
    const seconds = Math.round((Date.now() - heardAt) / 1000);
    const age = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
    if (Date.now() - heardAt >= SILENCE) say(`${cause} ${texts.age.replace("{age}", age)}`);
  }
  const keepWatching = () => setTimeout(() => watch().finally(keepWatching), 1000);
  keepWatching();

  // The second tap would land on whatever the first has just put under the finger.
  addEventListener("click", (event) => {
    if (event.detail < 2 || !event.target.closest("button:not(.repeats)")) return;
    event.stopPropagation();
    event.preventDefault();
  }, true);

  let tappedReset = false;
  addEventListener("pointerdown", ({ target }) => (tappedReset = Boolean(target.closest(".modebar-btn"))), true);

  // While a tap is on its way, Apply still stands for the plan from before it, and must not be pressed.
  const isTap = (request) => request.state?.some((state) => ["tap-key", "pin-for"].includes(state.id));
  let unanswered = 0;
  let giveUp;
  function setBusy(count) {
    document.body.classList.toggle("busy", (unanswered = Math.max(0, count)) > 0);
    clearTimeout(giveUp);
    if (unanswered) giveUp = setTimeout(() => setBusy(0), GIVE_UP);
  }

  // A refresh answers for what the page showed when it asked. If a tap has redrawn it since, the answer may be older.
  // And while a tap is on its way, drawing one would only hold up the tap's own.
  function isOvertaken({ inputs, state }) {
    if (inputs[0].id !== "poll") return false;
    if (unanswered) return true;
    const [then, now] = [state.find(({ id }) => id === "shown").value, window.dash_component_api.getLayout("shown")?.props.data];
    return JSON.stringify(then) !== JSON.stringify(now);
  }

  window.taktboard = {
    request_pre(request) {
      request.code = code;
      if (isTap(request)) setBusy(unanswered + 1);
    },
    request_post(request, outputs) {
      if (isTap(request)) setBusy(unanswered - 1);
      if (isOvertaken(request)) for (const id in outputs) delete outputs[id];
      dispatchEvent(new CustomEvent("answered", { detail: request.inputs[0].id }));
      heardAt = Date.now();
      everHeard = true;
      say("");
    },
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.taktboard = {
    // Through dcc.Location, each selection would rebuild the page and take a step of Back.
    showAddress([address]) {
      const { page, line = "", ...query } = address ?? {};
      const search = new URLSearchParams(query).toString();
      if (page && line) history.replaceState(null, "", `/${page}/${line}${search && "?"}${search}`);
      return window.dash_clientside.no_update;
    },
    showReset(change) {
      const { chart } = window.dash_clientside.callback_context.triggered_id ?? {};
      if (!tappedReset && !Object.keys(change ?? {}).some((key) => /range|camera/.test(key))) return;
      document.querySelector(`[data-chart="${chart}"]`)?.classList.toggle("zoomed", !tappedReset);
    },
    rowOfPlan: ({ plan }) => ({ ids: plan ? [plan] : [] }),
    isSet: Boolean,
    closeDialog: (taps) => void (taps && set("dialog", { is_open: false })),
    closePin: (taps) => void (taps && set("pin", { is_open: false, children: null })),
    closeToast: (taps) => void (taps && set("toast", { children: null })),
  };
})();
