import { expect, test } from "vitest";
import { catalogueOf } from "../../scripts/playground-catalogue.js";
import { createProgram } from "../../src/cli/program.js";
import { LANGUAGES } from "../../src/library/language.js";
import type { Draft } from "../../src/playground/draft.js";
import { fieldsOf, FORMS, inFieldWords, Settings } from "../../src/playground/fields.js";
import { root } from "../cli/harness.js";

const draft = (tool: Draft["tool"], settings: Draft["settings"], more?: Partial<Draft>): Draft => {
  return { name: "m.sscc", language: "sscc", text: "", tool, settings, ...more };
};

test.each(["run", "search", "check", "estimate", "exact"] as const)(
  "each field of %s is a flag of its command",
  (tool) => {
    const command = createProgram(() => {}).commands.find((each) => each.name() === tool)!;
    const flags = fieldsOf(draft(tool, {}, { language: "maude" })).map(({ key }) => `--${key.split(".").at(-1)}`);
    expect(["--query", ...command.options.map(({ long }) => long)]).toEqual(expect.arrayContaining(flags));
  },
);

test.each([
  [draft("run", { "run.until": "5", "search.depth": "2", init: "x" }), "run m.sscc --seed 9 --until 5"],
  [
    draft("estimate", { "estimate.query": "eval E[f()];", "estimate.step": "run" }),
    "estimate m.sscc --quatex eval E[f()]; --seed 9 --step run",
  ],
  [draft("estimate", { "estimate.query": "time", "estimate.step": "run" }), "estimate m.sscc time --seed 9"],
  [draft("exact", { "exact.query": "-time", param: "n=1" }), "exact --param n=1 -- m.sscc -time"],
  [draft("search", { "search.query": "final", "search.all": "on" }), "search m.sscc final --all"],
  [
    draft("estimate", { "estimate.query": "a\n\nb", param: "n = 1..3, p=1/2" }),
    "estimate m.sscc a b --seed 9 --param n = 1..3 --param p=1/2",
  ],
  [draft("check", {}, { name: "notes.txt", rules: "" }), "check notes.txt --language sscc --rules edited-sscc.maude"],
])("the command of a form: %#", (given, expected) =>
  expect(new Settings(given).words(9).join(" ")).toBe(`sscc ${expected}`),
);

test.each(["1,5", "ten", "0x10"])("%s is not taken for a number", (text) => {
  expect(() => new Settings(draft("run", { "run.until": text })).number("until")).toThrow(
    `Until time must be a number, not ${text}`,
  );
});

test("a field reads a number as its flag does", () => {
  const until = (text: string) => new Settings(draft("run", { "run.until": text })).number("until");
  expect(until("1_000")).toBe(1000);
  expect(() => until("0,5")).toThrow(expect.objectContaining({ hint: expect.stringContaining("0.5") }));
});

test("every language has examples, and every calculus its rules and keywords", () => {
  const { examples, rules, keywords } = catalogueOf(root);
  expect(new Set(examples.map(({ language }) => language))).toEqual(new Set(LANGUAGES));
  for (const calculus of LANGUAGES.filter((language) => language !== "maude")) {
    expect(rules[calculus], calculus).toMatch(/\bendm\b/);
    expect(keywords[calculus], calculus).toEqual(expect.arrayContaining(["proc", "observe", "implies"]));
  }
  expect([keywords.sscc!.includes("watch"), keywords.stcc!.includes("watch")]).toEqual([true, false]);
  expect(examples.find(({ name }) => name === "chains/die.maude")).toMatchObject({
    tool: "exact",
    settings: { init: "start", "exact.query": "S:State == face(6)" },
  });
});

test("an example opens with the model's own parameters, and with one command in each form", () => {
  const { examples } = catalogueOf(root);
  const settingsOf = (name: string) => examples.find((each) => each.name === name)!.settings;
  expect(examples.filter(({ settings }) => "param" in settings)).toEqual([]);
  expect(settingsOf("chains/tandem.sscc")["exact.query"]).toBe("longrun jobs");
  expect(settingsOf("service.sscc")["search.query"]).toBe("leader == 2");
  expect(settingsOf("diners.sscc")["check.query"]).toBeUndefined();
});

test("every field takes what its placeholder shows", () => {
  for (const tool of Object.keys(FORMS) as Draft["tool"][]) {
    for (const { key, kind, blank } of fieldsOf(draft(tool, {}, { language: "maude" }))) {
      if (blank === undefined || blank.startsWith("for example")) continue;
      const settings = new Settings(draft(tool, { [key]: blank }, { language: "maude" }));
      const figure = blank.endsWith("%") ? blank : Number(blank.replaceAll(",", ""));
      expect(kind === "number" ? settings.width(key) : settings.text(key), key).toBe(figure || undefined);
    }
  }
  const settings = new Settings(draft("estimate", { "estimate.alpha": "1%", "estimate.samples": "2,000" }));
  expect(settings.words(1).join(" ")).toBe("sscc estimate m.sscc --seed 1 --samples 2000 --alpha 0.01");
});

test.each([
  ["raise --max-steps, or set a horizon with --until", "raise “Max steps”, or set a horizon with “Until time”"],
  ["To sample it: sscc estimate m.sscc 'a b' --until 10", "To sample it, use Estimate with “Until time” 10"],
  ["decide it with sscc check. The state: n = a --seed", "decide it with Check. The state: n = a --seed"],
  ["Give --param A=… --param B=… --param C=….", "Give “Parameters” A=… B=… C=…."],
  ["raise --solver-limit", "raise --solver-limit of the sscc command"],
])("a message names fields: %s", (message, said) => expect(inFieldWords(message, draft("run", {}))).toBe(said));
