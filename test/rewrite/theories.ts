// Generated theories on multisets, with what the naive matcher says of them.
import seedrandom from "seedrandom";
import { argumentsOf } from "../../src/term/build.js";
import type { Node, Term } from "../../src/term/term.js";
import {
  isVariable,
  MIXES,
  naiveMatches,
  normalForm,
  show,
  tree,
  UNITS,
  type Axioms,
  type Tree,
} from "../match/naive.js";

/** On both sides of each size at which the engine changes its method. */
const SIZES = [2, 3, 8, 9, 11, 12, 13, 14, 19, 20, 21, 22, 33, 70];
const LARGE = [1023, 1026, 1400];

export const toTree = (term: Term): Tree => tree((term as Node).op.name, ...argumentsOf(term as Node).map(toTree));

function attributes(name: string, { assoc, comm, idem, id }: Axioms): string {
  const words = [
    assoc && "assoc",
    comm && "comm",
    idem && "idem",
    id && `${id === "both" ? "" : id} id: ${UNITS[name]}`,
  ];
  return words.some(Boolean) ? `[${words.filter(Boolean).join(" ")}]` : "";
}

const variablesIn = (term: Tree): string[] => (isVariable(term) ? [term.name] : term.args.flatMap(variablesIn));

export function generateTheory(seed: number) {
  const random = seedrandom(String(seed));
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)];
  const shuffled = <T>(items: T[]): T[] =>
    items
      .map((item) => ({ item, key: random() }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  const axioms = { f: pick(MIXES), h: pick(MIXES) };
  const isLarge = seed % 25 === 24;
  const size = pick(isLarge ? LARGE : SIZES);
  const constants = Array.from({ length: 2 + Math.ceil(size / 2) }, (_, i) => `c${i}`);
  const names = shuffled(["X", "Y", "Z", "A1", "Other"]).slice(0, 3);
  const element = (leaf: () => Tree): Tree => {
    const part = () => (random() < 0.15 ? tree(pick(["f", "h"]), leaf(), leaf()) : leaf());
    const top = isLarge ? "f" : pick(["f", "f", "h", "g", "t"]);
    return tree(top, ...Array.from({ length: top === "g" ? 1 : 2 }, part));
  };
  const constant = () => tree(random() < 0.05 ? pick(["e", "u"]) : pick(constants));
  const lefts = Array.from({ length: pick([1, 2, 3]) }, () => {
    // Each element shares a variable with the one before, so that a large multiset has few matches.
    const elements = [isLarge ? tree("g", tree(names[0])) : element(() => tree(pick(names.slice(0, 2))))];
    while (elements.length < 2 || (!isLarge && elements.length < 3 && random() < 0.25)) {
      const next = element(() => (random() < 0.1 ? tree("c0") : tree(pick(names))));
      if (variablesIn(next).some((name) => variablesIn(elements.at(-1)!).includes(name))) elements.push(next);
    }
    return elements;
  });
  const instance = (term: Tree, values: Record<string, Tree>): Tree =>
    values[term.name] ?? tree(term.name, ...term.args.map((arg) => instance(arg, values)));
  const values = Object.fromEntries(names.map((name) => [name, constant()]));
  const planted = isLarge || random() < 0.8 ? pick(lefts).map((each) => instance(each, values)) : [];
  const subject = shuffled([
    ...planted,
    ...Array.from({ length: Math.max(0, size - planted.length) }, () => element(constant)),
  ]);
  const hasIdentity = random() < 0.5;
  const hasRest = hasIdentity && random() < 0.5;
  const declarations = shuffled([
    `op f : S S -> S ${attributes("f", axioms.f)} .`,
    `op h : S S -> S ${attributes("h", axioms.h)} .`,
    "op g : S -> S .",
    "op t : S S -> S .",
    `ops e u ${shuffled(constants).join(" ")} : -> S .`,
    `op none : -> Bag . op _;_ : Bag Bag -> Bag [assoc comm ${hasIdentity ? "id: none" : ""}] .`,
    "ops done0 done1 done2 : S S S -> Done .",
  ]);
  const resultOf = (index: number): Tree => {
    const bound = lefts[index].flatMap(variablesIn);
    return tree(`done${index}`, ...names.map((name) => tree(bound.includes(name) ? name : "c0")));
  };
  const rest = hasRest ? " ; Rest" : "";

  /** What the statements make of the elements that they can match among these. */
  function naive(elements: Tree[]): string[] {
    const found = new Set<string>();
    lefts.forEach((left, index) => {
      const options = left.map((pattern) => {
        const variables = [...new Set(variablesIn(pattern))];
        return elements.flatMap((each, place) =>
          each.name.startsWith("done")
            ? []
            : naiveMatches(pattern, each, variables, axioms, () => true).map((match) => ({
                place,
                values: match.split(" ").map((value, i) => [variables[i], value]),
              })),
        );
      });
      const extend = (places: number[], known: Record<string, string>) => {
        if (places.length === left.length) {
          return found.add(
            show(
              instance(
                resultOf(index),
                Object.fromEntries(Object.entries(known).map(([name, text]) => [name, tree(text)])),
              ),
            ),
          );
        }
        for (const { place, values } of options[places.length]) {
          if (places.includes(place) || values.some(([name, value]) => (known[name] ?? value) !== value)) continue;
          extend([...places, place], { ...known, ...Object.fromEntries(values) });
        }
      };
      extend([], {});
    });
    return [...found].sort();
  }

  return {
    /** Whether a pattern can collapse, where Maude 3.2 misses some matches. */
    collapses: Object.values(axioms).some(({ id, idem }) => id || idem),
    subject,
    hasRest,
    term: subject.map(show).join(" ; "),
    naive,
    canonical: (term: Tree) => show(normalForm(term, axioms)),
    module: (kind: "rl" | "eq") => `mod M is sorts S Done Bag . subsorts S Done < Bag .
      ${declarations.join("\n")}
      vars ${names.join(" ")} : S . var Rest : Bag .
      ${lefts.map((left, i) => `${kind} ${left.map(show).join(" ; ")}${rest} ${kind === "rl" ? "=>" : "="} ${show(resultOf(i))}${rest} .`).join("\n")}
    endm`,
  };
}
