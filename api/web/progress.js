import { Problem, follow, runPath, send, start, withRetries } from "./api.js";
import { button, fill, h } from "./dom.js";

/** @import { Request } from "./api.js" */
/** @import { Outlet } from "./outlet.js" */
/** @import { Progress } from "./types.js" */

/**
 * Starts a request as a run, and shows its progress in an outlet until the result comes.
 * A run that only reads is deleted once it has ended or the user has left it, which
 * aborts the signal. A run that writes stops only at the Stop button.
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
  let isLost = false;
  try {
    return await follow(run, showProgress, () => fill(phase, "Waiting for the server"), signal);
  } catch (error) {
    // The run may still be at work, and its result can be fetched by its id.
    isLost = error instanceof Problem && error.code === "lost_run" && !signal.aborted;
    throw error;
  } finally {
    if (effect === "reads" && !isLost) deliver({ method: "DELETE", path });
  }
}
