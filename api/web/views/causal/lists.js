// What the causal view offers beside its answer. Each asks the server only
// while it is unfolded, and only when its own question has changed.

import { ask } from "../../address.js";
import { analysis, analyze } from "../../api.js";
import { button, h } from "../../dom.js";
import { Outlet } from "../../outlet.js";
import { copyable, hint, notice, outsideLink, provenance, section, sentence, switcher, warnings } from "../../parts.js";
import { withProgress } from "../../progress.js";

/** @import { Captions } from "../../captions.js" */
/** @import { Child } from "../../dom.js" */
/** @import { AdjustmentCheck, AdjustmentSets, Copy, GraphDetail, Independencies, Part, Question } from "../../types.js" */

const firstPage = 20;

/** The most nodes of a graph whose independencies are listed before the user unfolds them. */
const smallGraph = 80;

/** A folding section that shows the answer to a request. */
class Listing {
  /** @type {object | undefined} */
  #request;
  #answered = "";
  #limit = firstPage;
  #outlet;
  #render;

  /**
   * @param {string} title
   * @param {{open?: boolean, class?: string, controls?: Child, idle?: string}} options
   * @param {(request: never, limit: number, signal: AbortSignal) => Promise<Child>} render
   * @param {AbortSignal} closed
   */
  constructor(title, { controls, idle, ...attributes }, render, closed) {
    this.idle = idle;
    this.#render = render;
    this.#outlet = new Outlet(closed, { class: "stack tight" });
    this.element = section(title, { ...attributes, ontoggle: () => this.#refresh() }, controls, this.#outlet.element);
  }

  /** @param {object} [request] None while there is nothing to ask. */
  ask(request) {
    if (JSON.stringify(request) !== JSON.stringify(this.#request)) this.#limit = firstPage;
    this.#request = request;
    this.#refresh();
  }

  moreButton() {
    const more = () => {
      this.#limit *= 4;
      this.#refresh();
    };
    return button("Show more", more, { class: "quiet" });
  }

  #refresh() {
    const request = /** @type {never} */ (this.#request);
    const key = JSON.stringify([request, this.#limit]);
    if (!this.element.open || key === this.#answered) return;
    this.#answered = key;
    if (request) this.#outlet.load((signal) => this.#render(request, this.#limit, signal));
    else this.#outlet.show(hint(this.idle));
  }
}

/** Buttons that each apply some sets, and are pressed while the question has those sets. */
class Choices {
  /** @type {Map<HTMLButtonElement, Partial<Question>>} */
  #buttons = new Map();
  /** @type {Question | undefined} */
  #question;

  /** @param {[Child, Partial<Question>][]} choices */
  list(choices) {
    this.#buttons = new Map(choices.map(([label, sets]) => [button(label, () => ask(sets)), sets]));
    this.update(this.#question);
    return h("div", { class: "list choices" }, [...this.#buttons.keys()]);
  }

  /** @param {Question} [question] */
  update(question) {
    this.#question = question;
    const key = (/** @type {string[]} */ ids = []) => JSON.stringify(ids.toSorted());
    for (const [one, sets] of this.#buttons) {
      one.ariaPressed = String(
        Object.entries(sets).every(([role, ids]) => key(ids) === key(question?.[/** @type {keyof Question} */ (role)])),
      );
    }
  }
}

/**
 * The minimal adjustment sets for the effect of X on Y, and the verdict on Z as one.
 * @param {GraphDetail} graph
 * @param {Captions} captions
 * @param {AbortSignal} closed
 * @returns {Part}
 */
export function adjustments(graph, captions, closed) {
  const choices = new Choices();
  const effects = switcher("Effect", { total: "Total effect", direct: "Direct effect" }, (effect) =>
    ask({ effect: effect === "total" ? "" : effect }),
  );
  const check = new Listing(
    "Is Z an adjustment set?",
    { class: "minor" },
    async (/** @type {object} */ request, _, signal) => {
      /** @type {AdjustmentCheck} */
      const { valid, reason = "", effect } = await analyze(graph.name, "adjustment-sets/check", request, signal);
      return valid
        ? notice("success", `Yes: adjusting for Z gives the ${effect} effect`)
        : notice("warning", `No: ${await captions.inText(reason)}`);
    },
    closed,
  );
  /** @type {Listing} */
  const sets = new Listing(
    "Adjustment sets",
    { open: true, controls: effects.element, idle: "Put a cause in X and its effect in Y to see what to adjust for." },
    async (/** @type {object} */ request, limit, signal) => {
      /** @type {AdjustmentSets} */
      const reply = await analyze(graph.name, "adjustment-sets", { ...request, limit }, signal);
      await captions.learn(reply.sets.flat());
      const other = reply.identification;
      const otherReason = other && (await captions.inText(other.reason));
      return [
        reply.exists
          ? choices.list(reply.sets.map((z) => [z.length > 0 ? captions.list(z) : "Adjust for nothing", { z }]))
          : hint(sentence(`None exists: ${await captions.inText(reply.reason ?? "")}`)),
        other &&
          hint(sentence(`${other.identifiable ? "It is identified another way" : "Nor is it identified another way"}: ${otherReason}`)),
        other?.formula && h("p", {}, h("code", {}, other.formula)),
        reply.truncated && sets.moreButton(),
        warnings(reply),
        check.element,
      ];
    },
    closed,
  );
  sets.element.hidden = graph.class === "undirected";
  return {
    element: sets.element,
    update(question, params) {
      const { x, y, z, edge_types } = question;
      const effect = (graph.class === "dag" && params.get("effect")) || "total";
      const study = x.length > 0 && y.length > 0 && !sets.element.hidden ? { exposure: x, outcome: y, effect, edge_types } : undefined;
      effects.set(effect);
      effects.element.hidden = !study || graph.class !== "dag";
      choices.update(question);
      sets.ask(study);
      check.ask(study && { ...study, z });
    },
  };
}

/**
 * @param {GraphDetail} graph
 * @param {Captions} captions
 * @param {AbortSignal} closed
 * @returns {Part}
 */
export function independencies(graph, captions, closed) {
  const choices = new Choices();
  /** @type {Listing} */
  const listing = new Listing(
    "Implied independencies",
    { open: graph.acyclic && graph.nodes <= smallGraph },
    async (/** @type {object} */ request, limit, signal) => {
      /** @type {Independencies} */
      const reply = await analyze(graph.name, "independencies", { ...request, limit }, signal);
      await captions.learn(reply.independencies.flatMap(({ x, y, z }) => [...x, ...y, ...z]));
      const sign = (/** @type {Child} */ text) => h("span", { class: "muted" }, text);
      return [
        reply.independencies.length === 0 && hint("The graph implies none."),
        choices.list(
          reply.independencies.map(({ x, y, z }) => [
            [captions.list(x), sign(" ⊥ "), captions.list(y), z.length > 0 && sign([" | ", captions.list(z)])],
            { x, y, z },
          ]),
        ),
        reply.truncated && listing.moreButton(),
        warnings(reply),
      ];
    },
    closed,
  );
  return {
    element: listing.element,
    update(question) {
      choices.update(question);
      listing.ask({ edge_types: question.edge_types });
    },
  };
}

/**
 * Offers to open the question in Neo4j Browser. That writes a copy of the graph, so it is done only on a click.
 * @param {GraphDetail} graph
 * @param {AbortSignal} closed
 * @returns {Part}
 */
export function browserCopy(graph, closed) {
  const outlet = new Outlet(closed, { class: "stack tight" });
  let offered = "";
  /** @param {Question} question */
  const write = (question) =>
    outlet.load(async (signal) => {
      const request = analysis(graph.name, "dsep", { ...question, materialize: true });
      /** @type {Copy} */
      const copy = await withProgress(outlet, request, "writes", signal);
      return [
        h("p", {}, outsideLink(copy.browser_url, "Open the copy in Neo4j Browser")),
        copyable(copy.browser_query),
        provenance(request, copy),
      ];
    });
  return {
    element: section(
      "Neo4j Browser",
      {},
      hint("Cypher writes the d-collision graph and its marks on a copy, which expires by itself."),
      outlet.element,
    ),
    update(question) {
      if (offered !== JSON.stringify(question))
        outlet.show(button("Write the copy", () => write(question), { disabled: question.x.length === 0 }));
      offered = JSON.stringify(question);
    },
  };
}
