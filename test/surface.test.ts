// What users' scripts depend on. A change here that is not an addition breaks them.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EXIT } from "../src/cli/failure.js";
import { createProgram } from "../src/cli/program.js";
import * as library from "../src/index.js";
import { root, scratch, sscc } from "./cli/harness.js";

const words = (text: string): string[] => text.trim().split(/\s+/).sort();

test("exit codes", () => expect(EXIT).toEqual({ done: 0, no: 1, badInput: 2, inconclusive: 3 }));

test("exports", () => {
  expect(Object.keys(library).sort()).toEqual(words("Inconclusive InputError load loadMaude  version"));
  const entry = readFileSync(join(root, "src/index.ts"), "utf8");
  const names = [...entry.matchAll(/\{([^}]*)\}/g)].flatMap(([, list]) => words(list.replace(/\btype\b|,/g, " ")));
  expect(names.filter((name) => !(name in library)).sort()).toEqual(
    words(`Alternative Blocked CheckOptions CheckProgress CheckResult Conjunct Counterexample EstimateOptions EstimateProgress
      EstimateResult ExactOptions ExactProgress ExactResult ExactResults ExactSweep Histogram Interval LanguageName LoadOptions Model
      Maude MaudeMatch MaudeMatchOptions MaudeModule MaudeOperator MaudeOptions MaudeRewriteOptions MaudeSearchOptions
      MaudeSolution MaudeStep MaudeStrategyOptions MaudeSubstitution MaudeTerm MaudeValue
      Quatex QueryEstimate Reading Reason RunOptions RunProgress RunResult SearchOptions SearchProgress SearchResult Solution
      Source Span StateDescription Step Sweep SweepPoint Text Value Verdict Warning
      CheckSweep CheckSweepOptions SearchSweep SearchSweepOptions LongRun RunValues InitialOptions InitialState ReplayOptions ReplayResult State Successor TestOptions TestResult TestVerdict`),
  );
});

test("the package's command and entries", () => {
  const { name, bin, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  expect([name, Object.keys(bin), Object.keys(exports)]).toEqual(["sscc", ["sscc"], [".", "./package.json"]]);
  const paths: string[] = [bin.sscc, exports["."].default];
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

const ENGINE = "--max-memory --max-stack --show-code";
const MODEL = `--json --watch --param --data --rules --init --module --reading --strategy --assign --language --solver-limit ${ENGINE}`;
const ANALYSIS = `--report ${MODEL}`;
const FLAGS = {
  run: `--seed --sample --until --max-steps --trace --replay --which ${ANALYSIS}`,
  search: `--workers --queue --all --weakest --limit --depth --max-states --no-reduction --dot ${ANALYSIS}`,
  check: `--workers --queue --max-states --no-reduction --dot ${ANALYSIS}`,
  estimate: `--quatex --step --define --alpha --delta --samples --split --versus --samples-out --seed --until --max-steps --workers --queue --csv ${ANALYSIS}`,
  exact: `--workers --queue --max-states --precision --dot --csv ${ANALYSIS}`,
  test: `--seed --max-states --until --max-steps --workers ${MODEL}`,
  worker: `--queue --workers ${ENGINE}`,
  playground: `--port --export ${ENGINE}`,
  lsp: `--stdio --clientProcessId ${ENGINE}`,
};

test("commands and flags", () => {
  const { commands } = createProgram(() => {});
  expect(commands.map((command) => [command.name(), command.options.map(({ long }) => long).sort()])).toEqual(
    Object.entries(FLAGS).map(([name, flags]) => [name, words(flags)]),
  );
});

test.each(Object.entries(FLAGS))("%s has help with an example, and the manual has its flags", async (name, flags) => {
  expect(await sscc(name, "--help")).toMatchObject({
    code: 0,
    out: expect.stringContaining(`Example:\n  sscc ${name}`),
  });
  const manual = readFileSync(join(root, "docs/commands.md"), "utf8");
  expect(words(flags).filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(manual))).toEqual([]);
});

const model = scratch().file(
  "surface.sscc",
  `var X : Int
   param n = 1
   duration tell Exp(n)
   store X > 0
   run tell(X > 1) || ask X > 5 -> 0
   observe known = knows(/, X > 1)`,
);

/** Each field as a path with its type, taking the first element of each list. */
function fields(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return fields(value[0], `${path}[]`);
  if (typeof value !== "object" || value === null) return [`${path}:${typeof value}`];
  return Object.entries(value).flatMap(([key, member]) => fields(member, path === "" ? key : `${path}.${key}`));
}

const under = (path: string, list: string): string =>
  words(list)
    .map((field) => path + field)
    .join(" ");
const STEP = "rule:string space:string process:string";
const STATE = `spaces./[]:string observed.known:boolean
  ${under("blocked[].", "space:string process:string reason:string witness.X:string")}`;
const EXACT = "query:string min:number max:number states:number outcome:string error:number kind:string";
const POINT = "parameter:number parameterName:string";
const INTERVAL = "mean:number low:number high:number samples:number";

test.each([
  [
    ["run", "--trace"],
    `outcome:string seed:number time:number steps:number ${STATE} ${under("trace[].", `${STEP} time:number`)}`,
  ],
  [["run", "--max-steps", "0"], "limit:string pending[].space:string pending[].process:string"],
  [
    ["search", "some s: knows(s, X > 1)"],
    `outcome:string states:number reduced:boolean
     ${under("solutions[].", `${STATE} bindings.s:string ${under("trace[].", STEP)}`)}
     ${under("solutions[].reasons[].", "kind:string space:string constraint:string")}
     ${under("solutions[].reasons[].conjuncts[].", `text:string step:number ${under("toldBy.", STEP)}`)}`,
  ],
  [["search", "stuck", "--max-states", "1"], "outcome:string reason:string"],
  [
    ["check", "always not stuck"],
    `${under("results[].", "formula:string outcome:string states:number reduced:boolean")}
     ${under("results[].counterexample.", `${under("prefix[].", STEP)} cycle[]:undefined final:boolean ${under("state.", STATE)}`)}`,
  ],
  [
    ["estimate", "time", "--samples", "5", "--param", "n=1..2"],
    `seed:number alpha:number
     ${under("results[].", `query:string outcome:string kind:string deviation:number ${POINT} ${INTERVAL}`)}
     ${under("results[].", `histogram.from:number histogram.width:number histogram.counts[]:number ${under("narrowing[].", INTERVAL)}`)}`,
  ],
  [["exact", "time"], EXACT],
  [["exact", "time", "--param", "n=1..2"], under("results[].", `${EXACT} ${POINT}`)],
])("the JSON of %j", async ([command, ...rest], expected) => {
  const present = fields(JSON.parse((await sscc(command, model, ...rest, "--json")).out));
  expect(words(expected).filter((field) => !present.includes(field))).toEqual([]);
});
