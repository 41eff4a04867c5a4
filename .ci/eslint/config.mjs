import js from "@eslint/js";
import globals from "globals";

const plotlyInternals = {
  selector: "MemberExpression[property.name=/^_/], :matches(Literal[value=/js-plotly/], TemplateElement[value.raw=/js-plotly/])",
  message: "Only traces.js may know Plotly's internals.",
};

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { ignores: ["assets/scripts/screen/traces.js"], rules: { "no-restricted-syntax": ["error", plotlyInternals] } },
];
