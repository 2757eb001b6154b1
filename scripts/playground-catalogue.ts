// Collects the examples, the rules and the keywords that the playground's page carries.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { languageOf, LANGUAGES } from "../src/library/language.js";
import type { Catalogue } from "../src/playground/catalogue.js";
import { type Draft, pathFrom, type Tool, TOOLS } from "../src/playground/draft.js";
import { fieldsOf } from "../src/playground/fields.js";

/** A first visit shows this one. */
const FIRST = "containers.sscc";

/** Commands to try, for the examples whose comments give none. */
const SUGGESTIONS: readonly (readonly [RegExp, ...string[]])[] = [
  [
    /^containers\.sscc/,
    "run FILE",
    "search FILE bounded",
    "check FILE 'eventually bounded'",
    "estimate FILE time",
    "exact FILE time",
  ],
  [/^knowledge\.sscc/, "search FILE 'some s: knows(s, Y > 9)'", "check FILE 'eventually knows(/, DONE)'"],
  [/^tasks\.sscc/, "run FILE", "search FILE hired", "estimate FILE time hired", "exact FILE hired"],
  [
    /^robot\//,
    "run FILE",
    "search FILE 'some s: knows(s, Warning)'",
    "estimate FILE time --samples 200",
    "exact FILE time",
  ],
];

/** What a command would put into its tool's form. */
function settingsOf(command: string, draft: Draft): [Tool, Record<string, string>] | undefined {
  const words = [...command.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map(([, a, b, c]) => a ?? b ?? c);
  const tool = TOOLS.find((each) => each === words[0]);
  if (tool === undefined) return undefined;
  const fields = fieldsOf({ ...draft, tool });
  const settings: Record<string, string> = {};
  for (let index = 2; index < words.length && words[index] !== "#"; index++) {
    const flag = words[index].startsWith("--") ? words[index].slice(2) : undefined;
    const field = fields.find(({ key }) => key.split(".").at(-1) === (flag ?? "query"));
    if (field === undefined) return undefined;
    const value = flag === undefined ? words[index] : field.kind === "switch" ? "on" : words[++index];
    if (field.kind === "query" && field.key in settings) continue;
    settings[field.key] = field.key in settings ? settings[field.key] + (flag ? " " : "\n") + value : value;
  }
  // The model's own value stands for a sweep.
  if (settings.param?.includes("..")) delete settings.param;
  return [tool, settings];
}

function exampleOf(name: string, text: string): Draft {
  const language = languageOf(name)!;
  const blank: Draft = { name, language, text, tool: "run", settings: {} };
  const written = [...text.matchAll(/^(?:\/\/|---|\*\*\*)\s+sscc (.*)$/gm)].map(([, command]) => command);
  const suggested = SUGGESTIONS.flatMap(([pattern, ...commands]) => (pattern.test(name) ? commands : []));
  if (text.includes("give --until")) suggested.push("run FILE --until 50", "estimate FILE steps --until 50");
  // All tools share the parameters, so one command's would change what the others ask. Each tool takes its first.
  const forms = [...written, ...suggested]
    .map((each) => settingsOf(each, blank))
    .filter((each) => each !== undefined)
    .filter(([, { param }]) => param === undefined)
    .filter(([tool], place, all) => all.findIndex(([other]) => other === tool) === place);
  const hasCommands = language === "maude" && /^(red|reduce|[ef]?rew|[ef]?rewrite|search) /m.test(text);
  return {
    ...blank,
    tool: forms[0]?.[0] ?? (hasCommands ? "commands" : "run"),
    settings: Object.assign(
      { "search.query": "final", "estimate.query": "time", "exact.query": "steps" },
      ...forms.toReversed().map(([, settings]) => settings),
    ) as Draft["settings"],
  };
}

/** The files that an example names in an `import` or a `data`, and those that they name, by the paths from its folder. */
function filesOf(folder: string, text: string): Map<string, string> {
  const files = new Map([["", text]]);
  for (const [from, content] of files) {
    for (const [, path] of content.matchAll(/^[ \t]*(?:import|data)\b[^"]*"([^"]+)"/gm)) {
      const name = pathFrom(from, path);
      const isFile = statSync(join(folder, name), { throwIfNoEntry: false })?.isFile();
      if (isFile && !files.has(name)) files.set(name, readFileSync(join(folder, name), "utf8"));
    }
  }
  files.delete("");
  return files;
}

function examplesOf(folder: string, names: readonly string[]): Draft[] {
  const all = names.map((name) => {
    const example = exampleOf(name, readFileSync(join(folder, name), "utf8"));
    const files = filesOf(join(folder, name, ".."), example.text);
    return files.size === 0 ? example : { ...example, files: Object.fromEntries(files) };
  });
  const parts = all.flatMap(({ name, files = {} }) => Object.keys(files).map((path) => pathFrom(name, path)));
  return all.filter(({ name, text }) => !parts.includes(name) || /^\s*run\b/m.test(text));
}

export function catalogueOf(root: string): Catalogue {
  const read = (...path: string[]): string => readFileSync(join(root, ...path), "utf8");
  const under = (folder: string): string[] =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((name) => name.replaceAll("\\", "/"));
  const rank = (name: string): string => `${name === FIRST ? 0 : name.split("/").length}${name}`;
  const names = under("examples").filter((name) => languageOf(name) !== undefined);
  const grammars = under("src")
    .filter((name) => name.endsWith(".ohm"))
    .map((name) => ({ name, text: read("src", name) }));
  const wordsOf = (grammar: { text: string } | undefined): string[] => {
    if (grammar === undefined) return [];
    const parent = /^\w+\s*<:\s*(\w+)/m.exec(grammar.text)?.[1];
    const own = [...grammar.text.matchAll(/"([a-z]{2,})"/g)].map(([, word]) => word);
    return [
      ...own,
      ...wordsOf(grammars.find(({ text }) => parent && new RegExp(`^${parent}\\s*(<:|\\{)`, "m").test(text))),
    ];
  };
  const calculi = LANGUAGES.filter((language) => existsSync(join(root, "rules", `${language}.maude`)));
  return {
    examples: examplesOf(
      join(root, "examples"),
      names.sort((a, b) => (rank(a) < rank(b) ? -1 : 1)),
    ),
    rules: Object.fromEntries(calculi.map((language) => [language, read("rules", `${language}.maude`)])),
    keywords: Object.fromEntries(
      calculi.map((language) => [
        language,
        [...new Set(wordsOf(grammars.find(({ name }) => name.endsWith(`/${language}.ohm`))))],
      ]),
    ),
  };
}
