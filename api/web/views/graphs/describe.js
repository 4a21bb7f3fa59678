import { link, visit } from "../../address.js";
import { analyze, call, graphPath, preview, send } from "../../api.js";
import { button, download, h } from "../../dom.js";
import { Drawing, partNote, sizeToDraw } from "../../drawing.js";
import { Outlet } from "../../outlet.js";
import { count, hint, number, numeric, row, section, select, table, warnings } from "../../parts.js";

/** @import { GraphDetail, Imported, Library, PartDrawing, Preview } from "../../types.js" */

const exportFormats = {
  json: "JSON",
  dagitty: "dagitty",
  dot: "DOT",
  mermaid: "Mermaid",
  tetrad: "Tetrad",
  graphml: "GraphML",
  csv: "Edge list",
  tables: "Tables",
  svg: "SVG",
};
/** @type {Record<string, string>} The extensions that are not the name of their format. */
const extensions = { mermaid: "mmd", tetrad: "txt", tables: "zip" };

/** The most nodes and edges of a diagram that is offered for editing as text. */
const largestEditable = 1000;
/** The edge types and properties that the text of a diagram can hold. */
const inDiagrams = ["CAUSES", "SHARES_CAUSE", "name", "pos", "beta", "exposure", "outcome", "adjusted", "latent", "selected"];
/** The edge types that it can hold too, in any class but dag. */
const inOtherClasses = ["ADJACENT", "MAY_CAUSE", "UNDETERMINED"];

/**
 * Describes a stored graph, and offers what can be done with it.
 * @param {string} name
 * @param {Imported | undefined} imported The reply to its import, if that has just happened.
 * @param {Library} library
 * @param {AbortSignal} closed
 * @param {AbortSignal} signal
 */
export async function describe(name, imported, library, closed, signal) {
  /** @type {GraphDetail} */
  const graph = await call({ path: graphPath(name) }, signal);
  const causal = Object.keys(graph.labels).every((label) => label === "Variable");
  const outcome = new Outlet(closed);
  const picture = new Outlet(closed, { class: "figure" });
  picture.load((drawing) => (causal || graph.nodes <= 25 ? drawNodes : drawSchema)(graph, drawing));

  const facts = [
    count(graph.nodes, "node"),
    count(graph.edges, "edge"),
    graph.acyclic ? "no cycles" : "has a cycle",
    ...(graph.class === "dag" ? [] : [graph.class]),
    graph.kind,
    `version ${graph.version}`,
  ];
  const lead = causal && graph.acyclic ? "causal" : "rules";
  const jobs = Object.entries({ causal: "Ask causal questions", rules: "Check rules", similarity: "Find similar nodes" });
  return [
    h("div", {}, h("h1", {}, name), hint(facts.join(" · "))),
    h(
      "div",
      { class: "row" },
      jobs.map(([view, text]) => h("a", { class: view === lead ? "button primary" : "button", href: link(view, { graph: name }) }, text)),
      h("span", { class: "spacer" }),
      causal && isEditable(graph) && editButton(name, outcome),
      exportMenu(name, outcome),
      deleteButton(graph, library, outcome),
    ),
    outcome.element,
    imported ? warnings(imported) : [],
    imported ? howItWasRead(imported, library) : [],
    picture.element,
    !causal &&
      h(
        "div",
        { class: "columns" },
        groups("Label", "Nodes", graph.labels, graph.node_properties),
        groups("Edge type", "Edges", graph.edge_types, graph.edge_properties),
      ),
  ];
}

/**
 * Shows how the columns of an import were read, and lets the user read its files again.
 * @param {Imported} imported
 * @param {Library} library
 */
function howItWasRead({ name, columns = [], files, warnings: doubts }, library) {
  const severalTables = new Set(columns.map((column) => column.table)).size > 1;
  const rows = columns.map((column) => row([...(severalTables ? [column.table] : []), column.name, column.type, hint(column.read_as)]));
  const headings = [...(severalTables ? ["Table"] : []), "Column", "Type", "Read as"];
  return [
    files &&
      (rows.length > 0 || doubts.length > 0) &&
      h(
        "div",
        { class: "row" },
        button("Read again with other options", () => library.import(files, name)),
      ),
    rows.length > 0 && section("How the columns were read", { open: true, "data-part": "columns" }, table(headings, rows)),
  ];
}

/**
 * Tells whether a causal graph is small, and holds nothing that its text would lose.
 * @param {GraphDetail} graph
 */
function isEditable({ kind, class: itsClass, nodes, edges, edge_types, node_properties, edge_properties }) {
  const names = [...Object.keys(edge_types), ...Object.values(node_properties).flat(), ...Object.values(edge_properties).flat()];
  const kept = itsClass === "dag" ? inDiagrams : [...inDiagrams, ...inOtherClasses];
  return kind === "imported" && nodes + edges <= largestEditable && names.every((name) => kept.includes(name));
}

/**
 * @param {GraphDetail} graph
 * @param {AbortSignal} signal
 */
async function drawNodes(graph, signal) {
  /** @type {PartDrawing} */
  const drawn = await analyze(graph.name, "drawing", { size: sizeToDraw(graph) }, signal);
  return [new Drawing(drawn.svg, graph.name).element, drawn.truncated && hint(partNote(drawn, graph, "as a sample"))];
}

/**
 * Draws which edge types join which labels, which says more of a large property graph than a sample does.
 * @param {GraphDetail} graph
 * @param {AbortSignal} signal
 */
async function drawSchema(graph, signal) {
  const shown = (/** @type {string} */ label) => label || "(no label)";
  const labels = new Set([...Object.keys(graph.labels), ...graph.links.flatMap(({ from, to }) => [from, to])]);
  const schema = {
    nodes: [...labels].map((label) => ({ id: shown(label) })),
    edges: graph.links.map(({ from, type, to }) => ({ from: shown(from), type, to: shown(to) })),
  };
  const drawn = await preview(JSON.stringify(schema), signal);
  return [new Drawing(drawn.svg, `${graph.name}-schema`).element, hint("The schema: which edge types join which labels.")];
}

/**
 * @param {string} kind
 * @param {string} unit
 * @param {Record<string, number>} counts
 * @param {Record<string, string[]>} properties
 */
function groups(kind, unit, counts, properties) {
  const rows = Object.entries(counts).map(([name, n]) => row([name, numeric("td", number(n)), hint(properties[name].join(", "))]));
  return rows.length > 0 && table([kind, numeric("th", unit), "Properties"], rows);
}

/**
 * @param {string} name
 * @param {string} format
 * @param {AbortSignal} signal
 */
function exported(name, format, signal) {
  return send({ path: `${graphPath(name, "export")}?format=${format}` }, signal);
}

/**
 * @param {string} name
 * @param {Outlet} outcome
 */
function editButton(name, outcome) {
  return button("Edit as text", () =>
    outcome.load(async (signal) => {
      visit(link("graphs", { graph: name, diagram: await (await exported(name, "dagitty", signal)).text() }));
      return [];
    }),
  );
}

/**
 * @param {string} name
 * @param {Outlet} outcome
 */
function exportMenu(name, outcome) {
  const format = select(exportFormats, { "aria-label": "Format to export" });
  const save = () =>
    outcome.load(async (signal) => {
      download(`${name}.${extensions[format.value] ?? format.value}`, await (await exported(name, format.value, signal)).blob());
      return [];
    });
  return h("span", { class: "joined" }, format, button("Export", save));
}

/**
 * @param {GraphDetail} graph
 * @param {Library} library
 * @param {Outlet} outcome
 */
function deleteButton({ name, kind }, library, outcome) {
  const remove = () =>
    outcome.load(async () => {
      await send({ method: "DELETE", path: graphPath(name) });
      library.changed(link("graphs", {}));
      return [];
    });
  return button("Delete", () => {
    const keep = button("Keep it", () => outcome.show());
    const consequence = kind === "attached" ? "Its data stays in Neo4j." : "This cannot be undone.";
    outcome.show(
      h("p", { class: "notice warning row" }, `Delete ${name}? ${consequence}`, button("Delete it", remove, { class: "danger" }), keep),
    );
    keep.focus();
  });
}
