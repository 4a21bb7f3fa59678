// X, Y and Z beside the drawing. A change to them costs one request, and only restyles the drawing.

import { ask, current, note } from "../address.js";
import { analysis, call } from "../api.js";
import { button, h } from "../dom.js";
import { Outlet } from "../outlet.js";
import { hint, notice, provenance } from "../parts.js";
import { Board } from "./causal/board.js";
import { adjustments, browserCopy, independencies } from "./causal/lists.js";
import { edgeTypeChoice, moved, questionOf, roles, setsPanel } from "./causal/question.js";
import { verdict } from "./causal/verdict.js";

/** @import { Problem } from "../api.js" */
/** @import { Answer, GraphDetail, Question, View } from "../types.js" */

/**
 * @param {GraphDetail} graph
 * @param {AbortSignal} closed
 * @returns {View}
 */
export function causalView(graph, closed) {
  const { exposure = [], outcome = [], adjusted = [] } = graph.marks;
  if (!roles.some((role) => current().params.has(role))) note({ x: exposure, y: outcome, z: adjusted });

  /** @type {Question} */
  let question;
  let asked = "";
  const result = new Outlet(closed, { "aria-live": "polite", "data-part": "answer" });
  const board = new Board(graph, (id, role) => ask(moved(question, id, role)), closed);
  const sets = setsPanel(graph, (id, role) => ask(moved(question, id, role)), closed);
  const edgeTypes = edgeTypeChoice(graph);
  const lists = [adjustments(graph, closed), independencies(graph, closed), browserCopy(graph, closed)];

  /** @param {AbortSignal} signal */
  async function answer(signal) {
    if (question.x.length === 0 && graph.cycle && question.edge_types.length === 0) {
      board.show(question, undefined, graph.cycle);
      return notice("warning", `causal queries need a graph without cycles, and this one has ${graph.cycle.join(" → ")}`);
    }
    if (question.x.length === 0) {
      board.show(question);
      return hint("Put a node in X to see all that is d-separated from it. Add Y to test a pair, and Z to condition.");
    }
    const request = analysis(graph.name, "dsep", { ...question, engine: "memory", explain: true, collision_graph: true });
    /** @type {Answer} */
    const reply = await call(request, signal);
    board.show(question, reply);
    return [verdict(question, reply, graph), provenance(request, reply)];
  }

  /** @param {Problem} problem */
  function explain({ code, nodes, cycle, suggestion }) {
    const rest = code === "unknown_node" || code === "overlapping_sets" ? nodes.reduce((q, id) => moved(q, id), question) : question;
    board.show(code === "unknown_node" ? rest : question, undefined, cycle);
    if (code === "cyclic_graph" && Object.keys(graph.edge_types).length > 1) return hint("Or leave out some edge types, above.");
    if (rest === question) return undefined;
    const role = roles.find((one) => question[one].includes(nodes[0]));
    return h(
      "p",
      { class: "row" },
      suggestion && button(`Use ${suggestion}`, () => ask(moved(moved(question, nodes[0]), suggestion, role))),
      button(nodes.length > 1 ? "Remove them" : "Remove it", () => ask(rest)),
    );
  }

  return {
    element: h(
      "div",
      { class: "split causal" },
      board.element,
      h(
        "aside",
        { class: "stack" },
        sets.element,
        edgeTypes.element,
        result.element,
        lists.map((list) => list.element),
      ),
    ),
    update(params) {
      question = questionOf(params);
      for (const part of [board, sets, edgeTypes, ...lists]) part.update(question, params);
      if (asked !== JSON.stringify(question)) result.load(answer, explain);
      asked = JSON.stringify(question);
    },
  };
}
