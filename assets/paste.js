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
