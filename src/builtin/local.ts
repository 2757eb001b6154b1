// The operators of theories/local.maude that look into any term.
import type { Builtins } from "../rewrite/run.js";
import { PairCache } from "../solver/memory.js";
import { argumentsOf, make } from "../term/build.js";
import { compare } from "../term/order.js";
import { type Node, type Term, argument, isLiteral, isNode, isOp } from "../term/term.js";

/** The name of a local variable under its binder. */
export const declaredName = (name: string): string => `${name}'`;

/** The name and the digits of a local variable, and undefined for any other term. */
function partsOf(term: Node): string[] | undefined {
  if (term.op.attributes.special !== "variable-name") return undefined;
  return /^(.*)'(\d*)$/.exec(String(argument(term, 0)))?.slice(1);
}

function numbersIn(whole: Term): number[] {
  const numbers = new Set<number>();
  const open = [whole];
  for (let term = open.pop(); term !== undefined; term = open.pop()) {
    if (!isNode(term) || isLiteral(term)) continue;
    const digits = partsOf(term)?.[1];
    if (digits) numbers.add(Number(digits));
    else for (const part of argumentsOf(term).toReversed()) open.push(part);
  }
  return [...numbers];
}

function renamed(term: Term, numbers: ReadonlyMap<Term, Term>): Term {
  if (!isNode(term) || isLiteral(term)) return term;
  const [name, digits] = partsOf(term) ?? [];
  const number = name === undefined ? undefined : numbers.get(digits === "" ? name : Number(digits));
  if (number !== undefined) return make(term.op, [declaredName(name) + String(number)]);
  const before = argumentsOf(term);
  const after = before.map((part) => renamed(part, numbers));
  return after.every((part, i) => part === before[i]) ? term : make(term.op, after);
}

export const localBuiltins: Builtins = {
  "locals-in"(_, { signature }) {
    const [numbered, list] = [signature.required("numbered", "Local"), signature.required("_;_", "Locals")];
    const known = new PairCache<Term>(10);
    return (holders) => {
      const found = known.get(holders, 0);
      if (found !== undefined) return found;
      const locals = numbersIn(holders).map((number) => make(numbered, [number]));
      return known.set(holders, 0, locals.length > 1 ? make(list, locals) : (locals[0] ?? list.unit));
    };
  },
  "locals-renamed"(_, { signature }) {
    const giving = signature.required("giving", "Renaming");
    return (holders, renaming) => {
      const numbers = new Map<Term, Term>();
      for (let rest = renaming; isOp(rest, giving); rest = argument(rest, 2)) {
        numbers.set(argument(argument(rest, 0) as Node, 0), argument(rest, 1));
      }
      return renamed(holders, numbers);
    };
  },
  "term-precedes": () => (left, right) => compare(left, right) < 0,
};
