import { link } from "../../address.js";
import { graphPath } from "../../api.js";
import { form, h } from "../../dom.js";
import { faultyLine } from "../../editor.js";
import { Outlet } from "../../outlet.js";
import { field, hint, row, select, table } from "../../parts.js";
import { withProgress } from "../../progress.js";
import { naming } from "./naming.js";

/** @import { Problem } from "../../api.js" */
/** @import { Library, StoredGraph } from "../../types.js" */

const formats = ["bif", "csv", "dagitty", "dot", "gml", "graphml", "json", "matrix", "modelstring", "nodelink", "tetrad", "xmlbif"];
const classes = ["dag", "pdag", "mag", "pag", "undirected"];

/** How much of a file is searched for the line at fault. */
const excerptBytes = 64 << 20;
const excerptWidth = 400;

/**
 * The form for importing files. A lone file under a free name is imported at once.
 * @param {File[]} files
 * @param {Library} library
 * @param {AbortSignal} closed
 */
export function importForm(files, library, closed) {
  const outcome = new Outlet(closed);
  const names = naming(files.length > 1 ? "tables" : graphName(files[0].name), "Import", library);
  const upload = files.length > 1 ? tables(files) : loneFile(files[0]);

  const submit = () =>
    outcome.load(
      async (signal) => {
        const { query, body } = upload.request();
        /** @type {StoredGraph} */
        const stored = await withProgress(outcome, { method: "PUT", path: graphPath(names.input.value) + query, body }, "writes", signal);
        library.changed(link("graphs", { graph: stored.name }), stored);
        return [];
      },
      (problem) => excerpt(files.find((file) => file.name === problem.file) ?? files[0], problem),
    );
  if (files.length === 1 && !library.has(names.input.value)) submit();

  return form(
    { class: "stack narrow" },
    submit,
    h("h1", {}, `Import ${files.length > 1 ? `${files.length} tables` : files[0].name}`),
    upload.controls,
    h("div", { class: "row" }, names.field, names.submit),
    outcome.element,
  );
}

/** @param {string} filename */
function graphName(filename) {
  const stem = filename.replace(/\.gz$/, "").replace(/\.[^.]+$/, "");
  return (
    stem
      .replace(/[^\w.-]+/g, "-")
      .replace(/^[_.-]+/, "")
      .slice(0, 64) || "graph"
  );
}

/** @param {File} file */
function loneFile(file) {
  const detectOr = (/** @type {string[]} */ values, /** @type {string} */ name) =>
    select({ "": "Detect", ...Object.fromEntries(values.map((value) => [value, value])) }, { name });
  const settings = {
    format: detectOr(formats, "format"),
    class: detectOr(classes, "class"),
    header: select({ "": "Detect", true: "A header", false: "An edge" }, { name: "header" }),
    orientation: select({ "": "Row → column", column: "Column → row" }, { name: "orientation" }),
  };
  return {
    controls: h(
      "div",
      { class: "row" },
      field("Format", settings.format),
      field("Class", settings.class),
      field("First row of an edge list", settings.header),
      field("Edges of a matrix", settings.orientation),
    ),
    request() {
      const chosen = Object.values(settings).flatMap(({ name, value }) => (value ? [[name, value]] : []));
      return { query: `?${new URLSearchParams([["filename", file.name], ...chosen])}`, body: file };
    },
  };
}

/**
 * Lets the user say what each table holds, where its header does not.
 * @param {File[]} files
 */
function tables(files) {
  const parts = files.map((file) => {
    const name = h("input", { "aria-label": `Label or type of ${file.name}`, placeholder: "From the table", disabled: true });
    const kinds = { file: "Detect", nodes: "Nodes", relationships: "Edges" };
    const kind = select(kinds, { "aria-label": `What ${file.name} holds`, onchange: () => (name.disabled = kind.value === "file") });
    return { file, kind, name };
  });
  return {
    controls: [
      hint("Several files are the CSV tables of one property graph."),
      table(
        ["File", "Holds", "Label or type"],
        parts.map(({ file, kind, name }) => row([file.name, kind, name])),
      ),
    ],
    request() {
      const body = new FormData();
      for (const { file, kind, name } of parts)
        body.append([kind.value, !name.disabled && name.value.trim()].filter(Boolean).join(":"), file);
      return { query: "", body };
    },
  };
}

/**
 * Shows the line at fault, with the two before it and the one after.
 * @param {File} file
 * @param {Problem} problem
 */
async function excerpt(file, { line, column }) {
  if (!line) return [];
  const first = Math.max(line - 2, 1);
  const lines = (await textOf(file).catch(() => "")).split(/\r\n?|\n/, line + 1).slice(first - 1);
  if (lines.length <= line - first) return [];
  const skipped = Math.max((column ?? 0) - excerptWidth / 2, 0);
  const shown = lines.map((whole, i) => {
    const text = whole.slice(skipped, skipped + excerptWidth);
    return first + i === line ? faultyLine(text, column && column - skipped) : h("div", {}, text);
  });
  const element = h("div", { class: "lines excerpt" }, shown);
  element.style.counterReset = `line ${first - 1}`;
  return element;
}

/**
 * Reads the start of a file as text. A compressed or unreadable one has none.
 * @param {File} file
 */
async function textOf(file) {
  const bytes = new Uint8Array(await file.slice(0, excerptBytes).arrayBuffer());
  const signature = (bytes[0] << 8) | bytes[1];
  if (signature === 0x1f8b) return "";
  return new TextDecoder({ 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[signature]).decode(bytes);
}
