// An editor of rules, beside their violations, their repair, or the rules that the graph suggests.

import { ask, note } from "../address.js";
import { afterPause, button, h } from "../dom.js";
import { Editor } from "../editor.js";
import { Outlet } from "../outlet.js";
import { blank, notice, section, switcher } from "../parts.js";
import { discovery } from "./rules/discovery.js";
import { previewRepair, undoOffer } from "./rules/repair.js";
import { violations } from "./rules/violations.js";

/** @import { Problem } from "../api.js" */
/** @import { GraphDetail, View } from "../types.js" */

const tabTitles = { violations: "Violations", repair: "Repair", discover: "Discover" };

const syntax = `RULE name
FOR (a:Label)-[e:TYPE]->(b) WHERE a.year > 2000
REQUIRE (b)-[:TYPE]->(c:Label) WHERE c.name = a.name;

FOR (a:Label), (b:Label)
WHERE jaccard(a.title, b.title) <= 0.3
REQUIRE a = b;

// Distances: levenshtein, jaccard, jaro_winkler,
// difference, euclidean, cosine
// Around a value: lower, trim, digits`;

/**
 * @param {GraphDetail} graph
 * @param {AbortSignal} closed
 * @returns {View}
 */
export function rulesView(graph, closed) {
  const mistake = new Outlet(closed, { "data-part": "mistake" });
  const result = new Outlet(closed, { "data-part": "result" });
  const undo = new Outlet(closed, { "data-part": "undo" });
  const open = (/** @type {string} */ tab) => ask({ rules: editor.text, tab: tab === "violations" ? "" : tab });
  const noteText = afterPause(() => editor.element.isConnected && note({ rules: editor.text }));
  const editor = new Editor({
    label: "Rules",
    placeholder: sample(graph),
    // What is shown is about other rules now, and its repair must not be applied.
    onchange() {
      mistake.show();
      result.element.inert = result.element.querySelector(".blank") === null;
      noteText();
    },
    onsubmit: () => open("violations"),
  });
  const tabs = switcher("Task", tabTitles, open);
  const finder = discovery(
    graph,
    (text) => {
      editor.append(text);
      open("violations");
    },
    closed,
  );

  /**
   * An error in the rules shows under the editor, and any other in place of the result.
   * @param {(signal: AbortSignal) => Promise<import("../dom.js").Child>} work
   */
  const run = (work) =>
    result.load((signal) =>
      work(signal).catch((/** @type {Problem} */ problem) => {
        if (problem.code !== "invalid_rule") throw problem;
        editor.mark(problem);
        mistake.show(notice("problem", problem.message));
        return blank("The rules have a mistake", "It is marked in the editor.");
      }),
    );

  return {
    element: h(
      "div",
      { class: "split rules" },
      h(
        "aside",
        { class: "stack" },
        h("h1", { class: "caption" }, "Rules"),
        editor.element,
        mistake.element,
        h(
          "div",
          { class: "row" },
          button("Validate", () => open("violations"), { class: "primary", title: "Ctrl+Enter" }),
          button("Preview repair", () => open("repair")),
        ),
        section("Syntax", { class: "minor" }, h("pre", {}, syntax)),
      ),
      h("section", { class: "pane stack", "aria-label": "Results" }, tabs.element, undo.element, result.element, finder.element),
    ),
    update(params) {
      const rules = params.get("rules") ?? "";
      const tab = params.get("tab") ?? "violations";
      editor.text = rules;
      editor.mark();
      mistake.show();
      tabs.set(tab);
      undoOffer(params.get("run"), undo);
      result.element.inert = false;
      finder.element.hidden = tab !== "discover";
      if (tab === "discover") {
        result.show();
        finder.update(params);
      } else if (!rules.trim()) {
        result.show(
          blank(
            "What should always hold in this graph?",
            "Write a rule, or let Collider find some.",
            button("Discover rules", () => open("discover")),
          ),
        );
      } else {
        run((signal) => (tab === "repair" ? previewRepair : violations)(graph.name, rules, result, closed, signal));
      }
    },
  };
}

/**
 * Returns a rule in the graph's own terms, to show the form.
 * @param {GraphDetail} graph
 */
function sample({ links }) {
  const { from, type, to } = links.find((one) => one.from && one.to) ?? { from: "Post", type: "HAS_AUTHOR", to: "Person" };
  return `RULE example\nFOR (a:${from})\nREQUIRE (a)-[:${type}]->(:${to});`;
}
