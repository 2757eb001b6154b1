// Mutates whole Maude files, commands included, and runs them. FUZZ_RUNS and FUZZ_SEED make a longer round.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { InputError } from "../../../src/diagnostic/errors.js";
import { Interrupted } from "../../../src/diagnostic/interrupt.js";
import { sscc } from "./harness.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 40);
const seed = Number(process.env.FUZZ_SEED ?? 1);
/** A mutant may well never end. It is then interrupted, as by Ctrl-C, after this many polls. */
const MOST_POLLS = 600;

const folder = new URL("transcripts/", import.meta.url);
const files = readdirSync(folder)
  .filter((name) => name.endsWith(".maude"))
  .map((name) => readFileSync(new URL(name, folder), "utf8").replace(/(---|\*\*\*).*/g, ""));
const ODD = ["0", "-1", "1/2", "1.5", '"a"', "'a", "assoc", "comm", "idem", "memo", "frozen", "iter", "owise", "X:Nat"];

/** Most edits put a word in the place of one that follows the same word elsewhere, so that much still parses. */
function mutate(text: string, edits: readonly (readonly [number, number, number])[]): string {
  const words = text.match(/[^\s(),[\]]+|[(),[\]]|\s+/g)!;
  const places = words.flatMap((word, index) => (word.trim() === "" ? [] : index));
  for (const [kind, where, what] of edits) {
    const at = where % places.length;
    const alike = places.filter((_, i) => words[places[i - 1]] === words[places[at - 1]]);
    words[places[at]] = kind === 0 ? "" : kind === 1 ? ODD[what % ODD.length] : words[alike[what % alike.length]];
  }
  return words.join("");
}

test("a mutated file gives results, errors with positions, or a limit", { timeout: numRuns * 3000 }, async () => {
  const edits = fc.array(fc.tuple(fc.nat(5), fc.nat(9999), fc.nat(9999)), { minLength: 1, maxLength: 2 });
  let clean = 0;
  for (const [file, changes] of fc.sample(fc.tuple(fc.constantFrom(...files), fc.noBias(edits)), { seed, numRuns })) {
    let polls = 0;
    const poll = () => {
      if (++polls > MOST_POLLS) throw new Interrupted();
    };
    // An endless trace counts as work too.
    const write = (piece: string) => void (polls += piece.length / 1000);
    const text = mutate(file, changes);
    const { errors } = await sscc(text, {}, { write }, poll).catch((error: Error) => ({ errors: [error] }));
    const faults = errors.filter((error) =>
      error.name === "InputError" ? (error as InputError).line === undefined : error.name !== "Inconclusive",
    );
    expect
      .soft(
        faults.map(({ stack }) => stack),
        text,
      )
      .toEqual([]);
    if (errors.length === 0) clean++;
  }
  expect(clean).toBeGreaterThan(numRuns / 10);
});
