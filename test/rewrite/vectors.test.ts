// SSCC_ROUNDS=20 makes a long round of these.
import seedrandom from "seedrandom";
import { afterEach, expect, test, vi } from "vitest";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { MOST_KEPT_AS_TERMS } from "../../src/explore/store.js";
import { RewriteGraph } from "../../src/maude/strategy/rewrite-graph.js";
import { VectorSuccessors } from "../../src/rewrite/vector-successors.js";
import { loadRun } from "./load.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const SEEDS = Array.from({ length: 16 * ROUNDS }, (_, seed) => seed);

afterEach(() => vi.restoreAllMocks());

/** A left side, a right side and perhaps a condition, over the elements of one bag. */
const CHANGES = [
  ["a(I) ; b(I, J)", "a(J) ; b(J, up(I))"],
  ["a(I) ; a(J)", "a(up(I)) ; a(J)", "I <= J"],
  ["a(I) ; a(I)", "b(I, I)"],
  ["b(I, J)", "a(I) ; a(up(J))"],
  ["b(I, J) ; b(J, K)", "b(I, K) ; t"],
  ["t ; a(I)", "c(I, up(I))"],
  ["t ; t", "t"],
  ["c(I, J) ; a(I)", "a(J) ; c(I, up(J))"],
  ["c(I, J)", "t ; a(J)", "I =/= J"],
  ["o(I, J & S) ; a(J)", "o(I, up(J) & S) ; a(I)"],
  ["o(I, S) ; a(I)", "o(up(I), S) ; a(K)", "K & S' := S"],
  ["l(L @ I @ L') ; a(I)", "l(L' @ up(I) @ L) ; a(I)"],
  ["l(L @ L') ; t", "l(L' @ L) ; t"],
  ["E ; a(0)", "E ; a(1)"],
  ["E ; E", "E ; t"],
  ["w(X) ; t", "w(Y) ; t", "X => Y"],
  ["z(I) ; t", "z(I) ; a(up(I))"],
  ["a(2)", "seven"],
  ["seven ; t", "a(0) ; t"],
  ["a(1) ; t", "a(1) ; t ; t ; t"],
];

const INSIDE = [
  "rl x(I) => x(up(I)) .",
  "crl y(x(I)) => x(I) if I > 0 .",
  "rl y(x(2)) => y(x(0)) .",
  "rl 1 & 2 => 0 & 0 .",
];
const ELEMENTS = [
  "a(0)",
  "a(1)",
  "a(2)",
  "b(0, 1)",
  "b(1, 2)",
  "c(0, 2)",
  "t",
  "o(1, 0 & 1 & 2)",
  "l(0 @ 1 @ 2)",
  "z(1 + 1)",
  "w(x(0))",
  "w(y(x(1)))",
];

function generate(seed: number) {
  const random = seedrandom(String(seed));
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const around = pick(["_", "_", "{ _ }", "< 0 | _ >"]);
  const hasIdentity = random() < 0.6;
  const rules = CHANGES.filter(() => random() < 0.45).map(([left, right, condition], i) => {
    const forms = ["_", "_ ; R", ...(around === "{ _ }" ? ["{ _ ; R }", "{ _ ; R }", "{ _ }"] : [])];
    const form = pick(forms);
    return `${condition ? "crl" : "rl"} [r${i}] : ${form.replace("_", left)} => ${form.replace("_", right)} ${condition ? `if ${condition}` : ""} .`;
  });
  const others = [
    ...INSIDE.filter(() => random() < 0.4),
    "rl < I | t ; R > => < up(I) | R > .",
    ...(random() < 0.5 ? ["crl { a(I) ; R } => { a(up(I)) ; R } if has(R) ."] : []),
    ...(hasIdentity && random() < 0.5 ? ["rl a(0) ; b(I, J) => none ."] : []),
  ];
  const text = `mod M is pr NAT .
    sorts Element Bag State Inner Set List . subsorts Nat < Set . subsort Element < Bag .
    op none : -> Bag . op _;_ : Bag Bag -> Bag [assoc comm ${hasIdentity ? "id: none" : ""}] .
    op _&_ : Set Set -> Set [assoc comm] . op nil : -> List . op _@_ : List List -> List [assoc id: nil] . subsort Nat < List .
    ops t seven : -> Element . op a : Nat -> Element . op b : Nat Nat -> Element . op c : Nat Nat -> Element [comm] .
    op o : Nat Set -> Element . op l : List -> Element . op z : Nat -> Element [strat (0)] . op w : Inner -> Element . op x : Nat -> Inner . op y : Inner -> Inner .
    op {_} : Bag -> State . op <_|_> : Nat Bag -> State . op up : Nat -> Nat . op has : Bag -> Bool .
    vars I J K : Nat . vars S S' : Set . vars L L' : List . var E : Element . var R : Bag . vars X Y : Inner .
    eq up(I) = (I + 1) rem 3 . eq has(t ; R) = true .
    ${[...rules, ...others].join("\n")}
  endm`;
  const size = seed % 8 === 7 ? 88 : 4;
  const first = [
    ...ELEMENTS.filter(() => random() < 0.7),
    ...Array.from({ length: size }, () => pick(ELEMENTS.slice(0, 3))),
  ];
  return { text, first: around.replace("_", first.join(" ; ")) };
}

/** The arcs of the first states in their order, and some of the terms. */
function explore(seed: number, engine: string, lazily: boolean) {
  const { text, first } = generate(seed);
  const { run, term, print } = loadRun(text, { shortcuts: shortcutsOf(engine) });
  const graph = new RewriteGraph(run);
  graph.states.intern(term(first));
  const arcs: string[] = [];
  for (let state = 0; state < Math.min(graph.size, MOST_KEPT_AS_TERMS); state++) {
    const targets: number[] = [];
    if (lazily) for (const { target } of graph.successors(state)) targets.push(target);
    else graph.forEachTarget(state, (target) => targets.push(target));
    arcs.push(targets.join());
  }
  const last = Array.from({ length: Math.min(20, graph.size) }, (_, i) => graph.size - 1 - i);
  return { arcs, terms: last.map((state) => print(graph.states.termOf(state))) };
}

test(
  "states as vectors, with and without remembered moves, have the arcs of states as terms, in the same order",
  () => {
    const atOnce = vi.spyOn(VectorSuccessors.prototype, "forEach");
    const oneByOne = vi.spyOn(VectorSuccessors.prototype, "arcs");
    for (const seed of SEEDS) {
      const plain = explore(seed, "no-vectors", false);
      expect(explore(seed, "", false), `seed ${seed}`).toEqual(plain);
      expect(explore(seed, ["compiled", "no-moves", ""][seed % 3], true), `seed ${seed}`).toEqual(plain);
    }
    expect(atOnce.mock.results.filter(({ value }) => value).length).toBeGreaterThan(100 * SEEDS.length);
    expect(oneByOne.mock.results.filter(({ value }) => value).length).toBeGreaterThan(30 * SEEDS.length);
  },
  60_000 * ROUNDS,
);

test("a search goes on with terms once its elements are too many to number", () => {
  const { run, term, print } = loadRun(`mod M is pr NAT . sort B . op __ : B B -> B [assoc comm] . op n : Nat -> B .
    op t : -> B . crl t n(N:Nat) => t n(N:Nat + 1) if N:Nat < 30000 . endm`);
  const graph = new RewriteGraph(run);
  for (let state = graph.states.intern(term("t n(0)")); state < graph.size; state++)
    graph.forEachTarget(state, () => 0);
  expect([graph.size, print(graph.states.termOf(30000))]).toEqual([30001, "t n(30000)"]);
});

test(
  "the remembered searches of rewrite conditions give the results of fresh ones",
  () => {
    let results = 0;
    for (const seed of SEEDS) {
      const random = seedrandom(String(seed));
      const process = (depth: number): string => {
        const form = depth === 0 ? 0 : 1 + Math.floor(random() * 3);
        if (form === 0) return random() < 0.5 ? "'a . 0" : "'b . 0";
        return form === 1
          ? `'c . (${process(depth - 1)})`
          : `(${process(depth - 1)}) ${"+|"[form - 2]} (${process(depth - 1)})`;
      };
      const first = `[(${process(2)}) | (${process(1)})]`;
      const [remembered, fresh] = ["", "no-searches"].map((engine) => {
        const { run, term, print } = loadRun(
          `mod CCS is pr QID . sorts Proc Step Top . subsort Proc < Step . op 0 : -> Proc . op [_] : Proc -> Top [frozen] .
          op _._ : Qid Proc -> Proc [frozen prec 25] . ops _+_ _|_ : Proc Proc -> Proc [frozen assoc comm] .
          op {_}_ : Qid Step -> Step [frozen] . var A : Qid . vars P Q P' : Proc .
          rl A . P => {A} P . crl P + Q => {A} P' if P => {A} P' . crl P | Q => {A} (P' | Q) if P => {A} P' .
          crl [P] => [P'] if P => {A} P' .
        endm`,
          { shortcuts: shortcutsOf(engine) },
        );
        const next = [...run.transitions(term(first))];
        return next.flatMap(({ result }) => Array.from(run.transitions(result), (each) => print(each.result)));
      });
      expect(remembered, `seed ${seed}`).toEqual(fresh);
      results += fresh.length;
    }
    expect(results).toBeGreaterThan(4 * SEEDS.length);
  },
  60_000 * ROUNDS,
);
