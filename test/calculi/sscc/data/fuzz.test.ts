// A model with data that is changed at random is run or refused. It never ends in a fault of the program.
import { expect, test } from "vitest";
import { randomStream } from "../../../../src/analysis/random.js";
import { sscc } from "../../../../src/calculi/sscc/index.js";
import { Inconclusive, InputError } from "../../../../src/diagnostic/errors.js";
import { createHost } from "../../../../src/host/host.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

const HEAD = `type T = red | green  var X, N[] : Int  var C : T  var A : Bool  param k = 2  message M(a, b)
  data L(from, to) = "l.csv"  cell n = 1, on = true, at = /a, f[1..2] = red  space a { cell n = 2 }  duration tell 1, ask 1
  proc Q(c : Constraint, P : Process, v) = tell(c) || ask c -> P\n`;

const LINES = [
  "run send M(n, at) -> take M(?x, at) where x > 0 -> go at -> set n := x / k",
  "run Q(X > n + k, wait n -> record r = now, here) || ask X == ?v within n -> 0 else tell(C != f[n])",
  "run for l in L where l.from == n { let x = Discrete(1/2: l.to, 1/2: on) -> set f[n] := x }",
  "run race for j in [1, k] { take M(j, ?) -> tell(A), ask on and N[j] > abs(n) -> 0, wait j -> set on := not on }",
  "run local Y : T . (tell(Y == if A then red else C) || ask Y == ?y -> send M(y, size(M)))",
  "run tell((sum i in 1..k: N[i]) == max(n, X)) in (n) || watch n > 1 -> exc { n / 2: 0, 1 - n / 2: 0 }",
  "observe o = value(at, n + size(M)) + (count s: knows(s, X > n)) + min i in 1..k: value(/, if f[i] == red then X else 0)",
  "for t in T where t != green { space t { cell c[T] = here store C == t run mu P . take M(?, t) -> P } }",
];

const OPERANDS =
  'n on at f f[n] X N[n] N A C k red x v l l.to here now / /a 0 1 0.5 true ? ?z T L M Q c "s" [1] size(M) (-1)'.split(
    " ",
  );

test("no change of a word ends in a fault of the program", async () => {
  const [random, keptRules] = [randomStream(15, 0), new Map<string, unknown>()];
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const options = { keptRules, resolve: (name: string) => ({ name, text: "from,to\n1,a\n1,2" }) };
  const host = createHost();
  const outcomes = new Set<string>();
  for (let round = 0; round < 80 * ROUNDS; round++) {
    const line = LINES[round % LINES.length];
    const word = pick([...line.matchAll(/(?<![\w.])(?:\w|on|at|red|here|now)(?![\w.])/g)]);
    const text = line.slice(0, word.index) + pick(OPERANDS) + line.slice(word.index + word[0].length);
    try {
      const system = await sscc({ name: "m.sscc", text: HEAD + text }, options, host).system("all");
      const simulator = system.simulator();
      simulator.onStep = () => {};
      simulator.restart(random);
      do system.describe(simulator, []);
      while (simulator.steps < 10 && simulator.advance(Infinity) === "moved");
      outcomes.add("ran");
    } catch (error) {
      if (!(error instanceof InputError || error instanceof Inconclusive)) expect.soft(String(error), text).toBe("");
      else if (error instanceof InputError) expect.soft(error.line, `${text}: ${error.message}`).toBeDefined();
      outcomes.add("refused");
    }
  }
  expect([...outcomes].sort()).toEqual(["ran", "refused"]);
});
