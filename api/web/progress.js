import { follow, runPath, send, start, withRetries } from "./api.js";
import { button, fill, h } from "./dom.js";

/** @import { Request } from "./api.js" */
/** @import { Outlet } from "./outlet.js" */
/** @import { Progress } from "./types.js" */

/**
 * Starts a request as a run, and shows its progress in an outlet until the result comes.
 * Only the user ends a run: the Stop button cancels it, and a run that only reads is
 * deleted when the user leaves it for another question or view, which aborts the signal.
 * @param {Outlet} outlet
 * @param {Request} request
 * @param {"reads" | "writes"} effect
 * @param {AbortSignal} signal
 */
export async function withProgress(outlet, request, effect, signal) {
  const phase = h("span", {}, "Starting");
  const bar = h("progress", { "aria-label": "Progress" });
  const panel = h("div", { class: "progress" }, phase, bar);
  fill(outlet.element, panel);

  const run = await start(request);
  const path = runPath(run.id);
  // A failure is ignored: either the run is gone already, or the polls fail too and report it.
  const deliver = (/** @type {Request} */ order) => withRetries(() => send(order)).catch(() => {});
  panel.append(button("Stop", () => deliver({ method: "POST", path: `${path}/cancel` })));

  /** @param {Progress} [progress] */
  const showProgress = (progress) => {
    fill(phase, progress?.phase ? `Phase: ${progress.phase}` : "Starting");
    if (progress?.total) bar.value = (progress.done ?? 0) / progress.total;
    else bar.removeAttribute("value");
  };
  try {
    return await follow(run, showProgress, () => fill(phase, "Waiting for the server"), signal);
  } finally {
    if (effect === "reads" && signal.aborted) deliver({ method: "DELETE", path });
  }
}
