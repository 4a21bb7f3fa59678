// The workbench starts here. This is its frame, which shows the view that the address
// names (address.js). Each file in views/ builds one view, and sends its requests through api.js.

import { current, link, visit } from "./address.js";
import { call, graphPath } from "./api.js";
import { fill, h } from "./dom.js";
import { Outlet } from "./outlet.js";
import { blank } from "./parts.js";
import { causalView } from "./views/causal.js";
import { graphsView } from "./views/graphs.js";
import { rulesView } from "./views/rules.js";
import { similarityView } from "./views/similarity.js";

/** @import { Graph, GraphDetail, View } from "./types.js" */

const titles = { graphs: "Graphs", causal: "Causal", rules: "Rules", similarity: "Similarity" };
const analysisViews = { causal: causalView, rules: rulesView, similarity: similarityView };

/** @typedef {keyof typeof titles} ViewName */

const stage = new Outlet(new AbortController().signal, { class: "stage", role: "main" });
const tabs = Object.entries(titles).map(([name, title]) => h("a", { "data-view": name }, title));
const picker = h("select", { "aria-label": "Graph", onchange: () => resume(currentPlace().name, picker.value) });

/** The last address of each view of each graph, so that a tab leads back to its question. */
const remembered = new Map();

/** @type {{key: string, closing: AbortController, view?: View}} */
let shown = { key: "", closing: new AbortController() };

function currentPlace() {
  const { view, params } = current();
  const name = /** @type {ViewName} */ (Object.hasOwn(titles, view) ? view : "graphs");
  return { name, graph: params.get("graph") ?? "", params };
}

/**
 * Goes to the question that a view last had for a graph.
 * @param {string} name
 * @param {string} graph
 */
function resume(name, graph) {
  remember();
  visit(remembered.get(link(name, { graph })) ?? link(name, { graph }));
}

function remember() {
  const { name, graph } = currentPlace();
  if (name !== "graphs") remembered.set(link(name, { graph }), location.hash);
}

function route() {
  const { name, graph, params } = currentPlace();
  remember();
  document.title = [graph, titles[name], "Collider"].filter(Boolean).join(" · ");
  for (const tab of tabs) {
    tab.href = link(tab.dataset.view ?? "", { graph });
    tab.ariaCurrent = tab.dataset.view === name ? "page" : null;
  }
  const key = link(name, { graph });
  if (key === shown.key) shown.view?.update(params);
  else open(name, graph);
}

/**
 * @param {ViewName} name
 * @param {string} graph
 */
function open(name, graph) {
  shown.closing.abort();
  /** @type {typeof shown} */
  const opening = { key: link(name, { graph }), closing: new AbortController() };
  shown = opening;
  const reopen = () => {
    shown.key = "";
    route();
  };
  stage.load(
    async (signal) => {
      /** @type {{graphs: Graph[]}} */
      const { graphs } = await call({ path: "v1/graphs" }, signal);
      listInPicker(graphs, graph);
      if (name === "graphs") {
        opening.view = graphsView(graphs, reopen, opening.closing.signal);
      } else if (graph) {
        /** @type {GraphDetail} */
        const detail = await call({ path: graphPath(graph) }, signal);
        opening.view = analysisViews[name](detail, opening.closing.signal);
      } else {
        return graphChoice(name, graphs);
      }
      opening.view.update(current().params);
      return opening.view.element;
    },
    ({ code, suggestion }) =>
      code === "not_found" &&
      h(
        "p",
        { class: "row" },
        suggestion && h("a", { class: "button primary", href: link(name, { graph: suggestion }, current().params) }, `Open ${suggestion}`),
        h("a", { class: "button", href: link("graphs", {}) }, "See all graphs"),
      ),
  );
}

/**
 * @param {Graph[]} graphs
 * @param {string} chosen
 */
function listInPicker(graphs, chosen) {
  const names = graphs.map((graph) => graph.name);
  fill(
    picker,
    h("option", { value: "", hidden: true }, "Choose a graph"),
    names.map((name) => h("option", {}, name)),
  );
  picker.value = names.includes(chosen) ? chosen : "";
  picker.hidden = names.length === 0;
}

/**
 * Asks for the graph that a view should show.
 * @param {ViewName} name
 * @param {Graph[]} graphs
 */
function graphChoice(name, graphs) {
  const add = h("a", { class: "button primary", href: link("graphs", {}) }, "Add a graph");
  if (graphs.length === 0) return blank("There are no graphs yet", "Import a file, type a diagram, or start from an example.", add);
  const links = graphs.map((graph) => h("a", { class: "button", href: link(name, { graph: graph.name }) }, graph.name));
  return blank("Choose a graph", "This view asks its questions of one graph.", h("p", { class: "row" }, links));
}

for (const tab of tabs) {
  tab.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    resume(tab.dataset.view ?? "", currentPlace().graph);
  });
}

document.body.append(
  h(
    "header",
    { class: "top" },
    h("a", { class: "brand", href: link("graphs", {}) }, h("img", { src: "assets/icon.svg", alt: "" }), "Collider"),
    picker,
    h("nav", { "aria-label": "Views" }, tabs),
    h("a", { class: "reference", href: "docs" }, "API reference"),
  ),
  stage.element,
);
addEventListener("popstate", route);
route();
