// Pasting from a spreadsheet into an editable grid, which AG Grid's free edition lacks. The server places the cells.
document.addEventListener("paste", (event) => {
  const name = event.target.closest?.("[data-editable]")?.dataset.editable;
  const text = event.clipboardData.getData("text/plain");
  const oneValue = event.target.matches?.("input") && !/[\t\n]/.test(text.trim());
  if (!name || oneValue) return;
  event.preventDefault();
  const grid = dash_ag_grid.getApi({ editable: name });
  const cell = grid.getFocusedCell();
  grid.stopEditing(true);
  const data = { text, row: cell?.rowIndex ?? 0, column: cell?.column.getColId(), at: Date.now() };
  dash_clientside.set_props({ pasted: name }, { data });
});

// Escape in a cell cancels that cell's edit. It must not also close the dialog, with all else that was typed.
document.addEventListener("keydown", (event) => {
  const inGrid = event.composedPath().some((element) => element.dataset?.editable);
  if (event.key === "Escape" && inGrid && event.target.matches("input")) event.stopImmediatePropagation();
});

// A number stays a number while its text is unchanged, so that 7,125 is not asked about again.
const cellAsTyped = (value, mark) => (typeof value === "number" ? String(value).replace(".", mark) : (value ?? ""));
window.dashAgGridFunctions = {
  ...window.dashAgGridFunctions,
  cellAsTyped,
  cellAfterTyping: ({ oldValue, newValue }, mark) => (newValue === cellAsTyped(oldValue, mark) ? oldValue : newValue),
};

// A kept grid's rows go into a session store. Dash's persistence misses them, as the grid edits its rows in place.
(() => {
  const inUse = new WeakSet(); // grids that hold what their store does, or something newer
  const keptGrid = () => document.querySelector("[data-kept]");

  function keep() {
    const box = keptGrid();
    if (!box?.querySelector(".ag-row")) return;
    const grid = dash_ag_grid.getApi({ editable: box.dataset.kept });
    const rows = [];
    grid.forEachNode((node) => rows.push({ ...node.data }));
    const [cell] = grid.getEditingCells();
    const editor = box.querySelector(".ag-cell-inline-editing input");
    if (cell && editor) rows[cell.rowIndex][cell.colId] = editor.value;
    inUse.add(box);
    dash_clientside.set_props({ kept: box.dataset.kept }, { data: rows });
  }

  function restore(_, [rows]) {
    const box = keptGrid();
    if (!box || inUse.has(box) || !rows?.length) return;
    inUse.add(box);
    dash_clientside.set_props({ editable: box.dataset.kept }, { rowData: structuredClone(rows) });
  }

  const keepSoon = () => void setTimeout(keep); // once the grid has taken the change
  const inKeptGrid = (event) => event.composedPath().includes(keptGrid());
  addEventListener("input", (event) => inKeptGrid(event) && keep(), true);
  addEventListener("keyup", (event) => inKeptGrid(event) && keep(), true); // a first key, or Escape, is no input
  window.dash_clientside = { ...window.dash_clientside, editable: { keep: keepSoon, restore } };
})();
