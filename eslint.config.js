import js from "@eslint/js";
import typescript from "typescript-eslint";
import noCircles from "./scripts/no-circles.mjs";

const ENGINE = ["term", "match", "theory", "compile", "interpret", "host", "rewrite"];
const ANALYSES = ["property", "analysis"];
const SEMANTICS = [...ENGINE, ...ANALYSES, "solver", "builtin", "schedule", "time", "explore", "syntax", "system"];
const LIBRARY = [...SEMANTICS, "maude", "calculi", "library"];

/** The folders of src/ that each folder may import, besides `diagnostic` and `generated`. */
const LAYERS = {
  term: [],
  match: ["term"],
  theory: ["term", "match"],
  compile: ["term", "match", "theory"],
  interpret: ["term", "match", "theory", "compile"],
  host: ["solver"],
  explore: ["term"],
  rewrite: [...ENGINE, "explore"],
  schedule: [...ENGINE, "builtin", "time"],
  time: ["term", "builtin"],
  syntax: ["term"],
  solver: ["term", "syntax"],
  builtin: [...ENGINE, "solver"],
  property: ["term", "syntax"],
  analysis: ["term", "host", "explore", "syntax", "property"],
  system: SEMANTICS,
  inputs: SEMANTICS,
  maude: SEMANTICS,
  calculi: [...SEMANTICS, "maude", "inputs"],
  library: [...LIBRARY, "parallel"],
  parallel: LIBRARY,
  report: ["library"],
  lsp: LIBRARY,
  playground: ["library", "report", "lsp"],
  cli: ["library", "maude", "parallel", "report", "lsp"],
};
const USES_NODE = ["cli", "parallel"];

const layers = Object.entries(LAYERS).map(([folder, allowed]) => {
  const forbidden = Object.keys(LAYERS).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join("|")})/`, message: "See the layers in docs/architecture.md." },
  ];
  if (!USES_NODE.includes(folder)) patterns.push({ regex: "^node:", message: "This folder also runs in a browser." });
  return { files: [`src/${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

export default typescript.config(
  { ignores: ["dist", ".compiled", "src/generated"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    files: ["**/*.js", "**/*.mjs"],
    languageOptions: {
      globals: { console: "readonly", process: "readonly", URL: "readonly", performance: "readonly" },
    },
  },
  {
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["src/**/*.ts", "scripts/**/*.ts", "bench/**/*.ts", "editors/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  ...layers,
  {
    // Terms hold bags, whose elements are ordered and sorted as terms: that recursion is inherent.
    files: ["src/**/*.ts"],
    ignores: ["src/term/**"],
    plugins: { local: { rules: { "no-circles": noCircles } } },
    rules: {
      "local/no-circles": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector:
            "MemberExpression[computed=false][property.name=/^[abc]$/], ObjectPattern > Property[key.name=/^[abc]$/]",
          message: "Only src/term reads a node's fields. Use argument, argumentsOf or their like.",
        },
      ],
    },
  },
);
