import js from "@eslint/js";
import globals from "globals";

// The scripts of release 0.1.0 stay as they are. Add none to this list.
const released = [
  ...["00-server", "activity", "controls", "edits", "exports", "fitting"],
  ...["map", "project", "scenarios", "table", "tuners", "upload"],
];
const GLOBAL_OBJECT = "/^(window|globalThis|self)$/";
const DASH_OWN = "/^dash(_clientside|AgGridFunctions|MantineFunctions)$/";
const message = "Add no global. Put it under dash_clientside.";

export default [
  { ignores: [".venv*/", ...released.map((name) => `assets/${name}.js`)] },
  js.configs.recommended,
  {
    files: ["assets/**/*.{js,mjs}"],
    languageOptions: {
      globals: { ...globals.browser, dash_clientside: "readonly", Plotly: "readonly" },
    },
    rules: {
      eqeqeq: "error",
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      "no-restricted-syntax": [
        "error",
        {
          selector:
            `AssignmentExpression[left.object.name=${GLOBAL_OBJECT}]` +
            `:not([left.property.name=${DASH_OWN}])`,
          message,
        },
        {
          selector:
            "CallExpression[callee.object.name='Object'][callee.property.name=/^(assign|define)/]" +
            `[arguments.0.name=${GLOBAL_OBJECT}]`,
          message,
        },
      ],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  // Dash loads .mjs as a module, and .js as a plain script, whose top level is global.
  { files: ["assets/**/*.js"], languageOptions: { sourceType: "script" } },
];
