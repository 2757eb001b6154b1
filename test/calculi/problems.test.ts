// Loading reports each problem of a file once, and none that only follows from another.
import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { languages } from "../../src/calculi/index.js";
import { Gaps } from "../../src/calculi/shared/gaps.js";
import { createHost } from "../../src/host/host.js";
import { InputError, type LanguageName, load } from "../../src/index.js";
import { SYNTAX } from "../../src/lsp/reading.js";
import { fileText, linesOf, problemsOf } from "./models.js";

/** In each text, ‸ stands before every place that has a problem. */
test.each<[LanguageName, string]>([
  ["sscc", "var A : Bool run tell(‸B) || ‸Wokrer || wait Exp(‸0) -> tell(‸C) assert ‸D observe o = ‸E"],
  ["sscc", "var X : ‸Integer param k = ‸1 / 0 param j = k run tell(X > j) || tell(‸Y > 0) assert knows(/, X > k)"],
  ["sscc", "space 1 { ‸proc P = 0 duration in ‸-1 store ‸Z } run P factor ‸-1"],
  ["sscc", "if ‸m > 0 { proc P = 0 var A : Bool } run P || tell(A) || ‸Q"],
  ["sscc", "var N[] : Int for i in 1..500 { store N[‸i / 1000] > 0 assert ‸x run ‸P }"],
  ["sscc", "proc P = ‸P proc Q = ‸Q run ‸exc { 0.5: 0 } || ind { ‸2: 0, 1: ‸R }"],
  ["sscc", "proc P(i) = 0 run ‸P || if ‸a > 0 then P(‸d + 1) else for i in 1..‸b { tell(‸c) }"],
  ["rtpa", "var x : ‸Natural var y : Nat = ‸true event e run x := 1; y := ‸z; raise ‸f; ‸P observe o = ‸w"],
  ["rtpa", "event e input ‸-1: e input 2: ‸g proc P = ‸u := 1 run P"],
  ["stopa", "var x : Nat run ‸y := 1; ‸break; x := ‸z"],
  ["sscc", "var A : Bool run ‸Pots(A, 1)"],
  ["sscc", "type Tool = saw | axe var B : Bool var T : ‸Tol run tell(B)"],
  // A syntax error hides only what its own declaration may explain.
  ["sscc", "var A : Bool proc P = tell(‸B) proc Q = tell(A ‸A) run P || Q(A) || ‸R"],
  ["sscc", "var N ‸Int run tell(N > 1) || tell(‸M > 1)"],
  ["sscc", "cell n ‸0 proc P(k) = 0 run P(n) observe o = n assert always o > 0"],
  ["sscc", "proc P = tell‸(true\nrun P || ‸Q"],
  ["sscc", "space 1 { run ‸P store ‸@ } run ‸Q"],
  ["sscc", 'import "a.sscc" ‸1 run P'],
  ["sscc", "param n = 1 ‸prc P = 0 run P || ‸Q"],
  ["stcc", "var A : Bool proc P = tell(A ‸A) run P || ‸Q"],
  ["vpspa", "proc P = ‸@ run ‸Q"],
  ["vpspa", "run ‸@"],
  ["rtpa", "var x ‸Nat run x := 1; ‸y := 2"],
  ["stopa", "var x ‸Nat run x := 1; ‸y := 2"],
])("%s: %s", async (language, marked) => {
  const places = marked
    .split("‸")
    .slice(0, -1)
    .map((_, i, parts) => parts.slice(0, i + 1).join("").length);
  const error = await load(marked.replaceAll("‸", ""), { language }).catch((error: unknown) => error);
  expect((error as InputError).problems.map(({ span }) => span!.start).sort((a, b) => a - b)).toEqual(places);
});

test("too many terms are one problem", async () => {
  const error = await load("for i in 1..1100 { for j in 1..1000 { run 0 } } run 0 run 0").catch(
    (error: unknown) => error,
  );
  expect((error as InputError).problems).toHaveLength(1);
});

test("the uses of a name that a syntax error hides do not use up the list of problems", async () => {
  const text = `param n = 1 *\nvar X Int\n${"run wait n -> tell(X > 1)\n".repeat(600)}run P`;
  expect((await problemsOf("sscc", text)).slice(2)).toEqual(["603:5 there is no process P"]);
});

function messagesOf(read: () => unknown): string[] {
  try {
    read();
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return linesOf(error);
  }
}

test.each(["sscc", "stcc", "vpspa", "rtpa", "stopa"] as const)(
  "a slip of syntax in a sound %s example leads to no other problem",
  async (language) => {
    const [read, { parseModel }] = await Promise.all([languages[language](), SYNTAX[language]()]);
    const names = readdirSync(new URL("../../examples", import.meta.url));
    const texts = names
      .filter((name) => name.endsWith(`.${language}`))
      .map((name) => fileText(`examples/${name}`).replace(/\/\/.*/g, ""));
    const resolve = (name: string) => (names.includes(name) ? { name, text: fileText(`examples/${name}`) } : undefined);
    const options = { resolve, keptRules: new Map() };
    const slips = fc.constantFrom("@ $&", "( $&", ") $&", "{ $&", "} $&", "# $&", " ");
    fc.assert(
      fc.property(fc.constantFrom(...texts), fc.nat(), slips, (text, place, slip) => {
        const tokens = [...text.matchAll(/\w+|\S/g)];
        const { 0: token, index } = tokens[place % tokens.length];
        // Without a word, a declaration may read as another.
        fc.pre(slip !== " " || /\W/.test(token));
        const source = { name: "slip", text: text.slice(0, index) + text.slice(index).replace(token, slip) };
        const ofSyntax = messagesOf(() => {
          const gaps = new Gaps();
          parseModel(source, gaps, resolve);
          gaps.problems.throwIfAny();
        });
        fc.pre(ofSyntax.length > 0);
        expect(messagesOf(() => read(source, options, createHost()))).toEqual(ofSyntax);
      }),
      { seed: 1, numRuns: language === "sscc" ? 300 : 60 },
    );
  },
);
