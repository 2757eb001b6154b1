// The editor keeps what it has parsed. Its plain twin is a reader that has seen nothing.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { languageOf } from "../../src/library/language.js";
import { completionsAt, hoverAt } from "../../src/lsp/answers.js";
import { keyOf } from "../../src/lsp/names.js";
import { readerFor, type Reading } from "../../src/lsp/reading.js";
import { example } from "../cli/harness.js";

const summary = ({ problems, names }: Reading): unknown[] => [
  problems.map(({ error: { line, column, message, hint } }) => [line, column, message, hint]),
  names.occurrences.map(({ start, end, entities }) => [start, end, entities.map(keyOf)].join()),
];

const edit = fc.record({ at: fc.nat(), cut: fc.nat(12), from: fc.nat(), copied: fc.nat(60) });

test.each(["retry.sscc", "watchdog.stcc", "timer.vpspa", "control.rtpa", "rehearse.stopa", "chains/die.maude"])(
  "after any edits of %s, the reading is that of a fresh reader",
  async (name) => {
    const language = languageOf(name)!;
    const original = readFileSync(example(name), "utf8");
    const reader = await readerFor(language);
    const property = fc.asyncProperty(fc.array(edit, { maxLength: 2 }), async (edits) => {
      let text = original;
      for (const { at, cut, from, copied } of edits) {
        const [place, start] = [at % text.length, from % text.length];
        text = text.slice(0, place) + text.slice(start, start + copied) + text.slice(place + cut);
      }
      const source = { name, text };
      const reading = reader(source, {});
      for (const { at } of edits)
        for (const answer of [completionsAt, hoverAt]) answer(reading, source, at % text.length);
      expect(reading.problems.filter(({ error }) => error.message.startsWith("internal"))).toEqual([]);
      expect(summary(reading)).toEqual(summary((await readerFor(language))(source, {})));
    });
    await fc.assert(property, { seed: 1, numRuns: 15 * Number(process.env.SSCC_ROUNDS ?? 1) });
  },
);
