/** @typedef {Node | string | number | false | null | undefined} Child */

/**
 * Builds an element. A string is always added as text, never as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {...Child} children
 */
export function h(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children.flatMap((child) => (child instanceof Node ? child : child || child === 0 ? String(child) : [])));
  return element;
}
