// The address holds the question: #causal?graph=commute&x=rain&z=season. It is in
// the fragment, so it reaches no server and no log.

/** @typedef {Record<string, string | string[]>} Fields An empty value stands for none. */

/** Returns the view and the question in the address bar. */
export function current() {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { view, params: new URLSearchParams(query.join("?")) };
}

/**
 * @param {string} view
 * @param {Fields} fields
 * @param {URLSearchParams} params The question that the fields amend.
 */
export function link(view, fields, params = new URLSearchParams()) {
  for (const [name, value] of Object.entries(fields)) {
    params.delete(name);
    for (const item of [value].flat().filter(Boolean)) params.append(name, item);
  }
  return `#${view}${params.size > 0 ? "?" : ""}${params}`;
}

/** @param {Fields} fields */
function amended(fields) {
  const { view, params } = current();
  return link(view, fields, params);
}

/**
 * Shows an address, as a new entry in the history unless it is the current one.
 * @param {string} address
 */
export function visit(address) {
  if (address !== location.hash) history.pushState(null, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}

/**
 * Asks the current question with some fields changed.
 * @param {Fields} fields
 */
export function ask(fields) {
  visit(amended(fields));
}

/**
 * Records fields in the address without asking anew.
 * @param {Fields} fields
 */
export function note(fields) {
  history.replaceState(null, "", amended(fields));
}
