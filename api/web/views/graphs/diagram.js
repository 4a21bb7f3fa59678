import { link, note } from "../../address.js";
import { call, graphPath, preview } from "../../api.js";
import { afterPause, fill, form, h } from "../../dom.js";
import { Drawing } from "../../drawing.js";
import { Editor } from "../../editor.js";
import { Outlet } from "../../outlet.js";
import { count, hint, warnings } from "../../parts.js";
import { naming } from "./naming.js";

/** @import { Library, StoredGraph } from "../../types.js" */

/**
 * An editor for a diagram as text, which is drawn as it is typed.
 * @param {string} text
 * @param {string} name The graph that the text came from, if any.
 * @param {Library} library
 * @param {AbortSignal} closed
 */
export function diagramEditor(text, name, library, closed) {
  const picture = h("div", { class: "figure" });
  const status = new Outlet(closed);
  const saving = new Outlet(closed);

  const draw = () =>
    status.load(
      async (signal) => {
        if (!editor.text.trim()) {
          fill(picture);
          return hint("Type an edge, such as a -> b.");
        }
        const drawn = await preview(editor.text, signal);
        fill(picture, new Drawing(drawn.svg, "diagram").element);
        picture.inert = false;
        const itsClass = drawn.class === "dag" ? "" : `, class ${drawn.class}`;
        return [hint(`Read as ${drawn.format}: ${count(drawn.nodes, "node")}, ${count(drawn.edges, "edge")}${itsClass}.`), warnings(drawn)];
      },
      (problem) => {
        editor.mark(problem);
        picture.inert = true;
      },
    );
  const save = () =>
    saving.load(async () => {
      /** @type {StoredGraph} */
      const stored = await call({ method: "PUT", path: graphPath(names.input.value), body: editor.text });
      library.changed(link(stored.acyclic ? "causal" : "graphs", { graph: stored.name }), stored);
      return [];
    });

  const editor = new Editor({
    label: "Diagram",
    onchange: afterPause(() => {
      if (!editor.element.isConnected) return;
      note({ diagram: editor.text });
      draw();
    }),
    onsubmit: () => saveForm.requestSubmit(),
  });
  const names = naming(name || "diagram", "Save", library);
  const saveForm = form({ class: "row" }, save, names.field, names.submit);
  editor.text = text;
  draw();

  const code = (/** @type {string} */ sample) => h("code", {}, sample);
  return [
    h("h1", {}, name ? `Edit ${name}` : "Type a diagram"),
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        editor.element,
        status.element,
        saveForm,
        saving.element,
        hint(
          code("a -> b"),
          " is a cause, and ",
          code("a <-> b"),
          " a hidden common cause. Roles go in brackets: ",
          code("a [exposure]"),
          ", ",
          code("[outcome]"),
          ", ",
          code("[latent]"),
          ". Any other format that imports works here too.",
        ),
      ),
      picture,
    ),
  ];
}
