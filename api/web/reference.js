import { call } from "./api.js";
import { Outlet } from "./outlet.js";
import { token } from "./token.js";

/** @type {(settings: object) => {preauthorizeApiKey: (scheme: string, value: string) => void}} */
const swagger = Reflect.get(window, "SwaggerUIBundle");

const outlet = new Outlet(new AbortController().signal, { role: "main" });
document.body.append(outlet.element);

outlet.load(async (signal) => {
  // Swagger UI takes seconds to open a route of a 3.1 document, and ignores its parameters' examples.
  const spec = await call({ path: "openapi-3.0.json" }, signal);
  const domNode = document.createElement("div");
  const reference = swagger({
    spec: { ...spec, servers: [{ url: new URL(".", location.href).href.replace(/\/$/, "") }] },
    domNode,
    deepLinking: true,
    defaultModelsExpandDepth: 0,
    // The default sends the document to a validator on the internet.
    validatorUrl: null,
    onComplete() {
      const given = token();
      if (given) Object.keys(spec.components.securitySchemes ?? {}).forEach((scheme) => reference.preauthorizeApiKey(scheme, given));
    },
  });
  return domNode;
});
