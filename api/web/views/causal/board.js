import { ask } from "../../address.js";
import { analyze } from "../../api.js";
import { button, fill, h } from "../../dom.js";
import { Drawing, partNote, sizeToDraw } from "../../drawing.js";
import { Outlet } from "../../outlet.js";
import { count, switcher } from "../../parts.js";
import { namesIn, roles } from "./question.js";

/** @import { Captions } from "../../captions.js" */
/** @import { Answer, GraphDetail, OpenPath, PartDrawing, Question, Role } from "../../types.js" */

/** The most nodes of a question that are drawn. */
const mostInFocus = 150;

const legend = {
  diagram: { connected: "connected to X", separated: "separated from X", path: "open path", blocked: "blocked by Z" },
  "d-collision": { connected: "connected to X", separated: "separated from X", path: "open path", arrow: "into an unconditioned collider" },
};

/** The drawing of a causal graph, coloured by the answer to a question. */
export class Board {
  #graph;
  #captions;
  #move;
  #picture;
  #legend = h("ul", { class: "legend" });
  #note = h("p", { class: "muted row", "data-part": "coverage" });
  #layers = switcher("What to draw", { diagram: "Diagram", "d-collision": "d-collision graph" }, (layer) =>
    ask({ show: layer === "diagram" ? "" : layer }),
  );
  #targets = switcher("The set that a click adds to", { x: "X", y: "Y", z: "Z" }, (role) => {
    this.#chosen = role;
    this.#targets.set(role);
  });

  /** @type {Role | undefined} The set that the user has chosen to add to. */
  #chosen;
  /** @type {Question} The latest question. It is ahead of #state while its answer is on the way. */
  #question = { x: [], y: [], z: [], edge_types: [] };
  /** @type {{question: Question, answer?: Answer, path?: Pick<OpenPath, "nodes" | "edges">}} */
  #state = { question: this.#question };
  /** @type {{drawing: Drawing, part: PartDrawing, types: string} | undefined} */
  #drawn;
  /** Whether the latest change was made in the drawing, which then must not move under the pointer. */
  #pressed = false;

  /**
   * @param {GraphDetail} graph
   * @param {Captions} captions
   * @param {(id: string, role?: Role) => void} move
   * @param {AbortSignal} closed
   */
  constructor(graph, captions, move, closed) {
    this.#captions = captions;
    this.#graph = graph;
    this.#move = move;
    this.#picture = new Outlet(closed, { class: "figure" });
    this.element = h(
      "section",
      { class: "board", "aria-label": "Drawing" },
      h(
        "div",
        { class: "row" },
        h("span", { class: "muted" }, "A click adds to"),
        this.#targets.element,
        h("span", { class: "spacer" }),
        this.#layers.element,
      ),
      this.#picture.element,
      this.#legend,
      this.#note,
    );
  }

  /**
   * @param {Question} question
   * @param {URLSearchParams} params
   */
  update(question, params) {
    // Each member of another class has a d-collision graph of its own.
    this.#layers.element.hidden = this.#graph.class !== "dag";
    const layer = params.get("show") === "d-collision" && !this.#layers.element.hidden ? "d-collision" : "diagram";
    this.#question = question;
    this.#targets.set(this.#target());
    this.element.dataset.layer = layer;
    this.#layers.set(layer);
    fill(
      this.#legend,
      Object.entries(legend[layer]).map(([key, text]) => h("li", { "data-key": key }, text)),
    );
  }

  /**
   * Restyles the drawing. It is laid out anew only for other edge types, or when it lacks
   * a node of the answer and the change did not come from a click in the drawing.
   * @param {Question} question
   * @param {Answer} [answer]
   * @param {string[]} [cycle] What stands in the way of an answer.
   */
  show(question, answer, cycle) {
    this.#state = { question, answer, path: cycle ? { nodes: cycle, edges: cycle.slice(1).map(() => "->") } : answer?.open_path };
    this.#paint();
    if (this.#drawn?.types !== String(question.edge_types) || (!this.#pressed && this.#missing().length > 0)) this.#draw();
    this.#pressed = false;
  }

  /** Until the user chooses a set, clicks fill X, then Y, then Z. */
  #target() {
    return this.#chosen ?? roles.find((role) => this.#question[role].length === 0) ?? "z";
  }

  /** Returns the nodes that matter, the most important first. */
  #focus() {
    const { question, answer, path } = this.#state;
    const openers = answer?.open_path?.colliders.map((collider) => collider.opened_by) ?? [];
    return [...new Set([...(path?.nodes ?? []), ...openers, ...namesIn(question)])].slice(0, mostInFocus);
  }

  #missing() {
    return this.#focus().filter((id) => !this.#drawn?.drawing.nodes.has(id));
  }

  #draw() {
    const { edge_types } = this.#state.question;
    this.#drawn = undefined;
    this.#picture.load(async (signal) => {
      /** @type {PartDrawing} */
      const part = await analyze(this.#graph.name, "drawing", { nodes: this.#focus(), size: sizeToDraw(this.#graph), edge_types }, signal);
      // A click on a drawn node then needs no request for its caption.
      this.#captions.learn(part.nodes);
      const drawing = new Drawing(part.svg, this.#graph.name);
      drawing.onPress((id, key) => this.#press(id, key));
      this.#drawn = { drawing, part, types: String(edge_types) };
      this.#paint();
      return drawing.element;
    });
  }

  /**
   * @param {string} id
   * @param {string} key
   */
  #press(id, key) {
    const held = roles.find((role) => this.#question[role].includes(id));
    const wanted = key === "Enter" ? (this.#chosen ?? held ?? this.#target()) : roles.find((role) => role === key.toLowerCase());
    if (!wanted) return;
    this.#pressed = true;
    this.#move(id, wanted === held ? undefined : wanted);
  }

  #paint() {
    if (!this.#drawn) return;
    const { drawing, part } = this.#drawn;
    const { question, answer, path } = this.#state;
    const separated = new Set(answer?.collision_graph.separated_nodes);
    const colliders = new Set(answer?.collision_graph.colliders);
    for (const id of drawing.nodes.keys()) {
      const role = roles.find((one) => question[one].includes(id));
      if (role) drawing.mark(id, { state: role, sign: role.toUpperCase(), meaning: `in ${role.toUpperCase()}` });
      else if (separated.has(id)) drawing.mark(id, { state: "separated", sign: "⊥", meaning: "separated from X" });
      else drawing.mark(id, answer ? { state: "connected", meaning: "connected to X" } : { state: "" });
    }
    for (const { from, to, mark, element } of drawing.edges) {
      const tails = this.#graph.class === "undirected" ? [from, to] : mark === "->" ? [from] : [];
      element.classList.toggle("path", !!path && isOnPath(path, from, to, mark));
      element.classList.toggle(
        "blocked",
        tails.some((id) => question.z.includes(id)),
      );
      element
        .querySelectorAll("polygon")
        .forEach((head, i) => head.classList.toggle("undirected", !!answer && !colliders.has([to, from][i])));
    }

    const missing = this.#missing().length;
    fill(
      this.#note,
      part.truncated && [
        partNote(part, this.#graph, "but answers cover them all"),
        missing > 0 && ` ${count(missing, "node")} of the answer ${missing === 1 ? "lies" : "lie"} outside.`,
        this.#focus().length > 0 && button("Redraw around the question", () => this.#draw(), { class: "quiet" }),
      ],
    );
  }
}

/**
 * @param {Pick<OpenPath, "nodes" | "edges">} path
 * @param {string} from
 * @param {string} to
 * @param {string} mark
 */
function isOnPath({ nodes, edges }, from, to, mark) {
  return edges.some((edge, i) => {
    const [along, against] = [nodes[i] === from && nodes[i + 1] === to, nodes[i] === to && nodes[i + 1] === from];
    if (mark === "->") return (edge === "->" && along) || (edge === "<-" && against);
    // Any other edge but <-> is the only one of its pair, and a path may show more of its marks than the drawing does.
    return (along || against) && (mark !== "<->" || edge === "<->");
  });
}
