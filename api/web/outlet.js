import { Problem } from "./api.js";
import { button, fill, h } from "./dom.js";
import { notice } from "./parts.js";

/** @import { Attributes, Child } from "./dom.js" */

/** A place on the page for the outcome of the latest request: its answer, or its error. */
export class Outlet {
  #latest = new AbortController();

  /**
   * @param {AbortSignal} closed Ends the work when the view is left.
   * @param {Attributes} attributes
   */
  constructor(closed, attributes = {}) {
    this.element = h("div", { class: "stack", ...attributes });
    closed.addEventListener("abort", () => this.#latest.abort());
  }

  /**
   * Shows this, and drops the work under way.
   * @param {...Child} content
   */
  show(...content) {
    this.#latest.abort();
    this.element.ariaBusy = null;
    fill(this.element, ...content);
  }

  /**
   * Shows what the work returns, unless later work overtakes it. The old content
   * stays until then.
   * @param {(signal: AbortSignal) => Promise<Child>} work
   * @param {(problem: Problem) => Child | void | Promise<Child>} [explain] Adds to an error's message.
   */
  async load(work, explain) {
    this.#latest.abort();
    const { signal } = (this.#latest = new AbortController());
    this.element.ariaBusy = "true";
    let content;
    try {
      content = await work(signal);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) reportError(error);
      const more = error instanceof Problem && (await explain?.(error));
      const retry = error instanceof Problem && error.transient && button("Try again", () => this.load(work, explain));
      content = [notice("problem", error instanceof Error ? error.message : String(error)), more || [], retry];
    }
    if (!signal.aborted) this.show(content);
  }
}
