// The list of graphs, beside one of: a graph, the import form, the diagram editor, the examples.

import { link, visit } from "../address.js";
import { button, h } from "../dom.js";
import { Outlet } from "../outlet.js";
import { count } from "../parts.js";
import { describe } from "./graphs/describe.js";
import { diagramEditor } from "./graphs/diagram.js";
import { examples } from "./graphs/examples.js";
import { importForm } from "./graphs/upload.js";

/** @import { Graph, Imported, Library, View } from "../types.js" */

const firstDiagram = "dag {\n  age -> smoking -> cancer\n  age -> cancer\n}";

/**
 * The reply to the last import, whose warnings outlive the view that made it.
 * @type {Imported | undefined}
 */
let imported;

/**
 * @param {Graph[]} graphs
 * @param {() => void} reopen Builds the view anew, after the list has changed.
 * @param {AbortSignal} closed
 * @returns {View}
 */
export function graphsView(graphs, reopen, closed) {
  const pane = new Outlet(closed, { class: "pane stack" });

  /** @type {Library} */
  const library = {
    has: (name) => graphs.some((graph) => graph.name === name),
    changed(address, stored) {
      imported = stored;
      history.pushState(null, "", address);
      reopen();
    },
    import: (files, name) => pane.show(importForm(files, library, closed, name)),
  };

  /** @param {FileList | null | undefined} files */
  const receive = (files) => files?.length && library.import([...files]);
  const chooser = h("input", {
    type: "file",
    multiple: true,
    hidden: true,
    onchange: () => {
      receive(chooser.files);
      chooser.value = "";
    },
  });
  const links = graphs.map(({ name, nodes, edges }) =>
    h(
      "a",
      { href: link("graphs", { graph: name }), "data-name": name },
      name,
      h("small", {}, `${count(nodes, "node")} · ${count(edges, "edge")}`),
    ),
  );
  const element = h(
    "div",
    { class: "split graphs" },
    h(
      "aside",
      { class: "stack" },
      h(
        "div",
        { class: "dropzone" },
        button("Import a file", () => chooser.click(), { class: "primary" }),
        h("small", {}, "or drop one here: a diagram, CSV tables or a workbook"),
        chooser,
      ),
      h(
        "div",
        { class: "row even" },
        button("Type a diagram", () => visit(link("graphs", { diagram: firstDiagram }))),
        button("Examples", () => visit(link("graphs", {}))),
      ),
      graphs.length > 0 && [
        h("h2", { class: "caption" }, count(graphs.length, "graph")),
        h("nav", { class: "list", "aria-label": "Graphs" }, links),
      ],
    ),
    pane.element,
  );
  acceptDrops(element, receive);

  return {
    element,
    update(params) {
      const name = params.get("graph");
      for (const one of links) one.ariaCurrent = one.dataset.name === name ? "true" : null;
      if (params.has("diagram")) {
        pane.show(diagramEditor(params.get("diagram") ?? "", name ?? "", library, closed));
      } else if (name) {
        pane.load((signal) => describe(name, imported?.name === name ? imported : undefined, library, closed, signal));
      } else {
        pane.load((signal) => examples(graphs.length === 0, library, closed, signal));
      }
    },
  };
}

/**
 * @param {HTMLElement} element
 * @param {(files?: FileList) => unknown} receive
 */
function acceptDrops(element, receive) {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    element.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      element.classList.toggle("dropping", type === "dragover");
      if (type === "drop") receive(event.dataTransfer.files);
    });
  }
}
