// The rings: dragging an edge by mouse, finger or keyboard, typing it, and picking a plan.
// A dial is square and its chart has no margin, so the centre and radius are those of the element itself.
(() => {
  const app = window.taktboard;
  const GRIP = 22, REACH = 26, TAP = 5; // px: how near an edge, how near a plan, how far a tap may slip
  const LABELS = { cycle_s: "Cycle time", tool_cost: "Tool cost", energy_cost: "Energy cost", total_cost: "Total cost" };
  let data = null; // from dashboard/figures/spirals.py
  let gesture = null;
  let coloured = "";
  let keyTimer;

  const dials = () => [...document.querySelectorAll(".dial")];
  const plotOf = (dial) => dial.querySelector(".js-plotly-plot");
  const fieldOf = (name, side) => document.getElementById(`edge-${name}-${side}`);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

  function share(name, side) {
    const [low, high] = data.rings[name].scale;
    const edge = data.edges[name][side];
    return edge === null ? side : clamp((edge - low) / (high - low), 0, 1);
  }

  function place(dial) {
    const name = dial.dataset.ring;
    dial.style.setProperty("--low", share(name, 0));
    dial.style.setProperty("--high", share(name, 1));
    dial.classList.toggle("fixed", !data.may.rings);
    dial.classList.add("ready");
    dial.querySelectorAll(".handle").forEach((handle, side) => {
      const edge = data.edges[name][side];
      const [valuemin, valuemax] = data.rings[name].scale;
      const aria = { valuemin, valuemax, valuenow: edge ?? data.rings[name].scale[side], valuetext: edge ?? "open", disabled: !data.may.rings };
      for (const [key, value] of Object.entries(aria)) handle.setAttribute(`aria-${key}`, value);
    });
  }

  function fill(name, side) {
    const field = fieldOf(name, side);
    if (!field || (field === document.activeElement && field.dataset.typing)) return;
    const props = { value: String(data.edges[name][side] ?? ""), disabled: !(data.may[name] ?? data.may.rings) };
    if (field.value !== props.value || field.disabled !== props.disabled) app.set(field.id, props);
  }

  function recolour() {
    const fits = (i) => Object.entries(data.edges).every(([name, [low, high]]) => {
      const value = data.values[name][i];
      return value >= (low ?? 0) * (1 - 1e-9) && value <= (high ?? Infinity) * (1 + 1e-9);
    });
    const looks = data.codes.map((_, i) => (fits(i) ? data.looks.inside : data.looks.outside));
    const colours = looks.map((look) => look.color[0]);
    if (coloured === (coloured = colours.join())) return;
    const change = { "marker.color": [colours], "marker.size": [looks.map((look) => look.size[0])] };
    for (const dial of dials()) if (plotOf(dial)?.data?.[1]) Plotly.restyle(plotOf(dial), change, [1]);
  }

  function move(dial, side, value) {
    const name = dial.dataset.ring;
    const { scale, step } = data.rings[name];
    const other = data.edges[name][1 - side];
    const rounded = Number((Math.round(clamp(value, ...scale) / step) * step).toPrecision(12));
    data.edges[name][side] = other === null ? rounded : side ? Math.max(rounded, other) : Math.min(rounded, other);
    place(dial);
    fill(name, side);
    requestAnimationFrame(() => data && recolour());
  }

  function commit(name, side, value) {
    app.act({ name: "move_edge", ring: name, side, value }, { labels: { value: LABELS[name], [name]: LABELS[name] } });
  }

  function polar(dial, event) {
    const box = dial.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
    return { x, y, distance: Math.hypot(x, y), radius: box.width / 2 };
  }

  function nearestPlan(dial, event) {
    const { x, y, radius } = polar(dial, event);
    const [low, high] = data.rings[dial.dataset.ring].scale;
    const points = plotOf(dial)?.data?.[1];
    let best = { gap: REACH, index: -1 };
    points?.r.forEach((value, index) => {
      const [r, angle] = [((value - low) / (high - low)) * radius, (points.theta[index] * Math.PI) / 180];
      const gap = Math.hypot(x - r * Math.sin(angle), y + r * Math.cos(angle));
      if (gap <= best.gap) best = { gap, index };
    });
    return best.index;
  }

  function edgeAt(dial, event) {
    if (!data.may.rings) return null;
    if (event.target.matches(".handle")) return Number(event.target.dataset.side);
    const { distance, radius } = polar(dial, event);
    const [inner, outer] = [0, 1].map((side) => Math.abs(distance - share(dial.dataset.ring, side) * radius));
    return Math.min(inner, outer) > GRIP ? null : Number(outer <= inner);
  }

  function hover(dial, event) {
    const index = nearestPlan(dial, event);
    const line = (name) => `${LABELS[name]} ${Number(data.values[name][index].toPrecision(4))}`;
    dial.title = index < 0 ? "" : Object.keys(LABELS).map(line).join("\n");
    dial.style.cursor = index >= 0 && !event.target.matches(".handle") ? "pointer" : edgeAt(dial, event) === null ? "" : "grab";
  }

  document.addEventListener("pointerdown", (event) => {
    const dial = event.target.closest(".dial");
    if (!dial || !data || gesture || event.button) return;
    const side = edgeAt(dial, event);
    const start = polar(dial, event);
    const offset = side === null ? 0 : start.distance - share(dial.dataset.ring, side) * start.radius;
    gesture = { dial, side, start, offset, pointer: event.pointerId, moved: false, arrived: null };
    dial.setPointerCapture(event.pointerId);
  });

  document.addEventListener("pointermove", (event) => {
    if (!gesture) return void (data && event.target.closest?.(".dial") && hover(event.target.closest(".dial"), event));
    if (event.pointerId !== gesture.pointer) return;
    const { dial, side, start, offset } = gesture;
    const now = polar(dial, event);
    gesture.moved ||= Math.hypot(now.x - start.x, now.y - start.y) > TAP;
    if (!gesture.moved || side === null) return;
    const [low, high] = data.rings[dial.dataset.ring].scale;
    move(dial, side, low + ((now.distance - offset) / now.radius) * (high - low));
  });

  function release(event) {
    if (event.pointerId !== gesture?.pointer) return;
    const { dial, side, moved, arrived } = gesture;
    gesture = null;
    const finished = event.type === "pointerup";
    if (finished && moved && side !== null) return commit(dial.dataset.ring, side, data.edges[dial.dataset.ring][side]);
    const index = finished && !moved ? nearestPlan(dial, event) : -1;
    if (index >= 0) app.go({ plan: data.codes[index] });
    else if (moved || arrived) app.redraw();
  }
  document.addEventListener("pointerup", release);
  document.addEventListener("pointercancel", release);

  document.addEventListener("keydown", (event) => {
    const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (!steps || !event.target.matches(".handle") || !data?.may.rings) return;
    event.preventDefault();
    const dial = event.target.closest(".dial");
    const [name, side] = [dial.dataset.ring, Number(event.target.dataset.side)];
    move(dial, side, (data.edges[name][side] ?? data.rings[name].scale[side]) + steps * data.rings[name].step);
    const value = data.edges[name][side];
    clearTimeout(keyTimer);
    keyTimer = setTimeout(() => commit(name, side, value), 400);
  });

  document.addEventListener("input", (event) => {
    if (event.target.closest("[data-edge]")) event.target.dataset.typing = "yes";
  });
  document.addEventListener("change", (event) => {
    const { edge, side } = event.target.closest("[data-edge]")?.dataset ?? {};
    if (!edge) return;
    delete event.target.dataset.typing;
    commit(edge, Number(side), event.target.value);
  });

  app.holdsRedraw = () => gesture !== null; // so that the scale stays still under a finger
  app.afterDrawing.push((browser) => {
    if (gesture) return void (gesture.arrived = true);
    data = browser?.rings ? structuredClone(browser) : null;
    if (!data) return;
    dials().forEach(place);
    for (const name of Object.keys(data.edges)) [0, 1].forEach((side) => fill(name, side));
    // After a drag that was refused the server's figure is unchanged and is not sent, so the colours are put back here.
    if (coloured) requestAnimationFrame(() => data && (recolour(), (coloured = "")));
  });
})();
