const margin = 16;
const dragThreshold = 4;
/** A small graph is enlarged this much at most. */
const largestFit = 1.5;

/** Pans a drawing by dragging, and zooms it by pinching or with Ctrl and the wheel. */
export class Viewport {
  #root;
  #box;

  /** @param {SVGSVGElement} root */
  constructor(root) {
    const { x, y, width, height } = root.viewBox.baseVal;
    this.whole = new DOMRect(x - margin, y - margin, width + 2 * margin, height + 2 * margin);
    this.#root = root;
    this.#box = this.whole;
    root.removeAttribute("width");
    root.removeAttribute("height");
    root.addEventListener("pointerdown", (event) => this.#drag(event));
    root.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => this.fit()).observe(root);
    this.fit();
  }

  /** Shows the whole drawing. */
  fit() {
    const { x, y, width, height } = this.whole;
    const wide = Math.max(width, this.#root.clientWidth / largestFit);
    const high = Math.max(height, this.#root.clientHeight / largestFit);
    this.#show(new DOMRect(x - (wide - width) / 2, y - (high - height) / 2, wide, high));
    this.#root.classList.remove("zoomed");
  }

  /**
   * @param {number} factor
   * @param {{x: number, y: number}} [fixed] The point that stays in place; by default the centre.
   */
  zoom(factor, fixed) {
    const { x, y, width, height } = this.#box;
    const at = fixed ?? { x: x + width / 2, y: y + height / 2 };
    this.#show(new DOMRect(at.x - (at.x - x) / factor, at.y - (at.y - y) / factor, width / factor, height / factor));
    this.#root.classList.add("zoomed");
  }

  /** @param {DOMRect} box */
  #show(box) {
    this.#box = box;
    this.#root.setAttribute("viewBox", `${box.x} ${box.y} ${box.width} ${box.height}`);
  }

  /** @param {MouseEvent} event */
  #pointOf(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.#root.getScreenCTM()?.inverse());
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoom(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100), this.#pointOf(event));
  }

  /** @param {PointerEvent} down */
  #drag(down) {
    if (down.button !== 0) return;
    const held = this.#pointOf(down);
    const released = new AbortController();
    /** @param {PointerEvent} event */
    const move = (event) => {
      const moved = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      if (moved < dragThreshold && !this.#root.hasPointerCapture(event.pointerId)) return;
      // With the pointer captured, the release is no click on a node.
      this.#root.setPointerCapture(event.pointerId);
      const now = this.#pointOf(event);
      const { x, y, width, height } = this.#box;
      this.#show(new DOMRect(x + held.x - now.x, y + held.y - now.y, width, height));
    };
    addEventListener("pointermove", move, { signal: released.signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => released.abort(), { signal: released.signal });
  }
}
