import { form, h } from "./dom.js";

const key = "collider-token";

/** @type {Promise<void> | undefined} */
let asking;

/** Returns the token that the user gave in this tab, if any. */
export function token() {
  return sessionStorage.getItem(key);
}

/** Resolves once the user has entered a token. Requests that need one share the dialog. */
export function askForToken() {
  asking ??= new Promise((resolve) => {
    const input = h("input", { type: "password", name: "token", required: true, autocomplete: "off", pattern: "[ -~]+" });
    const submit = () => {
      sessionStorage.setItem(key, input.value.trim());
      asking = undefined;
      dialog.remove();
      resolve();
    };
    const dialog = h(
      "dialog",
      // Nothing works without the token, so Escape does not dismiss the question.
      { "aria-label": "Token", onclose: () => dialog.isConnected && dialog.showModal() },
      form(
        { class: "stack" },
        submit,
        h("h2", {}, "This server needs a token"),
        h("p", { class: "muted" }, "It is the value of COLLIDER_TOKEN on the server. This tab keeps it until you close it."),
        h("label", { class: "field" }, "Token", input),
        token() !== null && h("p", { class: "notice problem", role: "alert" }, "The server refused that token."),
        h("button", { class: "primary" }, "Continue"),
      ),
    );
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
