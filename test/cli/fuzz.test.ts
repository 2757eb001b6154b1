// Mutates the examples word by word, and gives every command what comes out. FUZZ_RUNS and FUZZ_SEED make a longer round.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { example, type Outcome, scratch, sscc } from "./harness.js";

const { folder, file } = scratch();
const numRuns = Number(process.env.FUZZ_RUNS ?? 40);
const seed = Number(process.env.FUZZ_SEED ?? 1);

const models = readdirSync(example(""), { recursive: true, encoding: "utf8" })
  .filter((name) => /\.(sscc|stcc|vpspa|rtpa|stopa)$/.test(name) && statSync(example(name)).size < 2000)
  .sort();
const ODD = '0 -1 1/0 0.0 1e400 99999999999999999999 ( ) { } , . || __proto__ constructor true / " é \ud800'.split(" ");
const QUERIES = ["final", "not stuck", "time", "steps > 2", "eventually final", "always not stuck", "time when final"];

const kindOf = (word: string): string => (/^\d/.test(word) ? "number" : /^\p{Lu}/u.test(word) ? "name" : "other");

/** Most edits swap a word for one of its kind, so that much of what comes out still parses. */
function mutate(text: string, edits: readonly (readonly [number, number, number])[]): string {
  const words = text.replace(/\/\/.*/g, "").match(/[\p{L}\d_]+(?:\.\d+)?\s*|[^\p{L}\d\s]+\s*/gu)!;
  for (const [kind, where, what] of edits) {
    const at = where % words.length;
    const numbers = words.flatMap((word, index) => (kindOf(word) === "number" ? index : []));
    const alike = words.filter((word) => kindOf(word) === kindOf(words[at]));
    if (kind === 0) words[at] = "";
    else if (kind === 1) words[at] = `${ODD[what % ODD.length]} `;
    else if (kind <= 3) words[numbers[where % numbers.length] ?? at] = `${["0", "1", "2", "0.5", "1e-9"][what % 5]} `;
    else words[at] = `${alike[what % alike.length]} `;
  }
  return words.join("");
}

const COMMANDS: ((query: string) => string[])[] = [
  () => ["run", "--seed", "1", "--max-steps", "100", "--trace"],
  (query) => ["search", query, "--max-states", "100"],
  (query) => ["check", query, "--max-states", "100"],
  (query) => ["estimate", query, "--seed", "1", "--samples", "5", "--max-steps", "100", "--workers", "1"],
  (query) => ["exact", query, "--max-states", "100"],
];

function faultOf({ code, out, err }: Outcome, command: string, json: boolean): string | undefined {
  if (/internal error|\n\s+at |\[object |\bundefined\b|\bNaN\b/.test(err)) return "a crash";
  if ((err !== "") !== (code === 2 || code === 3)) return `a message that does not fit exit ${code}`;
  if (command === "run" && code === 2 && !/^.*:\d+:\d+: /.test(err)) return "a refusal without a position";
  if (json && code !== 2 && !/^\{\n[^]*\n\}\n$/.test(out)) return "no JSON";
  return undefined;
}

test("every command answers a mutated example, or refuses it clearly", { timeout: numRuns * 3000 }, async () => {
  const edits = fc.array(fc.tuple(fc.nat(5), fc.nat(9999), fc.nat(9999)), { minLength: 1, maxLength: 2 });
  const cases = fc.tuple(fc.constantFrom(...models), fc.noBias(edits), fc.constantFrom(...QUERIES), fc.boolean());
  const faults = new Map<string, string>();
  let parsed = 0;
  for (const [index, [name, changes, query, json]] of fc.sample(cases, { seed, numRuns }).entries()) {
    const flags = [...(json ? ["--json"] : []), ...(index % 4 === 0 ? ["--report", join(folder, "report.html")] : [])];
    const text = mutate(readFileSync(example(name), "utf8"), changes);
    const path = file(`mutant${extname(name)}`, text);
    for (const [command, ...rest] of COMMANDS.map((words) => words(query))) {
      const outcome = await sscc(command, path, ...rest, ...flags);
      const fault = faultOf(outcome, command, json);
      if (fault)
        faults.set(
          `${fault}: ${outcome.err.slice(0, 60)}`,
          `${command} ${[...rest, ...flags].join(" ")}\n${outcome.err}${text}`,
        );
      if (command === "run" && outcome.code === 2) break;
      if (command === "run") parsed++;
    }
  }
  expect([...faults].flat().join("\n\n")).toBe("");
  expect(parsed).toBeGreaterThan(numRuns / 10);
});
