import { h } from "../../dom.js";
import { count, hint, number, sentence } from "../../parts.js";

/** @import { Captions } from "../../captions.js" */
/** @import { Answer, Graph, OpenPath, Question } from "../../types.js" */

const arrows = { "->": "→", "<-": "←", "<->": "↔", "--": "—", "o->": "∘→", "<-o": "←∘", "o-o": "∘–∘" };

/** The most nodes of a set that are named. */
const mostNamed = 8;

/**
 * Says in words what the drawing shows.
 * @param {Question} question
 * @param {Answer} answer
 * @param {Graph} graph
 * @param {Captions} captions
 */
export async function verdict({ x, y, z }, { separated, open_path: path, collision_graph: { separated_nodes: apart } }, graph, captions) {
  await captions.learn([...[x, y, z, y.length > 0 ? [] : apart].flatMap((ids) => ids.slice(0, mostNamed)), ...(path?.nodes ?? [])]);
  const set = (/** @type {string[]} */ ids) => [
    captions.list(ids.slice(0, mostNamed)),
    ids.length > mostNamed && `, ${ids.length - mostNamed} more`,
  ];
  const given = z.length > 0 ? ["given ", set(z)] : "with nothing given";
  if (y.length === 0) {
    const others = graph.nodes - x.length - z.length;
    const title = `${number(apart.length)} of ${count(others, "node")} ${apart.length === 1 ? "is" : "are"} d-separated`;
    return card("neutral", title, [hint("From ", set(x), ", ", given, "."), apart.length > 0 && h("p", {}, set(apart))]);
  }
  if (separated)
    return card("separated", "d-separated", [hint("Every path between ", set(x), " and ", set(y), " is blocked, ", given, ".")]);
  return card("connected", "d-connected", path ? [chain(path, captions), hint(sentence(await captions.inText(path.reason)))] : []);
}

/**
 * @param {string} kind
 * @param {string} title
 * @param {(HTMLElement | false)[]} content
 */
function card(kind, title, content) {
  return h("div", { class: `verdict stack tight ${kind}` }, h("h2", {}, title), content);
}

/**
 * @param {OpenPath} path
 * @param {Captions} captions
 */
function chain({ nodes, edges }, captions) {
  return h(
    "p",
    { class: "chain" },
    nodes.map((id, i) => [h("b", {}, captions.show(id)), i < edges.length && ` ${arrows[edges[i]]} `]),
  );
}
