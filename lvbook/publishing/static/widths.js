// A wide equation or table shrinks to fit. Past a limit it scrolls inside its own box, as a listing
// does, and a keyboard must reach that box.
{
  const SMALLEST = 0.65;
  const article = document.querySelector(".bd-article");
  // A long name in a table may break after an underscore, which spares the table from shrinking.
  for (const name of article?.querySelectorAll("table.table code span") ?? []) {
    const parts = name.textContent.match(/[^_]*_+|[^_]+/g) ?? [];
    name.replaceChildren(
      ...parts.flatMap((part) => [document.createElement("wbr"), part]).slice(1),
    );
  }
  const shrink = () => {
    const wide = [...article.querySelectorAll("div.math mjx-container, table")].filter(
      (each) => !each.closest(".lv-sandbox"),
    );
    for (const each of wide) each.style.zoom = "";
    const factors = wide.map((each) => {
      const box = each.closest("div.math, .output, .pst-scrollable-table-container");
      return box && box.scrollWidth > box.clientWidth
        ? (0.96 * box.clientWidth) / box.scrollWidth
        : 1;
    });
    wide.forEach((each, k) => {
      if (factors[k] < 1) each.style.zoom = Math.max(factors[k], SMALLEST);
    });
  };
  const boxes =
    "mjx-container[display], div.math, pre, .output, .pst-scrollable-table-container, .sig";
  const fit = () => {
    shrink();
    for (const box of document.querySelectorAll(boxes)) {
      if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight)
        box.tabIndex = 0;
    }
  };
  // The article changes size when mathematics is typeset and when a solution is unfolded.
  if (article) new ResizeObserver(() => requestAnimationFrame(fit)).observe(article);
}
