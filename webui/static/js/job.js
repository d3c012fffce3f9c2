// Follows a job's progress. Once it has ended, reloading the page leads to its result.
export async function followJob(panel) {
  const bar = panel.querySelector("progress");
  const stage = panel.querySelector("[role=status]");
  for (;;) {
    await new Promise((resume) => setTimeout(resume, 500));
    const response = await fetch(panel.dataset.job).catch(() => null);
    if (!response) continue;
    const status = response.ok ? await response.json() : { state: "failed" };
    if (status.state === "done" || status.state === "failed") return location.reload();
    if (status.stage && stage.textContent !== status.stage) stage.textContent = status.stage;
    if (status.share_done === undefined) bar.removeAttribute("value");
    else bar.value = status.share_done;
  }
}
