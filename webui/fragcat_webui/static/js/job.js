// Follows a job's progress page. Once the job has ended, that address leads to its result.
export async function followJob(panel) {
  const bar = panel.querySelector("progress");
  const stage = panel.querySelector("[role=status]");
  for (;;) {
    await new Promise((resume) => setTimeout(resume, 500));
    const response = await fetch(location.href, { redirect: "manual" }).catch(() => null);
    if (!response) continue;
    if (!response.ok) return location.reload();
    const now = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("[data-job]");
    const [text, share] = [now.querySelector("[role=status]").textContent, now.querySelector("progress").getAttribute("value")];
    if (stage.textContent !== text) stage.textContent = text;
    if (share === null) bar.removeAttribute("value");
    else bar.value = Number(share);
  }
}
