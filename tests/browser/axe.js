// Contrast is most of axe's time. Texts with the same colours, backing and type have the same
// contrast, so axe measures the first two of each such kind.
async (options) => {
  const backing = (element) => {
    if (!element) return "";
    const { backgroundColor, opacity } = getComputedStyle(element);
    const own = backgroundColor === "rgba(0, 0, 0, 0)" && opacity === "1" ? "" : `${backgroundColor} ${opacity};`;
    return own + backing(element.parentElement);
  };
  const hasText = (element) =>
    element.matches("input, select, textarea") || [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  const [counts, samples] = [new Map(), new Set()];
  for (const element of document.body.querySelectorAll("*")) {
    if (!hasText(element) || !element.checkVisibility({ visibilityProperty: true })) continue;
    const { color, fill, fontSize, fontWeight } = getComputedStyle(element);
    const kind = [element.tagName, color, fill, fontSize, fontWeight, backing(element)].join();
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    if (counts.get(kind) <= 2) samples.add(element);
  }
  const contrast = axe._audit.rules.find((rule) => rule.id === "color-contrast");
  window.hasContrast ??= contrast.matches;
  contrast.matches = (node, ...rest) => samples.has(node) && hasContrast(node, ...rest);

  const { violations } = await axe.run({ reporter: "no-passes", resultTypes: ["violations"], preload: false, ...options });
  return violations.map((violation) => [violation.id, violation.nodes[0].html]);
}
