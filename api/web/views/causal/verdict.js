import { h } from "../../dom.js";
import { count, hint, number, sentence } from "../../parts.js";
import { formatSet } from "./question.js";

/** @import { Answer, Graph, OpenPath, Question } from "../../types.js" */

const arrows = { "->": "→", "<-": "←", "<->": "↔" };

/**
 * Says in words what the drawing shows.
 * @param {Question} question
 * @param {Answer} answer
 * @param {Graph} graph
 */
export function verdict({ x, y, z }, { separated, open_path: path, collision_graph: { separated_nodes: apart } }, graph) {
  const given = z.length > 0 ? `given ${formatSet(z)}` : "with nothing given";
  if (y.length === 0) {
    const others = graph.nodes - x.length - z.length;
    const title = `${number(apart.length)} of ${count(others, "node")} ${apart.length === 1 ? "is" : "are"} d-separated`;
    return card("neutral", title, [hint(`From ${formatSet(x)}, ${given}.`), apart.length > 0 && h("p", {}, formatSet(apart))]);
  }
  if (separated)
    return card("separated", "d-separated", [hint(`Every path between ${formatSet(x)} and ${formatSet(y)} is blocked, ${given}.`)]);
  return card("connected", "d-connected", path ? [chain(path), hint(sentence(path.reason))] : []);
}

/**
 * @param {string} kind
 * @param {string} title
 * @param {(HTMLElement | false)[]} content
 */
function card(kind, title, content) {
  return h("div", { class: `verdict stack tight ${kind}` }, h("h2", {}, title), content);
}

/** @param {OpenPath} path */
function chain({ nodes, edges }) {
  return h(
    "p",
    { class: "chain" },
    nodes.map((id, i) => [h("b", {}, id), i < edges.length && ` ${arrows[edges[i]]} `]),
  );
}
