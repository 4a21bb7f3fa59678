import { button, download, fill, h, svg } from "./dom.js";
import { count } from "./parts.js";
import { Viewport } from "./viewport.js";

/** @import { Graph, PartDrawing } from "./types.js" */

const badgeRadius = 8;

/** @type {Record<string, [number, number] | undefined>} */
const arrowKeys = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** The styles that are copied into a downloaded drawing, which cannot use the page's style sheets. */
const inlinedStyles = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "opacity",
  "font-size",
  "font-weight",
  "font-style",
  "font-family",
  "text-anchor",
];

/** A graph as the server laid it out. Its nodes and edges are restyled in place. */
export class Drawing {
  /** @type {Map<string, SVGGElement>} */
  nodes = new Map();
  #root;

  /**
   * @param {string} source An SVG document from the API.
   * @param {string} name Names the picture and its file.
   */
  constructor(source, name) {
    const parsed = new DOMParser().parseFromString(source, "image/svg+xml");
    this.#root = /** @type {SVGSVGElement} */ (document.importNode(/** @type {Element} */ (parsed.documentElement), true));
    this.#root.querySelector(".background")?.remove();
    this.#root.setAttribute("role", "group");
    this.#root.ariaLabel = `Drawing of ${name}`;
    for (const node of this.#groups("node")) this.nodes.set(node.dataset.id ?? "", node);
    this.edges = this.#groups("edge").map((element) => {
      addShafts(element);
      const { from = "", to = "", type = "", mark = "" } = element.dataset;
      return { from, to, type, mark, element };
    });
    const viewport = new Viewport(this.#root);
    this.element = h(
      "div",
      { class: "canvas" },
      this.#root,
      h(
        "div",
        { class: "tools" },
        button("−", () => viewport.zoom(1 / 1.4), { "aria-label": "Zoom out" }),
        button("+", () => viewport.zoom(1.4), { "aria-label": "Zoom in" }),
        button("Fit", () => viewport.fit()),
        button("Download SVG", () => download(`${name}.svg`, this.#file(viewport.whole))),
      ),
    );
  }

  /** @param {string} kind */
  #groups(kind) {
    return [.../** @type {NodeListOf<SVGGElement>} */ (this.#root.querySelectorAll(`g.${kind}`))];
  }

  /**
   * Gives a node a state for the style sheet, with a sign and words that say the same.
   * @param {string} id
   * @param {{state: string, sign?: string, meaning?: string}} look
   */
  mark(id, { state, sign, meaning }) {
    const node = this.nodes.get(id);
    if (!node) return;
    node.dataset.state = state;
    node.ariaLabel = [node.querySelector("title")?.textContent, meaning].filter(Boolean).join(": ");
    node.querySelector(".sign")?.remove();
    if (!sign) return;
    // Most arrows come from above, so the sign sits below.
    const { left: x, bottom: y } = boxOf(node);
    const width = 2 * badgeRadius + 6 * ([...sign].length - 1);
    const box = svg("rect", { x: x - badgeRadius, y: y - badgeRadius, width, height: 2 * badgeRadius, rx: badgeRadius });
    node.append(svg("g", { class: "sign", "aria-hidden": "true" }, box, svg("text", { x: x - badgeRadius + width / 2, y: y + 3.5 }, sign)));
  }

  /**
   * Makes the nodes buttons. They share one tab stop, and the arrow keys move among them.
   * @param {(id: string, key: string) => void} press Gets "Enter" for a click.
   */
  onPress(press) {
    /** @param {SVGGElement} [stop] */
    const setTabStop = (stop) => this.nodes.forEach((node) => (node.tabIndex = node === stop ? 0 : -1));
    for (const [id, node] of this.nodes) {
      node.role = "button";
      node.addEventListener("click", () => press(id, "Enter"));
      node.addEventListener("keydown", (event) => {
        if (event.ctrlKey || event.metaKey || event.altKey || event.key === "Tab") return;
        const direction = arrowKeys[event.key];
        if (direction || event.key === " ") event.preventDefault();
        if (!direction) return press(id, event.key === " " ? "Enter" : event.key);
        const next = nearestInDirection(node, [...this.nodes.values()], direction);
        setTabStop(next);
        next.focus();
      });
    }
    setTabStop([...this.nodes.values()][0]);
  }

  /**
   * Returns the drawing as it looks now, as a file that stands alone.
   * @param {DOMRect} whole
   */
  #file({ x, y, width, height }) {
    const copy = svg("svg", { width, height, viewBox: `${x} ${y} ${width} ${height}` });
    fill(
      copy,
      [...this.#root.children].map((child) => child.cloneNode(true)),
    );
    const copies = copy.querySelectorAll("*");
    this.#root.querySelectorAll("*").forEach((original, i) => {
      const style = getComputedStyle(original);
      if (style.display === "none") copies[i].remove();
      for (const name of inlinedStyles) copies[i].setAttribute(name, style.getPropertyValue(name));
    });
    copy.prepend(svg("rect", { x, y, width, height, fill: getComputedStyle(this.element).backgroundColor }));
    return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
  }
}

/**
 * Returns the number of nodes to ask for: all of a graph that stays legible, and few of a larger one.
 * @param {Graph} graph
 */
export function sizeToDraw({ nodes }) {
  return nodes <= 80 ? 80 : 20;
}

/**
 * Says how much of a graph a drawing shows.
 * @param {PartDrawing} drawn
 * @param {Graph} graph
 * @param {string} which
 */
export function partNote(drawn, graph, which) {
  return `${drawn.nodes.length} of ${count(graph.nodes, "node")} are drawn, ${which}.`;
}

/**
 * Returns a node's box, which need not be on the page yet.
 * @param {SVGGElement} node
 */
function boxOf(node) {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(node.querySelector("rect")?.getAttribute(name)));
  return { left: x, middle: x + width / 2, bottom: y + height };
}

/**
 * Puts a line under each arrowhead, so that the edge still reaches its node when the head is hidden.
 * @param {SVGGElement} edge
 */
function addShafts(edge) {
  for (const head of edge.querySelectorAll("polygon")) {
    const [left, tip, right] = head.points;
    head.before(svg("line", { x1: (left.x + right.x) / 2, y1: (left.y + right.y) / 2, x2: tip.x, y2: tip.y }));
  }
}

/**
 * Returns the closest node in a direction, or the node itself at the edge of the drawing.
 * @param {SVGGElement} from
 * @param {SVGGElement[]} nodes
 * @param {[number, number]} direction
 */
function nearestInDirection(from, nodes, [dx, dy]) {
  const start = boxOf(from);
  let [best, leastCost] = [from, Infinity];
  for (const node of nodes) {
    const [x, y] = [boxOf(node).middle - start.middle, boxOf(node).bottom - start.bottom];
    const [ahead, aside] = [x * dx + y * dy, Math.abs(x * dy + y * dx)];
    // A node in line wins over one that is closer but off to the side.
    const cost = dx ? ahead + 20 * aside : 3 * ahead + aside;
    if (ahead > 1 && cost < leastCost) [best, leastCost] = [node, cost];
  }
  return best;
}
