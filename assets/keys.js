// On-screen keys, for a touch screen without a keyboard. The sign-in page and the set-up sheet load this file too.
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-digit], [data-person], [data-print]");
  if (!button) return;
  if ("print" in button.dataset) return print();
  const root = button.closest("form, .dialog");
  const field = root.querySelector("person" in button.dataset ? "[name=name]" : "[name=password], [name=produced]");
  const digit = button.dataset.digit && JSON.parse(button.dataset.digit);
  const text = button.dataset.person ?? (digit ? field.value + digit : field.value.slice(0, -1));
  // Through the native setter, so that a field that React controls notices.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, text);
  field.dispatchEvent(new Event("input", { bubbles: true }));
});
