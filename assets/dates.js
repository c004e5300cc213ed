// A date field is written in the browser's language, so 01/07 could be July. Under it stands the day in ours.
(() => {
  const { lang } = document.documentElement;
  const format = new Intl.DateTimeFormat(lang === "en" ? "en-GB" : lang, { dateStyle: "full", timeZone: "UTC" });
  function spellOut() {
    for (const field of document.getElementsByTagName("input")) {
      if (field.type !== "date" || !field.matches(".field > *")) continue;
      const day = field.valueAsDate ? format.format(field.valueAsDate) : "";
      if (field.parentElement.dataset.day !== day) field.parentElement.dataset.day = day;
    }
  }
  const outsideCharts = ({ target }) => !target.closest(".chart");
  new MutationObserver((changes) => changes.some(outsideCharts) && spellOut()).observe(document.body, { subtree: true, childList: true, attributeFilter: ["value"] });
})();
