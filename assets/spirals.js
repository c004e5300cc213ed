// The rings: dragging an edge, and picking a plan. Each ends by setting a store that a callback listens to.
// A disc is square and its chart has no margin, so the centre and radius are those of the element itself.
(() => {
  const GRIP = 14, REACH = 26, SLIP = 8; // px: how near an edge, how near a plan, how far a tap may slip
  let gesture = null;
  let keyTimer;

  const send = (store, data) => window.dash_clientside.set_props(store, { data: { ...data, at: Date.now() } });
  const discs = () => [...document.querySelectorAll(".disc")];
  const plansOf = (disc) => disc.querySelector(".js-plotly-plot")?.data?.find((trace) => trace.name === "plans");
  // From dashboard/components/plans/spirals.py: name, scale, step, edges, and whether they may be moved.
  const ringOf = (disc) => JSON.parse(disc.querySelector(".ring").dataset.ring);
  const aboutPlan = (index) => plansOf(discs()[0]).customdata[index]; // code, words, barred by another rule
  const shareOf = ({ scale: [low, high] }, value) => (value - low) / (high - low);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

  // Shows where an edge would be, and which plans would then be inside, until the server has answered.
  function preview(disc, ring, side, wanted) {
    const [least, most] = side ? [(ring.edges[0] ?? ring.scale[0]) + ring.step, ring.scale[1]] : [ring.scale[0], (ring.edges[1] ?? ring.scale[1]) - ring.step];
    const value = Number((Math.round(clamp(wanted, least, most) / ring.step) * ring.step).toPrecision(12));
    disc.style.setProperty(side ? "--dragged-high" : "--dragged-low", shareOf(ring, value));
    disc.dataset.value = value;
    disc.dataset.shown = String(value).replace(".", document.documentElement.dataset.decimal);
    const all = discs().map((each) => ({ values: plansOf(each)?.r ?? [], edges: each === disc ? ring.edges.with(side, value) : ringOf(each).edges }));
    const fits = (i) => all.every(({ values, edges: [low, high] }) => values[i] >= (low ?? 0) - 1e-9 && values[i] <= (high ?? Infinity) + 1e-9);
    for (const each of discs()) {
      const dots = each.querySelector(".scatterlayer .trace:has(.point)")?.querySelectorAll(".point") ?? [];
      for (const dot of dots) dot.dataset.fits = fits(dot.__data__.i) && !aboutPlan(dot.__data__.i)[2];
    }
    return value;
  }

  function endPreview() {
    if (gesture) return;
    for (const disc of discs()) disc.removeAttribute("style"), disc.removeAttribute("data-value");
    for (const dot of document.querySelectorAll("[data-fits]")) dot.removeAttribute("data-fits");
  }

  function polar(disc, event) {
    const box = disc.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
    return { x, y, distance: Math.hypot(x, y), radius: box.width / 2 };
  }

  function nearestPlan(disc, event) {
    const [{ x, y, radius }, ring, plans] = [polar(disc, event), ringOf(disc), plansOf(disc)];
    let best = { gap: REACH };
    plans?.r.forEach((value, index) => {
      const [r, angle] = [shareOf(ring, value) * radius, (plans.theta[index] * Math.PI) / 180];
      const gap = Math.hypot(x - r * Math.sin(angle), y + r * Math.cos(angle));
      if (r <= radius && gap <= best.gap) best = { gap, code: aboutPlan(index)[0], words: aboutPlan(index)[1] };
    });
    return best;
  }

  // A finger moves an edge by its handle only. A mouse takes it anywhere.
  function edgeAt(disc, event) {
    const [ring, { distance, radius }] = [ringOf(disc), polar(disc, event)];
    if (event.target.matches(".handle")) return Number(event.target.dataset.side);
    if (!ring.movable || event.pointerType !== "mouse") return null;
    return [1, 0].find((side) => ring.edges[side] !== null && Math.abs(distance - shareOf(ring, ring.edges[side]) * radius) < GRIP) ?? null;
  }

  document.addEventListener("pointerdown", (event) => {
    const disc = event.target.closest(".disc");
    if (!disc || gesture || event.button) return;
    gesture = { disc, ring: ringOf(disc), side: edgeAt(disc, event), start: polar(disc, event), pointer: event.pointerId };
    disc.setPointerCapture(event.pointerId);
  });

  document.addEventListener("pointermove", (event) => {
    const hovered = !gesture && event.target.closest?.(".disc");
    if (hovered) hovered.title = nearestPlan(hovered, event).words ?? "";
    if (event.pointerId !== gesture?.pointer) return;
    const { disc, ring, side, start } = gesture;
    const now = polar(disc, event);
    gesture.moved ||= Math.hypot(now.x - start.x, now.y - start.y) > (event.pointerType === "mouse" ? SLIP / 2 : SLIP);
    if (!gesture.moved || side === null) return;
    const [low, high] = ring.scale;
    gesture.value = preview(disc, ring, side, (ring.edges[side] ?? ring.scale[side]) + ((now.distance - start.distance) / now.radius) * (high - low));
  });

  // The browser cancels a gesture that it takes for scrolling, and then nothing is sent.
  function release(event) {
    if (event.pointerId !== gesture?.pointer) return;
    const { disc, ring, side, moved, value } = gesture;
    const finished = event.type === "pointerup";
    gesture = null;
    if (finished && value !== undefined) return send("ring-moved", { ring: ring.name, side, value });
    const { code } = finished && !moved ? nearestPlan(disc, event) : {};
    if (code) send("plan-picked", { code });
    endPreview();
  }
  document.addEventListener("pointerup", release);
  document.addEventListener("pointercancel", release);

  document.addEventListener("keydown", (event) => {
    const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (!steps || !event.target.matches(".handle")) return;
    event.preventDefault();
    const [disc, side] = [event.target.closest(".disc"), Number(event.target.dataset.side)];
    const ring = ringOf(disc);
    const value = preview(disc, ring, side, Number(disc.dataset.value ?? ring.edges[side] ?? ring.scale[side]) + steps * ring.step);
    clearTimeout(keyTimer);
    keyTimer = setTimeout(() => send("ring-moved", { ring: ring.name, side, value }), 400);
  });

  addEventListener("answered", ({ detail }) => detail === "ring-moved" && endPreview()); // from assets/screen.js
})();
