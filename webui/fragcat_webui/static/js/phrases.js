// The page brings the translations of its language. English needs none.
const phrases = JSON.parse(document.getElementById("phrases").textContent);

export function _(english, values = {}) {
  return (phrases[english] ?? english).replace(/\{(\w+)\}/g, (_match, name) => values[name]);
}
