import { follow, runPath, send, start } from "./api.js";
import { button, fill, h } from "./dom.js";

/** @import { Request } from "./api.js" */
/** @import { Outlet } from "./outlet.js" */

/**
 * Sends a request that may take long, and shows its progress in an outlet until
 * the result comes. Work that only reads ends with the signal, and leaves no
 * record; work that writes stops only when the user says so.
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
  // A run that has ended or expired meanwhile needs neither stopping nor deleting.
  const tell = (/** @type {Request} */ order) => send(order).catch(() => {});
  panel.append(button("Stop", () => tell({ method: "POST", path: `${path}/cancel` })));
  try {
    return await follow(
      run,
      (progress) => {
        fill(phase, progress?.phase ? `Phase: ${progress.phase}` : "Starting");
        if (progress?.total) bar.value = (progress.done ?? 0) / progress.total;
        else bar.removeAttribute("value");
      },
      signal,
    );
  } finally {
    if (effect === "reads") tell({ method: "DELETE", path });
  }
}
