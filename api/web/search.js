import { analyze } from "./api.js";
import { fill, h, newID } from "./dom.js";
import { Outlet } from "./outlet.js";
import { nameOf } from "./parts.js";

/** @import { NamedNode, FoundNodes } from "./types.js" */

/** A field that finds a graph's nodes by name. */
export class NodeSearch {
  /** @type {NamedNode[]} */
  #found = [];
  #active = 0;
  /** @type {Promise<unknown>} */
  #searching = Promise.resolve();
  #list = h("ul", { id: newID(), role: "listbox" });
  #popup;
  #graph;
  #onpick;

  /**
   * @param {object} options
   * @param {string} options.graph
   * @param {string} options.label
   * @param {string} options.placeholder
   * @param {(node: NamedNode) => void} options.onpick
   * @param {AbortSignal} options.closed
   */
  constructor({ graph, label, placeholder, onpick, closed }) {
    this.#graph = graph;
    this.#onpick = onpick;
    this.#popup = new Outlet(closed, { class: "popup", onmousedown: (/** @type {Event} */ event) => event.preventDefault() });
    this.input = h("input", {
      role: "combobox",
      "aria-label": label,
      "aria-controls": this.#list.id,
      "aria-autocomplete": "list",
      "aria-expanded": "false",
      autocomplete: "off",
      spellcheck: "false",
      placeholder,
      oninput: () => this.#search(),
      onclick: () => this.#search(),
      onblur: () => this.#close(),
      onkeydown: (/** @type {KeyboardEvent} */ event) => this.#press(event),
    });
    this.element = h("div", { class: "search" }, this.input, this.#popup.element);
  }

  #search() {
    this.#found = [];
    this.#searching = this.#popup.load(async (signal) => {
      /** @type {FoundNodes} */
      const { nodes, truncated } = await analyze(this.#graph, "nodes", { search: this.input.value }, signal);
      this.#found = nodes;
      this.input.ariaExpanded = "true";
      fill(
        this.#list,
        nodes.map((node) => this.#option(node)),
      );
      this.#activate(0);
      return [
        this.#list,
        nodes.length === 0 && h("p", { class: "muted" }, "No node has that in its name."),
        truncated && h("p", { class: "muted" }, "Type more to find the others."),
      ];
    });
  }

  /** @param {NamedNode} node */
  #option(node) {
    const details = [...node.labels.filter((label) => label !== "Variable"), nameOf(node) === node.id ? [] : node.id].flat();
    return h("li", { id: newID(), role: "option", onclick: () => this.#pick(node) }, nameOf(node), h("small", {}, details.join(" · ")));
  }

  /** @param {number} index */
  #activate(index) {
    const options = [...this.#list.children];
    this.#active = (index + options.length) % options.length;
    options.forEach((option, i) => (option.ariaSelected = String(i === this.#active)));
    this.input.setAttribute("aria-activedescendant", options[this.#active]?.id ?? "");
  }

  /** @param {KeyboardEvent} event */
  async #press(event) {
    if (event.key === "Escape") {
      this.#close();
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (this.#found.length === 0) this.#search();
      else this.#activate(this.#active + (event.key === "ArrowDown" ? 1 : -1));
    } else if (event.key === "Enter") {
      event.preventDefault();
      // A fast typist presses Enter before the matches have come.
      await this.#searching;
      if (this.#found[this.#active]) this.#pick(this.#found[this.#active]);
    }
  }

  /** @param {NamedNode} node */
  #pick(node) {
    this.input.value = "";
    this.#close();
    this.#onpick(node);
  }

  #close() {
    this.#found = [];
    this.#popup.show();
    this.input.ariaExpanded = "false";
    this.input.removeAttribute("aria-activedescendant");
  }
}
