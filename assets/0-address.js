// The address is the whole state of a screen. This file reads it, changes it, and asks the server to draw it.
// The digit in its name makes Dash load it first.
window.taktboard = (() => {
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const state = { page: null, frame: 0, ask: 0, askedAt: 0, drawn: null, framing: false };
  const afterDrawing = [];

  function view() {
    const [, page, line] = location.pathname.split("/");
    return { ...Object.fromEntries(new URLSearchParams(location.search)), page: page || "dispatch", line: line || "" };
  }

  function redraw() {
    if (state.framing) return;
    state.askedAt = Date.now();
    set("asked", { data: { view: view(), frame: state.frame, ask: ++state.ask } });
  }

  function show() {
    const { page } = view();
    if (page === state.page) return redraw();
    Object.assign(state, { page, frame: state.frame + 1, drawn: null, framing: true });
    if (state.ask) set("asked", { data: null });
    set("route", { data: page });
  }

  function go(changes) {
    const query = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) value === null ? query.delete(name) : query.set(name, value);
    history.replaceState(null, "", location.pathname + (query.toString() && `?${query}`));
    redraw();
  }

  function visit(href) {
    history.pushState(null, "", href);
    scrollTo(0, 0);
    show();
  }

  async function post(path, body) {
    const raw = body instanceof Blob;
    const signal = AbortSignal.timeout(path.endsWith("pulse") ? 4000 : 120000);
    const reply = await fetch(path, { method: "POST", body: raw ? body : JSON.stringify(body), signal });
    if (reply.status === 401) location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
    const data = await reply.json();
    if (!reply.ok) throw Object.assign(new Error(data.error), { refused: true });
    return data;
  }

  addEventListener("popstate", show);
  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.taktboard = {
    framed(className) {
      if (state.page === null) return void setTimeout(show);
      if (className !== `page-${state.page}`) return;
      state.framing = false;
      setTimeout(redraw);
    },
    drawn(data) {
      if (!data || data.frame !== state.frame) return;
      state.drawn = data;
      if (data.line && !view().line) history.replaceState(null, "", `/${state.page}/${data.line}${location.search}`);
      document.title = data.title;
      setTimeout(() => afterDrawing.forEach((listener) => listener(data.browser)));
    },
    picked() {
      const plan = window.dash_clientside.callback_context.triggered[0]?.value?.points?.[0]?.customdata;
      if (typeof plan === "string") setTimeout(() => go({ plan }));
    },
  };
  return { set, state, view, redraw, go, visit, post, afterDrawing };
})();
