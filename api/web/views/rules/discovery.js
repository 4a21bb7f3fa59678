import { note } from "../../address.js";
import { analysis } from "../../api.js";
import { button, form, h } from "../../dom.js";
import { Outlet } from "../../outlet.js";
import { blank, count, field, hint, number, numeric, provenance, row, section, select, table } from "../../parts.js";
import { withProgress } from "../../progress.js";

/** @import { Discovery, GraphDetail } from "../../types.js" */

const kinds = { ged: "Equalities", gfd: "Equal values only", key: "Keys", ggd: "Required edges" };

/**
 * The form that starts a discovery, and the rules that it found.
 * @param {GraphDetail} graph
 * @param {(text: string) => void} adopt Takes the chosen rules.
 * @param {AbortSignal} closed
 */
export function discovery(graph, adopt, closed) {
  const outlet = new Outlet(closed, { "data-part": "discovered" });
  const kind = select(kinds, { name: "kind" });
  const numbers = {
    "Least confidence": h("input", { type: "number", name: "min_confidence", placeholder: "1", min: 0.01, max: 1, step: "any" }),
    "Fewest matches": h("input", { type: "number", name: "min_matches", placeholder: "10", min: 1 }),
    "Most edges": h("input", { type: "number", name: "max_edges", placeholder: "2", min: 0 }),
    "Most rules": h("input", { type: "number", name: "limit", placeholder: "30", min: 1 }),
  };
  const controls = [kind, ...Object.values(numbers)];
  let started = false;

  const start = () => {
    started = true;
    note(Object.fromEntries(controls.map(({ name, value }) => [name, value])));
    const given = Object.values(numbers).flatMap(({ name, value }) => (value ? [[name, Number(value)]] : []));
    const request = analysis(graph.name, "discover", { kind: kind.value, ...Object.fromEntries(given) });
    outlet.load(async (signal) => {
      /** @type {Discovery} */
      const reply = await withProgress(outlet, request, "reads", signal);
      return [found(reply, adopt), skipped(reply), provenance(request, reply)];
    });
  };
  outlet.show(
    blank("Which rules does this graph obey?", "With a confidence below 1, the exceptions to a rule are likely errors in the data."),
  );

  return {
    element: h(
      "div",
      { class: "stack" },
      form(
        { class: "row" },
        start,
        field("Kind", kind),
        Object.entries(numbers).map(([label, input]) => field(label, input)),
        h("button", { class: "primary" }, "Find rules"),
      ),
      outlet.element,
    ),
    /**
     * Runs the discovery that a shared address holds.
     * @param {URLSearchParams} params
     */
    update(params) {
      if (started || !controls.some(({ name }) => params.has(name))) return;
      for (const control of controls) control.value = params.get(control.name) ?? control.value;
      start();
    },
  };
}

/**
 * @param {Discovery} reply
 * @param {(text: string) => void} adopt
 */
function found({ rules, total, accidents }, adopt) {
  const leftOut = accidents > 0 && ` ${count(accidents, "rule")} that chance explains ${accidents === 1 ? "is" : "are"} left out.`;
  if (rules.length === 0) return blank("No rule was found", ["Try fewer matches, or a lower confidence.", leftOut]);

  const chosen = () => rules.filter((_, i) => boxes[i].checked);
  const onchange = () => {
    send.disabled = chosen().length === 0;
    all.checked = chosen().length === rules.length;
  };
  /** @param {boolean} checked */
  const chooseAll = (checked) => {
    for (const box of boxes) box.checked = checked;
    onchange();
  };
  const boxes = rules.map((rule) => h("input", { type: "checkbox", "aria-label": `Choose ${rule.name}`, onchange }));
  const all = h("input", { type: "checkbox", "aria-label": "Choose all", onchange: () => chooseAll(all.checked) });
  const send = button(
    "Send to the editor",
    () => {
      const text = chosen()
        .map((rule) => rule.text)
        .join("\n\n");
      chooseAll(false);
      adopt(text);
    },
    { disabled: true },
  );
  const rows = rules.map((rule, i) =>
    row([
      boxes[i],
      h("pre", { class: "bare", onclick: () => boxes[i].click() }, rule.text),
      numeric("td", number(rule.support)),
      // Rounded down, so that a rule with exceptions never shows 100%.
      numeric("td", `${Math.floor(1000 * rule.confidence) / 10}%`),
      numeric("td", number(rule.exceptions)),
    ]),
  );
  return [
    h(
      "div",
      { class: "row" },
      h(
        "div",
        { class: "spacer" },
        h("h2", {}, rules.length < total ? `The best ${rules.length} of ${count(total, "rule")}` : count(total, "rule")),
        hint("The best come first.", leftOut),
      ),
      send,
    ),
    table([all, "Rule", ...["Support", "Confidence", "Exceptions"].map((heading) => numeric("th", heading))], rows),
  ];
}

/** @param {Discovery} reply */
function skipped(reply) {
  const rows = reply.skipped.map(({ pattern, reason, setting }) => row([h("code", {}, pattern), reason, h("code", {}, setting)]));
  return (
    rows.length > 0 &&
    section(`${count(rows.length, "pattern")} past a limit`, { class: "minor" }, table(["Pattern", "Why", "Setting"], rows))
  );
}
