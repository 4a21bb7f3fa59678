import { link, visit } from "../../address.js";
import { call, graphPath } from "../../api.js";
import { button, h } from "../../dom.js";
import { Outlet } from "../../outlet.js";
import { hint } from "../../parts.js";

/** @import { Example, Library } from "../../types.js" */

const viewOfRoute = { dsep: "causal", validate: "rules", discover: "rules", similar: "similarity" };
const jobOfRoute = { dsep: "Causal queries", validate: "Rules and repair", discover: "Rule discovery", similar: "Similarity" };

/**
 * The first page: what Collider does, with an example of each job.
 * @param {boolean} empty Whether the database has no graph.
 * @param {Library} library
 * @param {AbortSignal} closed
 * @param {AbortSignal} signal
 */
export async function examples(empty, library, closed, signal) {
  /** @type {{examples: Example[]}} */
  const reply = await call({ path: "v1/examples" }, signal);
  return h(
    "div",
    { class: "welcome stack" },
    h("h1", {}, empty ? "Welcome to Collider" : "Examples"),
    hint(empty && "There are no graphs yet. Import your own, or open an example. ", "Each is a small graph that opens on a question."),
    h(
      "div",
      { class: "cards" },
      reply.examples.map((example) => card(example, library, closed)),
    ),
  );
}

/**
 * @param {Example} example
 * @param {Library} library
 * @param {AbortSignal} closed
 */
function card({ name, description, content, route, request }, library, closed) {
  const outcome = new Outlet(closed);
  const fields = Object.fromEntries(Object.entries(request).map(([field, value]) => [field, [value].flat().map(String)]));
  const address = link(viewOfRoute[route], { graph: name, ...fields, ...(route === "discover" && { tab: "discover" }) });
  const open = () =>
    outcome.load(async () => {
      // A graph of that name may be the user's own by now, so it is never replaced.
      if (!library.has(name)) await call({ method: "PUT", path: graphPath(name), body: content });
      visit(address);
      return [];
    });
  return h(
    "article",
    { class: "card stack", "data-example": name },
    h("span", { class: "caption" }, jobOfRoute[route]),
    h("h2", {}, name),
    hint(description),
    button(library.has(name) ? "Open" : "Import and open", open, { "aria-label": `Open the example ${name}` }),
    outcome.element,
  );
}
