import { fill, h } from "./dom.js";

/** @import { Problem } from "./api.js" */

/** A text area with line numbers, which shows an error at its line and column. */
export class Editor {
  // The text area lies over a copy of its text, which bears the numbers and marks.
  #lines = h("div", { class: "lines", "aria-hidden": "true" });
  #area;
  #onchange;

  /**
   * @param {object} options
   * @param {string} options.label
   * @param {string} [options.placeholder]
   * @param {boolean} [options.oneLine] Whether Enter alone submits.
   * @param {() => void} options.onchange
   * @param {() => void} options.onsubmit Called on Ctrl+Enter.
   */
  constructor({ label, placeholder, oneLine, onchange, onsubmit }) {
    this.#onchange = onchange;
    this.#area = h("textarea", {
      "aria-label": label,
      placeholder,
      spellcheck: "false",
      autocapitalize: "off",
      oninput: () => this.#changed(),
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        if (event.key !== "Enter" || !(oneLine || event.ctrlKey || event.metaKey)) return;
        event.preventDefault();
        onsubmit();
      },
    });
    this.element = h("div", { class: oneLine ? "editor one-line" : "editor" }, h("div", { class: "sheet" }, this.#lines, this.#area));
    this.mark();
  }

  get text() {
    return this.#area.value;
  }

  set text(text) {
    if (text === this.#area.value) return;
    this.#area.value = text;
    this.mark();
  }

  /**
   * Adds a paragraph at the end, and shows it.
   * @param {string} text
   */
  append(text) {
    this.#area.value = [this.text.trimEnd(), text].filter(Boolean).join("\n\n");
    this.#changed();
    this.#area.focus();
    this.element.scrollTop = this.element.scrollHeight;
  }

  #changed() {
    this.mark();
    this.#onchange();
  }

  /**
   * Marks the place of a problem, or with none, clears the mark.
   * @param {Problem} [problem]
   */
  mark(problem) {
    const texts = this.text.split("\n");
    const faulty = Math.min(problem?.line ?? (problem?.column ? 1 : 0), texts.length) - 1;
    const lines = texts.map((text, i) => (i === faulty ? faultyLine(text, problem?.column) : h("div", {}, text)));
    fill(this.#lines, lines);
    this.#area.ariaInvalid = String(faulty >= 0);
    lines[faulty]?.scrollIntoView({ block: "nearest" });
  }
}

/**
 * Returns a line with the word at a column marked.
 * @param {string} text
 * @param {number} [column] In characters, from 1.
 */
export function faultyLine(text, column) {
  if (!column) return h("div", { class: "faulty" }, text);
  const before = [...text].slice(0, column - 1).join("");
  const [, word, after] = /^([\p{L}\p{N}_]+|.?)(.*)$/su.exec(text.slice(before.length)) ?? [];
  return h("div", { class: "faulty" }, before, h("mark", {}, word || " "), after);
}
