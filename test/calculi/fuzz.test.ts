// Mutations of the examples and of queries: each is either understood, or refused with a position.
import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { languages } from "../../src/calculi/index.js";
import { run } from "../../src/analysis/run.js";
import { Inconclusive, InputError } from "../../src/diagnostic/errors.js";
import { createHost } from "../../src/host/host.js";
import { fileText } from "./models.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 20);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

const STRANGERS = [
  ...`( ) { } [ ] , : . .. / - = == -> || + ! " ' \\ 0 1 -1 0.5 1e400 99999999999999999999 é → ¬ \0 \ud800`.split(" "),
  ..."mu if for in not some count always time constructor __proto__ toString true next local when".split(" "),
];

const tokensOf = (text: string): string[] =>
  text.replace(/\/\/.*/g, "").match(/[\p{L}\d_]+(?:\.\d+)?|\|\||->|[<>=!]=|\.\.|\S/gu)!;

/** Most edits swap a token for another of its kind, so that many mutants get past the parser. */
function mutants(texts: readonly string[]): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(9), fc.nat(), fc.nat());
  const kind = (token: string): number =>
    [/^\d/, /^[A-Z]/, /^[a-z]/, /^[-+*/<>=]/].findIndex((each) => each.test(token));
  return fc.noBias(
    fc.tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 2 })).map(([text, edits]) => {
      const tokens = tokensOf(text);
      for (const [how, where, which] of edits) {
        const at = where % tokens.length;
        const pool = [...tokens, ...STRANGERS].filter((token) => how < 3 || kind(token) === kind(tokens[at] ?? ""));
        if (how === 0) tokens.splice(at, 1);
        else tokens.splice(at, how === 1 ? 0 : 1, pool[which % pool.length]);
      }
      return tokens.join(" ");
    }),
  );
}

async function survives(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (error instanceof Inconclusive) return;
    if (!(error instanceof InputError)) throw error;
    expect(error.line).toBeGreaterThan(0);
    expect(error.message.length).toBeLessThan(300);
  }
}

test.each(["sscc", "stcc"])("mutants of the %s examples", async (name) => {
  const language = await languages[name]();
  const files = readdirSync(new URL("../../examples", import.meta.url)).filter((file) => file.endsWith(`.${name}`));
  await fc.assert(
    fc.asyncProperty(mutants(files.map((file) => fileText(`examples/${file}`))), (text) =>
      survives(() => run(language({ name: "mutant", text }, {}, createHost()), { seed: 1, maxSteps: 30, trace: true })),
    ),
    { seed: SEED, numRuns: ROUNDS, endOnFailure: true },
  );
});

test("mutants of queries", async () => {
  const specification = (await languages.sscc())(
    { name: "m", text: fileText("examples/retry.sscc") },
    {},
    createHost(),
  );
  const state = (await specification.system("all")).simulator();
  state.restart(() => 0.5);
  const queries = [
    "some s, t: same(s, t) and not empty(s) or pooled({s, /client, /1/(tries)}, Reply)",
    "always (done implies eventually within 2.5 (count k in 1..tries: knows(/k, Request[k])) >= 1)",
    "2 * time - fired(tell) / steps when all s: inconsistent(s) xor final",
  ];
  await fc.assert(
    fc.asyncProperty(mutants(queries), (text) =>
      survives(() => {
        const query = specification.parseQuery({ name: "query", text });
        if (query.kind === "when") return [query.value.value(state), query.condition.value(state)];
        return query.formula.kind === "atom" && query.formula.atom.reasons?.(state, []);
      }),
    ),
    { seed: SEED, numRuns: 4 * ROUNDS, endOnFailure: true },
  );
});
