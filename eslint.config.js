import js from "@eslint/js";
import globals from "globals";

const markup = "Build elements with h(), so that users' text stays text.";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      // Prettier wraps code at this width, but not comments or long strings.
      "max-len": ["error", 140],
      "no-multi-assign": "error",
      "no-var": "error",
      "no-shadow": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        { property: "innerHTML", message: markup },
        { property: "outerHTML", message: markup },
        { property: "insertAdjacentHTML", message: markup },
      ],
    },
  },
];
