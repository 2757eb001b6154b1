// Random strategies over one small module, all of which end.
import fc from "fast-check";

export const MODULE = `
mod THINGS is
  protecting NAT .
  sorts Item Bag Row Thing .
  subsort Item < Bag .
  ops a b c d : -> Item [ctor] .
  op none : -> Bag [ctor] .
  op __ : Bag Bag -> Bag [ctor assoc comm id: none] .
  op n : Nat -> Item [ctor frozen] .
  op [_] : Bag -> Row [ctor] .
  op _>_ : Row Row -> Row [ctor assoc] .
  subsort Row < Thing .
  op pair : Thing Thing -> Thing [ctor] .
  op ice : Thing -> Thing [ctor frozen] .
  vars I J : Item . vars B C : Bag . vars R S : Row . vars T U : Thing . vars N M : Nat .
  eq d d = d .
  rl [ab] : a => b .
  rl [bc] : b => c .
  rl [bc] : b => d .
  rl [eat] : a c => d .
  crl [down] : n(N) => n(M) if s M := N /\\ M =/= 3 .
  rl [join] : [c] > [I] => [I] .
  rl [left] : pair(T, ice(U)) => T .
  rl [back] : c => a [nonexec] .
  rl [set] : a => n(N) [nonexec] .
  crl [thaw] : ice(T) => U if T => U [nonexec] .
  crl [both] : pair(T, U) => pair([B], R) if T => [I B] /\\ I =/= d /\\ U => R [nonexec] .
endm
smod PLANS is
  protecting THINGS .
  vars I J : Item . vars B C : Bag . vars R S : Row . vars T U : Thing . vars N M : Nat .
  strats step finish @ Thing .
  strat times : Nat @ Thing .
  strat lose : Bag @ Thing .
  sd step := ab | bc .
  sd finish := step ? finish : idle .
  sd times(0) := idle .
  sd times(s N) := (step | down) ; times(N) .
  csd lose(I B) := not(amatch I) ; try(step) if I =/= d .
endsm
`;

/** These never lead back to a term, so they may be iterated in any way. */
const FORWARD = [
  "ab",
  "bc",
  "eat",
  "down",
  "join",
  "left",
  "all",
  "step",
  "top(ab)",
  "top(eat)",
  "top(all)",
  "top(left)",
];
const OTHERS = [
  ...[
    "idle",
    "fail",
    "finish",
    "times(1)",
    "times(2)",
    "lose(a b d)",
    "set[N <- 1 + 1]",
    "down[N <- 2]",
    "join[I <- a]",
  ],
  ...["amatch a", "amatch b c", "xmatch [B] > [a]", "match pair(T, U)", "amatch n(N) s.t. N > 1", "match R"],
].map((text) => `(${text})`);

const TERMS = [
  ...["[a]", "[a b]", "[a a c]", "[b n(2)]", "[c] > [a]", "[a] > [c] > [b]", "a c", "a b c", "n(5) a"],
  ...["pair([a b], [b])", "pair([a], ice([a]))", "ice([b a])", "pair(pair([a], [c a]), [c] > [b])"],
];

export const terms = fc.constantFrom(...TERMS);

/** Without `one`, which depends on the order of the search, if `pure`. */
export function strategies(pure = false): fc.Arbitrary<string> {
  const of = (depth: number, level: number): fc.Arbitrary<string> => {
    const leaf = fc.oneof(
      { weight: 3, arbitrary: fc.constantFrom(...FORWARD) },
      { weight: 2, arbitrary: fc.constantFrom(...OTHERS) },
      { weight: 1, arbitrary: fc.constantFrom("(back | ab | bc) *", "(back | step) +") },
    );
    if (depth === 0) return leaf;
    const part = of(depth - 1, level + 1);
    const [x, y] = [`X${level}`, `Y${level}`];
    const one = (...forms: string[]): fc.Arbitrary<string> =>
      fc.tuple(fc.constantFrom(...forms), part, part, part).map(([form, ...parts]) => {
        return `(${form.replace(/#/g, () => parts.pop()!)})`;
      });
    return fc.oneof(
      leaf,
      one("# ; #", "# ; #", "# | #", "# | #", "# | # | #", "# or-else #", "# ? # : #"),
      one("# *", "# +", "# !", "try(#)", "not(#)", "test(#)", ...(pure ? [] : ["one(#)", "one(#)"])),
      one(
        `matchrew pair(${x}:Thing, ${y}:Thing) by ${x}:Thing using #, ${y}:Thing using #`,
        `amatchrew [${x}:Bag] by ${x}:Bag using #`,
        `amatchrew ${x}:Item s.t. ${x}:Item =/= b by ${x}:Item using #`,
        `xmatchrew [${x}:Bag] > [${y}:Item] by ${y}:Item using #, ${x}:Bag using #`,
        `amatchrew [${x}:Item ${y}:Bag] by ${y}:Bag using (# ; not(amatch ${x}:Item))`,
        "thaw{#}",
        "both{#, #}",
      ),
    );
  };
  return of(3, 0).map((text) => `(${text})`);
}
