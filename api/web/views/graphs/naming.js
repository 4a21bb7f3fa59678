import { fill, h } from "../../dom.js";
import { field } from "../../parts.js";

/** @import { Library } from "../../types.js" */

/**
 * A field for a new graph's name, and a submit button that says when it would replace a graph.
 * @param {string} suggested
 * @param {string} verb
 * @param {Library} library
 */
export function naming(suggested, verb, library) {
  const submit = h("button", {});
  const relabel = () => {
    const taken = library.has(input.value);
    fill(submit, taken ? `Replace ${input.value}` : verb);
    submit.className = taken ? "danger" : "primary";
  };
  const input = h("input", {
    name: "name",
    value: suggested,
    required: true,
    pattern: "[A-Za-z0-9][A-Za-z0-9_.\\-]{0,63}",
    title: "Up to 64 letters, digits, _ . and -",
    spellcheck: "false",
    oninput: relabel,
  });
  relabel();
  return { input, field: field("Name", input), submit };
}
