// The two grids: picking a plan in the table of the set, and pasting from a spreadsheet into a state table.
(() => {
  const app = window.taktboard;
  const states = () => dash_ag_grid.getApi("states-grid");
  const columns = () => states().getColumns().map((column) => column.getColId());
  const blank = (count) => Array.from({ length: count }, () => ({}));

  function rows() {
    const found = [];
    states().stopEditing();
    states().forEachNode((node) => found.push({ ...node.data }));
    return found;
  }

  function pick(event) {
    const row = event.target.closest?.("[data-picks] .ag-row");
    if (row && (event.type === "click" || event.key === "Enter")) app.go({ plan: row.getAttribute("row-id") });
  }
  document.addEventListener("click", pick);
  document.addEventListener("keydown", pick);

  app.afterDrawing.push(async (browser) => {
    const under = document.getElementById("under");
    if (under && under !== document.activeElement) app.set("under", { value: app.view().under ?? "" });
    if (!document.querySelector("[data-picks]")) return;
    const grid = await dash_ag_grid.getApiAsync({ grid: "plans" }).catch(() => null);
    setTimeout(() => {
      if (!grid || grid.isDestroyed()) return;
      const node = browser?.selected && grid.getRowNode(browser.selected);
      if (!node) return grid.deselectAll();
      if (!node.isSelected() && node.rowIndex !== null) grid.ensureNodeVisible(node);
      node.setSelected(true, true);
    }, 60);
  });

  document.addEventListener("change", (event) => {
    if (event.target.id !== "under") return;
    const text = event.target.value.trim().replace(",", ".");
    const valid = text === "" || Number.isFinite(Number(text));
    event.target.setCustomValidity(valid ? "" : "Write a number, like 9.5 or 9,5.");
    if (event.target.reportValidity()) app.go({ under: text || null });
  });

  document.addEventListener("click", (event) => {
    const count = event.target.closest("[data-rows]")?.dataset.rows;
    if (count === undefined) return;
    const all = count === "0" ? blank(5) : [...rows(), ...blank(Number(count))];
    states().setGridOption("rowData", all);
    states().ensureIndexVisible(all.length - 1);
  });

  document.addEventListener("paste", async (event) => {
    const root = document.querySelector(".dialog .grid.editing")?.closest(".dialog");
    const text = event.clipboardData.getData("text/plain");
    if (!root || (event.target.matches("input") && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    const cells = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/).map((line) => line.split("\t"));
    const isHeading = (line) => line.filter((cell) => /^\s*\p{L}/u.test(cell)).length >= 4;
    if (cells.slice(0, 5).some(isHeading)) {
      const { decimal } = app.form(root).values;
      const reply = await app.act({ name: "read_paste", text, decimal, machine: app.dialog.asked.machine });
      return void (reply && states().setGridOption("rowData", [...reply.rows, ...blank(3)]));
    }
    const focus = states().getFocusedCell();
    const [top, left] = [focus?.rowIndex ?? 0, Math.max(0, columns().indexOf(focus?.column.getColId()))];
    if (cells.some((line) => line.slice(columns().length - left).some(Boolean))) {
      root.querySelector(".dialog-error").textContent = "That has more columns than fit from this cell. Pick a cell further left, or copy the headings too.";
      return;
    }
    const all = rows();
    all.push(...blank(Math.max(0, top + cells.length + 1 - all.length)));
    cells.forEach((line, i) => line.slice(0, columns().length - left).forEach((cell, j) => (all[top + i][columns()[left + j]] = cell)));
    states().setGridOption("rowData", all);
  });

  app.gridRows = () => rows().map((row) => columns().map((name) => row[name] ?? null));

  // The grid's formatters. They write as solver/wording.py does.
  window.dashAgGridFunctions = {
    money(value) {
      const digits = value >= 1000 ? 0 : value ? Math.min(12, Math.max(2, 2 - Math.floor(Math.log10(value)))) : 2;
      return value.toLocaleString("en-GB", { minimumFractionDigits: digits, maximumFractionDigits: digits });
    },
    day(text) {
      const [weekday, day, month] = text ? new Date(text).toUTCString().replace(",", "").split(" ") : [];
      return text ? `${weekday} ${Number(day)} ${month}` : "";
    },
  };
})();
