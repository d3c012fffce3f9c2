// Loads a bundled library once, and only on a page that needs it.
const loading = new Map();

export function loadLibrary(path) {
  if (!loading.has(path)) {
    const script = document.createElement("script");
    script.src = new URL(`../vendor/${path}`, import.meta.url);
    loading.set(path, new Promise((onload, onerror) => Object.assign(script, { onload, onerror })));
    document.head.append(script);
  }
  return loading.get(path);
}
