// Loading reports each problem of a file once, and none that only follows from another.
import { expect, test } from "vitest";
import { type InputError, type LanguageName, load } from "../../src/index.js";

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
