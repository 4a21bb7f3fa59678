import { link } from "../../address.js";
import { graphPath } from "../../api.js";
import { form, h } from "../../dom.js";
import { faultyLine } from "../../editor.js";
import { Outlet } from "../../outlet.js";
import { field, hint, row, section, select, table } from "../../parts.js";
import { withProgress } from "../../progress.js";
import { naming } from "./naming.js";

/** @import { Problem } from "../../api.js" */
/** @import { Library, StoredGraph } from "../../types.js" */

const formats = "bif csv dagitty dot gml graphml hugin json matrix mermaid modelstring nodelink r tables tetrad xdsl xlsx xmlbif".split(
  " ",
);
const classes = ["dag", "pdag", "mag", "pag", "undirected"];

/** How much of a file is searched for the line at fault. */
const excerptBytes = 64 << 20;
const excerptWidth = 400;

/**
 * The form for importing files. A lone file under a free name is imported at once.
 * @param {File[]} files
 * @param {Library} library
 * @param {AbortSignal} closed
 * @param {string} [name] The graph that these files made, if they are to be read again.
 */
export function importForm(files, library, closed, name) {
  const outcome = new Outlet(closed);
  const names = naming(name ?? (files.length > 1 ? "tables" : graphName(files[0].name)), "Import", library);
  const upload = files.length > 1 ? tables(files) : loneFile(files[0]);
  const options = importOptions(files.length === 1);

  const submit = () =>
    outcome.load(
      async (signal) => {
        const query = `?${new URLSearchParams([...upload.query, ...options.chosen()])}`;
        const body = upload.body();
        /** @type {StoredGraph} */
        const stored = await withProgress(outcome, { method: "PUT", path: graphPath(names.input.value) + query, body }, "writes", signal);
        library.changed(link("graphs", { graph: stored.name }), { ...stored, files });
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
    options.controls,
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

/**
 * Builds the controls for what a file's content may leave open.
 * @param {boolean} isLone Several files are tables, so the options of a diagram do not apply.
 */
function importOptions(isLone) {
  /** @type {(HTMLInputElement | HTMLSelectElement)[]} */
  const inputs = [];
  const add = (/** @type {string} */ label, /** @type {HTMLInputElement | HTMLSelectElement} */ input) => {
    inputs.push(input);
    return field(label, input);
  };
  const choice = (/** @type {string} */ label, /** @type {string} */ name, /** @type {Record<string, string>} */ values) =>
    add(label, select({ "": "Detect", ...values }, { name }));
  const text = (/** @type {string} */ label, /** @type {string} */ name, /** @type {string} */ placeholder) =>
    add(label, h("input", { name, placeholder, spellcheck: false }));
  const named = (/** @type {string[]} */ values) => Object.fromEntries(values.map((value) => [value, value]));
  const line = (/** @type {import("../../dom.js").Child[]} */ ...fields) => h("div", { class: "row" }, fields);
  return {
    controls: [
      line(
        isLone && choice("Format", "format", named(formats)),
        choice("Class", "class", named(classes)),
        text("Encoding", "encoding", "Detect"),
        add("Ids of the nodes", select({ "": "As in the file", caption: "Their captions" }, { name: "names" })),
      ),
      isLone &&
        line(
          choice("First row", "header", { true: "A header", false: "Data" }),
          add("Edges of a matrix", select({ "": "Row → column", column: "Column → row" }, { name: "orientation" })),
          choice("Numbers of a matrix", "coding", named(["weights", "causal-learn", "pcalg"])),
        ),
      section(
        "Columns of a table",
        { open: true },
        line(
          text("Column of the ids", "id", "A name, or row"),
          choice("Decimal separator", "decimal", { point: "Point: 1,250.5", comma: "Comma: 1.250,5" }),
          choice("Dates", "dates", { dmy: "Day first", mdy: "Month first" }),
        ),
        line(text("Marks of a missing value", "missing", "NA,?"), text("Types", "types", "joined:date,ok:boolean")),
        line(text("Columns that become nodes", "link", "author,genres"), text("Separator in their cells", "split", "|")),
      ),
    ],
    chosen: () => inputs.flatMap(({ name, value }) => (value ? [[name, value]] : [])),
  };
}

/** @param {File} file */
function loneFile(file) {
  return { controls: [], query: [["filename", file.name]], body: () => file };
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
      hint("Several files are the tables of one property graph."),
      table(
        ["File", "Holds", "Label or type"],
        parts.map(({ file, kind, name }) => row([file.name, kind, name])),
      ),
    ],
    query: [],
    body() {
      const body = new FormData();
      for (const { file, kind, name } of parts)
        body.append([kind.value, !name.disabled && name.value.trim()].filter(Boolean).join(":"), file);
      return body;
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
  const [gzip, zip] = [0x1f8b, 0x504b];
  if (signature === gzip || (signature === zip && bytes[2] === 3)) return "";
  return new TextDecoder({ 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[signature]).decode(bytes);
}
