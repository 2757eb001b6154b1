// On generated theories, the orders that the engine follows give the outcomes of all orders, with their probabilities.
import fc from "fast-check";
import { expect, test } from "vitest";
import { randomStream } from "../../src/analysis/random.js";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { START } from "../../src/explore/graph.js";
import { timedSystem } from "../../src/system/index.js";
import { elementsOf } from "../../src/term/build.js";
import { hasMaude, maude } from "../maude/command/harness.js";
import { loadRun } from "../rewrite/load.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 50);

/** A rule makes only messages later in this list than the first that it takes, so every theory terminates. */
const MESSAGES = ["a", "p(#)", "b", "q(#)", "c", "r(#)", "d"];
const DECLARATIONS = [
  ...["a", "b", "c", "d", "key"].map((name) => `op ${name} : -> Msg [ctor] .`),
  ...["p", "q", "r", "total"].map((name) => `op ${name} : Nat -> Msg [ctor] .`),
  "op at : Nat Nat -> Msg [ctor] . op o : Nat -> Oid [ctor] . op Cell : -> Cid [ctor] .",
  "op x :_ : Nat -> Attribute [ctor gather (&)] . op y :_ : Nat -> Attribute [ctor gather (&)] .",
  "op both : Nat -> Configuration . eq both(N:Nat) = r(N:Nat) d .",
];
/** What a rule needs besides its messages, what it puts back, and a condition that it may have. */
const PARTNERS = [
  ...Array(6).fill(["", "", "N > 0"]),
  ["key", "key", "N == 0"],
  ["key", "", "N == 0"],
  ["total(K)", "total(K + N)", "K < 2"],
  ["total(K)", "total(s K)", "N > 0"],
  ["total(K)", "total(2 * K + 1)", "K < 2"],
  ["total(K)", "total(max(K, N))", "N > 0"],
  ["total(K)", "total(K)", "K < 2"],
  ["at(N, K)", "at(N, 2 * K + 1)", "K < 2"],
  ["at(N, K)", "at(N, K + 1)", "N > 0"],
  ["< o(N) : Cell | x : K, A >", "< o(N) : Cell | x : (K + 1), A >", "K == 0"],
  ["< o(N) : Cell | y : K, A >", "< o(N) : Cell | y : (K + 2), A >", "N > 0"],
  ["< o(N) : Cell | x : K, A >", "< o(N) : Cell | x : K, A >", "K == 0"],
  ["< o(N) : Cell | x : K, A >", "< o(N) : Cell | x : K, A >", "not K == 0"],
];
const CELLS = "key total(0) at(0, 0) at(1, 0) < o(0) : Cell | x : 0, y : 0 > < o(1) : Cell | x : 0, y : 0 >";

const rank = fc.nat(MESSAGES.length - 1);
const rule = fc
  .record({
    taken: fc.array(fc.nat(MESSAGES.length - 2), { minLength: 1, maxLength: 2 }),
    made: fc.array(fc.tuple(rank, fc.constantFrom("N", "N", "1"), fc.nat(7)), { maxLength: 2 }),
    partner: fc.constantFrom(...PARTNERS),
    tests: fc.nat(2),
    second: fc.constantFrom("N", "M"),
  })
  .map(({ taken, made, partner: [before, after, condition], tests, second }) => {
    const left = [...taken.map((each, i) => MESSAGES[each].replace("#", i === 0 ? "N" : second)), before].join(" ");
    const products = made
      .filter(([each]) => each > Math.min(...taken))
      .map(([each, value, form]) => {
        const message = MESSAGES[each].replace("#", value);
        return form === 0
          ? `if N > 0 then ${message} else none fi`
          : form === 1 && each > 5 && taken[0] < 5
            ? "both(N)"
            : message;
      });
    const rest = `${[after, ...products].join(" ").trim() || "none"} ${tests === 0 ? `if ${condition}` : ""}`;
    return `${tests === 0 ? "crl" : "rl"} ${left} => ${/\bN\b/.test(left) ? rest : rest.replace(/\bN\b/g, "1")} .`;
  });
const message = fc.tuple(fc.nat(4), fc.nat(1)).map(([each, value]) => MESSAGES[each].replace("#", `${value}`));
const theory = fc.record({
  rules: fc.array(rule, { minLength: 2, maxLength: 5 }),
  equation: fc.constantFrom("", "", "", "eq b c = d .", "eq q(1) key = d .", "eq total(2) c = total(0) d ."),
  first: fc.array(message, { minLength: 2, maxLength: 5 }).map((each) => `${each.join(" ")} ${CELLS}`),
  spare: fc.constantFrom("", "", "", "key key", "total(0)", "at(0, 1)"),
  later: fc.array(message, { maxLength: 2 }).map((each) => each.map((m, i) => `after(${i + 1}, ${m})`).join(" ")),
});
const theories = fc.sample(fc.noBias(theory), { seed: Number(process.env.SSCC_SEED ?? 7), numRuns: ROUNDS });

const VARIABLES = "vars N M K : Nat . var A : AttributeSet .";
const moduleOf = ({ rules, equation }, base = "SCHEDULER") =>
  `mod T is inc ${base} . pr NAT . ${DECLARATIONS.join("\n")} ${VARIABLES} ${equation} ${rules.join("\n")} endm`;

/** The same, with other names, in the opposite order, and in two modules. */
function rearranged({ rules, equation }) {
  const [last, ...others] = rules.toReversed();
  const text = `mod BASE is inc SCHEDULER . pr NAT . ${DECLARATIONS.toReversed().join("\n")} ${VARIABLES} ${last} endm
    mod T is inc BASE . ${VARIABLES} ${others.join("\n")} ${equation} endm`;
  return text.replace(/\b[NMKA]\b/g, (name) => ({ N: "K", K: "Z", M: "A", A: "N" })[name]!);
}

function engineFor(text: string, switches = "") {
  const { run, term, print } = loadRun(`load scheduler\n${text}`, { shortcuts: shortcutsOf(switches) });
  const bag = run.signature.op("__", "Configuration")!;
  const show = (whole) =>
    elementsOf(bag, whole)
      .map((each) =>
        print(each)
          .replace(/(y : \d+), ?(x : \d+)/, "$2, $1")
          .replaceAll(" ", ""),
      )
      .sort()
      .join(" ");
  const system = (first: string) => timedSystem(run, term(first), { stuck: () => false } as never);
  /** The delays end one after another, so each path has a probability. */
  const law = (first: string): Record<string, number> => {
    const graph = system(first).graph({ timing: "orders" });
    const ends = {};
    const follow = (state: number, probability: number): void => {
      const arcs = [...graph.successors(state)];
      for (const arc of arcs) follow(arc.target, probability * arc.probability);
      const name = arcs.length === 0 && show(graph.view(state).term);
      if (name !== false) ends[name] = (ends[name] ?? 0) + probability;
    };
    follow(START, 1);
    return ends;
  };
  return { law, system, show, term };
}

const closeTo = (law: Record<string, number>) =>
  Object.fromEntries(Object.entries(law).map(([name, probability]) => [name, expect.closeTo(probability, 10)]));

test("the proofs, the names and the order of declarations change no probability", { timeout: 0 }, () => {
  let open = 0;
  for (const each of theories) {
    const first = `${each.first} ${each.spare} ${each.later}`;
    const label = `${each.rules.join("\n")}\n${each.equation}\n${first}`;
    const expected = engineFor(moduleOf(each), "no-orders").law(first);
    const reduced = engineFor(moduleOf(each));
    expect(reduced.law(first), label).toEqual(closeTo(expected));
    expect(engineFor(rearranged(each)).law(first), label).toEqual(closeTo(expected));
    const simulator = reduced.system(first).simulator();
    simulator.restart(randomStream(1, 0));
    while (simulator.advance(Infinity) === "moved");
    expect(Object.keys(expected), label).toContain(reduced.show(simulator.term));
    if (Object.keys(expected).length > 1) open++;
  }
  expect(open).toBeGreaterThan(ROUNDS / 5);
});

test.skipIf(!hasMaude)("the outcomes are the final states of Maude's search", { timeout: 0 }, () => {
  const some = theories.slice(0, ROUNDS / 2);
  const commands = some.map(
    (each) => `${moduleOf(each, "CONFIGURATION")}\nsearch ${each.first} ${each.spare} =>! C:Configuration .`,
  );
  const answers = maude(`set print with aliases off .\n${commands.join("\n")}\n`)
    .replaceAll("\n    ", " ")
    .split("search in T")
    .slice(1);
  expect(answers).toHaveLength(some.length);
  some.forEach((each, i) => {
    const { law, show, term } = engineFor(moduleOf(each));
    const finals = answers[i].match(/(?<=C:Configuration --> ).*/g)!.map((text) => show(term(text)));
    expect(Object.keys(law(`${each.first} ${each.spare}`)).sort(), commands[i]).toEqual([...new Set(finals)].sort());
  });
});
