// The small pieces that several views show.

import { curl } from "./api.js";
import { button, fill, h } from "./dom.js";

/** @import { Request } from "./api.js" */
/** @import { Attributes, Child } from "./dom.js" */
/** @import { NamedNode, Report } from "./types.js" */

/**
 * @param {number} n
 * @param {string} one
 * @param {string} [many]
 */
export function count(n, one, many = `${one}s`) {
  return `${number(n)} ${n === 1 ? one : many}`;
}

/** @param {number} n */
export function number(n) {
  return n.toLocaleString("en");
}

/** @param {NamedNode} node */
export function nameOf(node) {
  return node.name ?? node.id;
}

/**
 * Turns a phrase of the API into a sentence.
 * @param {string} phrase
 */
export function sentence(phrase) {
  // A phrase may begin with a name, whose case matters.
  const opening = /^(the|there|this|a|an|no|line|only|it|give|causal|expected) /.test(phrase) ? phrase[0].toUpperCase() : phrase[0];
  return `${opening ?? ""}${phrase.slice(1)}${/[.?!]$/.test(phrase) ? "" : "."}`;
}

/**
 * @param {"problem" | "warning" | "success"} kind
 * @param {string} phrase
 */
export function notice(kind, phrase) {
  return h("p", { class: `notice ${kind}`, role: kind === "problem" ? "alert" : "status" }, sentence(phrase));
}

/** @param {{warnings: string[]}} reply */
export function warnings(reply) {
  return reply.warnings.map((warning) => notice("warning", warning));
}

/** @param {...Child} text */
export function hint(...text) {
  return h("p", { class: "muted" }, ...text);
}

/**
 * Builds the placeholder for a panel that has nothing to show yet.
 * @param {string} title
 * @param {Child} advice
 * @param {...Child} actions
 */
export function blank(title, advice, ...actions) {
  return h("div", { class: "blank" }, h("h2", {}, title), hint(advice), ...actions);
}

/**
 * @param {string} title
 * @param {Attributes} attributes
 * @param {...Child} content
 */
export function section(title, attributes, ...content) {
  return h("details", attributes, h("summary", {}, title), h("div", { class: "stack" }, ...content));
}

/**
 * @param {string} label
 * @param {Child} control
 */
export function field(label, control) {
  return h("label", { class: "field" }, label, control);
}

/**
 * @param {Record<string, string>} options The text for each value.
 * @param {Attributes} attributes
 */
export function select(options, attributes = {}) {
  return h(
    "select",
    attributes,
    Object.entries(options).map(([value, text]) => h("option", { value }, text)),
  );
}

/**
 * A row of buttons, of which one is pressed.
 * @template {string} Value
 * @param {string} label
 * @param {Record<Value, string>} options The text for each value.
 * @param {(value: Value) => void} choose
 */
export function switcher(label, options, choose) {
  const values = /** @type {Value[]} */ (Object.keys(options));
  const buttons = values.map((value) => button(options[value], () => choose(value), { value }));
  return {
    element: h("div", { class: "switcher", role: "group", "aria-label": label }, buttons),
    /** @param {string} chosen */
    set: (chosen) => buttons.forEach((one) => (one.ariaPressed = String(one.value === chosen))),
  };
}

/**
 * A row of checkboxes, of which at least one stays checked.
 * @param {Record<string, string>} options The text for each value.
 * @param {(values: string[]) => void} choose
 */
export function checkboxes(options, choose) {
  /** @param {Event} event */
  function onclick(event) {
    const values = boxes.filter((box) => box.checked).map((box) => box.value);
    if (values.length > 0) choose(values);
    else event.preventDefault();
  }
  const boxes = Object.keys(options).map((value) => h("input", { type: "checkbox", value, onclick }));
  return {
    element: h(
      "div",
      { class: "row" },
      boxes.map((box) => h("label", { class: "check" }, box, options[box.value])),
    ),
    /** @param {string[]} values */
    set: (values) => boxes.forEach((box) => (box.checked = values.includes(box.value))),
  };
}

/**
 * @param {Child[]} headings A heading that is an element is used as it is.
 * @param {HTMLTableRowElement[]} rows
 */
export function table(headings, rows) {
  const head = headings.map((heading) => (heading instanceof HTMLTableCellElement ? heading : h("th", {}, heading)));
  return h("div", { class: "table" }, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, rows)));
}

/** @param {Child[]} cells A cell that is an element is used as it is. */
export function row(cells) {
  return h(
    "tr",
    {},
    cells.map((cell) => (cell instanceof HTMLTableCellElement ? cell : h("td", {}, cell))),
  );
}

/**
 * A cell of a column of numbers.
 * @param {"th" | "td"} tag
 * @param {string} text
 */
export function numeric(tag, text) {
  return h(tag, { class: "numeric" }, text);
}

/**
 * Shows a command or a query, with a button that copies it.
 * @param {string} text
 */
export function copyable(text) {
  const code = h("pre", {}, text);
  const copy = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(text);
      fill(copy, "Copied");
    } catch {
      // There is no clipboard on a page that comes over plain HTTP from another machine.
      getSelection()?.selectAllChildren(code);
    }
  });
  return h("div", { class: "copyable" }, code, copy);
}

/** Whether the user left the timings of the last answer unfolded. The next answer's start out the same. */
let timingsOpen = false;

/**
 * The warnings and timings of an answer, and the command that gets it.
 * @param {Request} request
 * @param {Report} reply
 */
export function provenance(request, reply) {
  const { total, ...phases } = reply.timings_ms;
  const ms = (/** @type {number} */ time) => `${time.toLocaleString("en", { maximumFractionDigits: time < 10 ? 2 : 0 })} ms`;
  const rows = Object.entries(phases).map(([phase, time]) => [h("dt", {}, phase), h("dd", {}, ms(time))]);
  const ontoggle = () => void (timingsOpen = details.open);
  const details = section(
    `${ms(total)}: timings and curl`,
    { class: "minor provenance", open: timingsOpen, ontoggle },
    h("dl", {}, rows),
    copyable(curl(request)),
  );
  return [warnings(reply), details];
}

/**
 * @param {string} href
 * @param {string} text
 */
export function outsideLink(href, text) {
  return h("a", { href, target: "_blank", rel: "noreferrer" }, `${text} ↗`);
}
