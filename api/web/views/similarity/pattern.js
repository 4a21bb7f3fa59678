import { button, fill, h } from "../../dom.js";
import { Editor } from "../../editor.js";
import { hint, notice, section } from "../../parts.js";

/** @import { Problem } from "../../api.js" */
/** @import { GraphDetail } from "../../types.js" */

/** @typedef {{type: string, backward: boolean}} Step */

const mostSuggestions = 6;
const stepSyntax = /\s*(\^?)\s*(?:([\p{L}_][\p{L}\p{N}_]*)|`((?:[^`]|``)+)`)\s*(?:\/|$)/guy;

/** A pattern as text, with the steps that the graph's schema allows next. */
export class PatternBuilder {
  #editor = new Editor({
    label: "Pattern",
    placeholder: "TYPE/^TYPE",
    oneLine: true,
    onchange: () => this.#offer(),
    onsubmit: () => this.#submit(this.text),
  });
  #mistake = h("div", { class: "stack" });
  #offers = h("div", { class: "stack tight" });
  /** @type {string[] | undefined} The labels of the node that the pattern starts from. */
  #start;
  #links;
  #submit;

  /**
   * @param {GraphDetail} graph
   * @param {(pattern: string) => void} submit
   */
  constructor(graph, submit) {
    this.#links = graph.links;
    this.#submit = submit;
    const syntax = {
      "p/q": "p, then q",
      "^p": "backwards",
      "p|q": "either",
      "p*3": "up to 3 times",
      "[p]": "a side branch",
      "skip(p)": "count once",
    };
    this.element = [
      this.#editor.element,
      this.#mistake,
      this.#offers,
      button("Compare", () => submit(this.text), { class: "primary" }),
      section(
        "Syntax",
        { class: "minor" },
        h(
          "dl",
          {},
          Object.entries(syntax).map(([sample, meaning]) => [h("dt", {}, h("code", {}, sample)), h("dd", {}, meaning)]),
        ),
      ),
    ];
  }

  get text() {
    return this.#editor.text.trim();
  }

  set text(text) {
    this.#editor.text = text;
    this.#offer();
  }

  /**
   * Shows a mistake in the pattern until it changes.
   * @param {Problem} problem
   */
  refuse(problem) {
    this.#editor.mark(problem);
    fill(this.#mistake, notice("problem", problem.message));
  }

  /** @param {string[]} labels */
  start(labels) {
    this.#start = labels.length > 0 ? labels : [""];
    this.#offer();
  }

  /**
   * Returns the steps that leave some labels, each with the labels that it reaches.
   * @param {string[]} labels
   */
  #stepsFrom(labels) {
    /** @type {Map<string, Step & {ends: string[]}>} */
    const steps = new Map();
    for (const backward of [false, true]) {
      for (const { from, type, to } of this.#links) {
        if (!labels.includes(backward ? to : from)) continue;
        const key = formatPath([{ type, backward }]);
        steps.set(key, { type, backward, ends: [...new Set([...(steps.get(key)?.ends ?? []), backward ? from : to])] });
      }
    }
    return [...steps.values()];
  }

  #offer() {
    const start = this.#start;
    const steps = parse(this.text);
    fill(this.#mistake);
    const hadFocus = this.#offers.contains(document.activeElement);
    if (!start || !steps) return fill(this.#offers, !start && hint("Choose a node to see the steps that leave it."));

    const route = [start];
    for (const step of steps)
      route.push(this.#stepsFrom(route[route.length - 1]).find((one) => formatPath([one]) === formatPath([step]))?.ends ?? []);
    const next = this.#stepsFrom(route[route.length - 1]);
    const edit = (/** @type {Step[]} */ edited) => () => (this.text = formatPath(edited));
    const isRoundTrip = formatPath(steps) === formatPath(reversed(steps));
    fill(
      this.#offers,
      h("p", { class: "chain" }, route.map((labels) => formatLabels(labels)).join(" → ")),
      h(
        "div",
        { class: "chips" },
        next.map((step) =>
          button([`+ ${formatPath([step])}`, h("small", {}, formatLabels(step.ends))], edit([...steps, step]), { class: "chip step" }),
        ),
      ),
      steps.length > 0 &&
        h(
          "div",
          { class: "row" },
          !isRoundTrip && button("And back again", () => this.#submit(formatPath([...steps, ...reversed(steps)]))),
          button("Undo a step", edit(steps.slice(0, -1)), { class: "quiet" }),
          button("Clear", edit([]), { class: "quiet" }),
        ),
      steps.length === 0 && next.length > 0 && [hint("Or take a round trip:"), h("div", { class: "list" }, this.#roundTrips(next))],
    );
    if (hadFocus) this.#offers.querySelector("button")?.focus();
  }

  /**
   * Offers the patterns that go out one or two steps, and return the same way.
   * @param {(Step & {ends: string[]})[]} first
   */
  #roundTrips(first) {
    const longer = first.flatMap((a) =>
      this.#stepsFrom(a.ends)
        .filter((b) => b.type !== a.type)
        .map((b) => [a, b]),
    );
    return [...first.map((a) => [a]), ...longer].slice(0, mostSuggestions).map((out) => {
      const pattern = formatPath([...out, ...reversed(out)]);
      return button([`Same ${formatLabels(out[out.length - 1].ends)}`, h("small", {}, pattern)], () => this.#submit(pattern));
    });
  }
}

/** @param {string[]} labels */
function formatLabels(labels) {
  return labels.map((label) => label || "node").join(" or ") || "nothing";
}

/**
 * Returns the steps of a plain path, or nothing for any other pattern.
 * @param {string} text
 * @returns {Step[] | undefined}
 */
function parse(text) {
  const matches = [...text.matchAll(stepSyntax)];
  if (matches.map(([whole]) => whole).join("") !== text) return undefined;
  return matches.map(([, caret, plain, quoted]) => ({ type: plain ?? quoted.replaceAll("``", "`"), backward: caret === "^" }));
}

/** @param {Step[]} steps */
function formatPath(steps) {
  const name = (/** @type {string} */ type) =>
    /^[A-Za-z_]\w*$/.test(type) && !/^skip$/i.test(type) ? type : `\`${type.replaceAll("`", "``")}\``;
  return steps.map(({ type, backward }) => (backward ? "^" : "") + name(type)).join("/");
}

/** @param {Step[]} steps */
function reversed(steps) {
  return steps.map(({ type, backward }) => ({ type, backward: !backward })).reverse();
}
