// On-screen keys, for a touch screen without a keyboard. The sign-in page and the set-up sheet load this file too.
document.addEventListener("focusin", ({ target }) => {
  const keypad = target.matches("input[inputmode]") && target.form?.querySelector(".keypad");
  if (keypad) keypad.dataset.into = target.name;
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-key], [data-person], [data-print]");
  if (!button) return;
  if ("print" in button.dataset) return print();
  const { key, person } = button.dataset;
  const field = button.form.elements[person ? "name" : button.closest(".keypad").dataset.into];
  const kept = field.dataset.typed ? field.value : ""; // the first key replaces what the field came with
  const text = person ?? (key ? kept + key : field.value.slice(0, -1));
  // Through the native setter, so that a field that React controls notices.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, text);
  field.dispatchEvent(new Event("input", { bubbles: true }));
});

document.addEventListener("input", ({ target }) => (target.dataset.typed = "yes"));
