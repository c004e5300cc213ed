// Carries out what a button names in its data attributes (see dashboard/ui.py), and runs the one dialog.
(() => {
  const app = window.taktboard;
  const dialog = (app.dialog = { asked: null, ask: 0, drawn: null, changedAt: 0, opener: null });
  const LARGEST_FILE = 20 * 2 ** 20;
  let last = { text: "", key: "", until: 0 };
  let queue = Promise.resolve();
  let toastTimer;

  function toast(text, { undo, bad } = {}) {
    const line = document.querySelector(".toast-line");
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const box = make("div", { className: `toast-box ${bad ? "bad" : ""}` });
    box.append(make("span", { textContent: text, className: "grow" }));
    if (undo?.length) {
      const effect = { name: "undo", entries: undo };
      box.append(make("button", { className: "tap dark", textContent: "Undo", onclick: () => act(effect) }));
    }
    box.append(make("button", { className: "tap dark", textContent: "OK", onclick: () => box.remove() }));
    line.replaceChildren(box);
    clearTimeout(toastTimer);
    if (!bad) toastTimer = setTimeout(() => box.remove(), 7000);
  }

  function complain(error) {
    const text = error.refused ? error.message : "The server did not answer. Try again: nothing is ever recorded twice.";
    const place = dialog.asked && document.querySelector(".dialog-error");
    place ? (place.textContent = text) : toast(text, { bad: true });
  }

  function open(asked) {
    dialog.opener = dialog.asked ? dialog.opener : document.activeElement;
    if (!dialog.asked) document.querySelector(".toast-line").replaceChildren();
    dialog.asked = asked;
    app.set("dialog-asked", { data: { view: app.view(), dialog: asked, ask: ++dialog.ask } });
  }

  function close() {
    if (!dialog.asked) return;
    Object.assign(dialog, { asked: null, drawn: null, changedAt: Date.now() });
    app.set("dialog", { is_open: false });
    dialog.opener?.focus({ preventScroll: true });
  }

  function form(root) {
    const values = {}, labels = {};
    for (const field of root?.querySelectorAll("[name]") ?? []) {
      labels[field.name] = field.closest(".field")?.querySelector(".label")?.textContent ?? field.name;
      if (field.type === "checkbox") values[field.name] = [...(values[field.name] ?? []), ...(field.checked ? [field.value] : [])];
      else if (field.type !== "radio" || field.checked) values[field.name] = field.value;
    }
    if (root?.querySelector(".grid.editing")) values.grid = app.gridRows();
    return { values, labels };
  }

  function act({ name, ...given }, { values = {}, labels = {} } = {}) {
    const asked = { name, view: app.view(), values: { ...values, ...given }, labels };
    // The same request again keeps its key, whether it is a double tap or a retry after no answer.
    const text = JSON.stringify([name, asked.view.line, asked.values]);
    if (text !== last.text || Date.now() > last.until) last = { text, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
    else if (last.waiting || !last.failed) return queue;
    const attempt = Object.assign(last, { waiting: true, failed: false, until: Infinity });
    const from = dialog.asked;
    queue = queue.then(async () => {
      try {
        const reply = await app.post("/screen/act", { ...asked, key: attempt.key });
        attempt.until = Date.now() + 600;
        if (reply.stay) return reply;
        reply.href ? app.visit(reply.href) : app.go(reply.go ?? {});
        await new Promise((resume) => setTimeout(resume, 25)); // the request leaves first; the rest is done while it is out
        if (reply.dialog) open(reply.dialog);
        else if (dialog.asked === from) close();
        if (reply.toast) toast(reply.toast, { undo: reply.undo });
      } catch (error) {
        Object.assign(attempt, { failed: true, until: error.refused ? 0 : Infinity });
        complain(error);
        app.redraw();
      } finally {
        attempt.waiting = false;
      }
    });
    return queue;
  }

  function upload(then) {
    const picker = Object.assign(document.createElement("input"), { type: "file", accept: ".xlsx,.csv,.txt,.tsv,.json" });
    picker.onchange = async () => {
      const [file] = picker.files;
      if (file.size > LARGEST_FILE) return complain({ refused: true, message: "The file is over the limit of 20 MB. Make it smaller." });
      try {
        open({ ...then, ...(await app.post("/screen/upload", file)) });
      } catch (error) {
        complain(error);
      }
    };
    picker.click();
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='/']:not([download]):not([target])");
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      close();
      return app.visit(link.getAttribute("href"));
    }
    const button = event.target.closest("button");
    // The second half of a double tap must not land on whatever the first half has just put under the finger.
    if (!button || (event.detail > 1 && Date.now() - dialog.changedAt < 400)) return;
    const effect = (name) => button.dataset[name] && JSON.parse(button.dataset[name]);
    if (effect("go")) app.go(effect("go"));
    if (effect("dialog")) open(effect("dialog"));
    if (effect("do")) act(effect("do"), form(button.closest(".dialog")));
    if (effect("upload")) upload(effect("upload"));
    if (effect("close")) close();
  });

  document.addEventListener("keydown", (event) => {
    if (!dialog.asked || event.target.closest(".grid.editing")) return;
    if (event.key === "Escape") event.stopPropagation(), close();
    if (event.key === "Enter" && event.target.matches("input")) document.querySelector(".dialog .submit")?.click();
  }, true);

  window.dash_clientside.taktboard.dialogDrawn = (data) => {
    if (!data || !dialog.asked || data.ask !== dialog.ask) return;
    Object.assign(dialog, { drawn: data, changedAt: Date.now() });
    setTimeout(() => app.set("dialog", { is_open: true }));
  };
  Object.assign(app, { act, form, openDialog: open });
})();
