// Stands in for the grid's library, and loads it when a page first shows a grid. See dashboard/web/scripts.py.
(() => {
  const Grid = React.lazy(async () => {
    const script = Object.assign(document.createElement("script"), { src: document.getElementById("grid-script").dataset.src });
    await new Promise((onload, onerror) => document.body.append(Object.assign(script, { onload, onerror })));
    const library = window.dash_ag_grid;
    window.dash_ag_grid = { ...library, AgGrid }; // React would build a grid anew if its component changed
    return { default: library.AgGrid };
  });
  const AgGrid = (props) => React.createElement(React.Suspense, null, React.createElement(Grid, props));
  AgGrid.dashRenderType = true; // as the library's own says
  window.dash_ag_grid = { AgGrid };
})();
