import { ask } from "../../address.js";
import { button, fill, h } from "../../dom.js";
import { checkboxes, section } from "../../parts.js";
import { NodeSearch } from "../../search.js";

/** @import { Captions } from "../../captions.js" */
/** @import { GraphDetail, Part, Question, Role } from "../../types.js" */

/** @type {Role[]} */
export const roles = ["x", "y", "z"];

const purposes = { x: "From", y: "To", z: "Given" };

/**
 * @param {URLSearchParams} params
 * @returns {Question}
 */
export function questionOf(params) {
  const all = (/** @type {string} */ name) => [...new Set(params.getAll(name))];
  return { x: all("x"), y: all("y"), z: all("z"), edge_types: all("edge_types") };
}

/**
 * Returns the question with a node moved to the set of a role. Without a role, the node leaves all sets.
 * @param {Question} question
 * @param {string} id
 * @param {Role} [role]
 * @returns {Question}
 */
export function moved(question, id, role) {
  const set = (/** @type {Role} */ one) => [...question[one].filter((other) => other !== id), ...(one === role ? [id] : [])];
  return { ...question, x: set("x"), y: set("y"), z: set("z") };
}

/** @param {Question} question */
export function namesIn(question) {
  return roles.flatMap((role) => question[role]);
}

/**
 * The three sets, each with its members and a search for more.
 * @param {GraphDetail} graph
 * @param {Captions} captions
 * @param {(id: string, role?: Role) => void} move
 * @param {AbortSignal} closed
 * @returns {Part}
 */
export function setsPanel(graph, captions, move, closed) {
  const rows = roles.map((role) => {
    const letter = role.toUpperCase();
    const search = new NodeSearch({
      graph: graph.name,
      label: `Add a node to ${letter}`,
      placeholder: "Add…",
      onpick: (node) => move(node.id, role),
      closed,
    });
    const chips = h("span", { class: "chips" });
    /** @param {string} id */
    const chip = (id) => {
      const remove = () => {
        move(id);
        search.input.focus();
      };
      return button([captions.show(id), "×"], remove, { class: "chip", "aria-label": `Remove ${captions.of(id)} from ${letter}` });
    };
    return {
      element: h(
        "div",
        { class: "set", "data-role": role },
        h("span", { class: "set-name" }, h("b", { class: "letter" }, letter), purposes[role]),
        h("div", { class: "members" }, chips, search.element),
      ),
      update: (/** @type {Question} */ question) => fill(chips, question[role].map(chip)),
    };
  });
  const clear = button("Clear", () => ask({ x: [], y: [], z: [] }), { class: "quiet" });
  return {
    element: h(
      "div",
      { class: "stack tight" },
      h("div", { class: "row" }, h("h1", { class: "caption spacer" }, "Question"), clear),
      rows.map((row) => row.element),
    ),
    update: (question) => rows.forEach((row) => row.update(question)),
  };
}

/**
 * The choice of the edge types that are causal arrows, for a graph that has several.
 * @param {GraphDetail} graph
 * @returns {Part}
 */
export function edgeTypeChoice(graph) {
  const types = Object.keys(graph.edge_types);
  const boxes = checkboxes(Object.fromEntries(types.map((type) => [type, type])), (chosen) =>
    ask({ edge_types: chosen.length < types.length ? chosen : [] }),
  );
  const mixed = graph.class === "dag" && types.length > 1 && types.some((type) => type !== "CAUSES" && type !== "SHARES_CAUSE");
  return {
    element: mixed && section("Edge types that are causes", { class: "minor", open: !graph.acyclic }, boxes.element),
    update: ({ edge_types: chosen }) => boxes.set(chosen.length > 0 ? chosen : types),
  };
}
