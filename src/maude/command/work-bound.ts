// Proves of some Maude files that they need little work and little stack, without running them.
//
// It is an abstract interpretation, in which a term stands for all terms of at most its height. Every statement that
// could apply to one of those is followed. A recursion that takes its argument apart comes to an end that way; any
// other uses up the allowance, and then nothing is proved.
import { builtins } from "../../builtin/index.js";
import type { Source } from "../../diagnostic/errors.js";
import { buildsNumbers, isPlain } from "../../match/shape.js";
import { type Pattern, variableKey } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import { evaluatedIn } from "../../theory/statements.js";
import type { Equation, Rule } from "../../theory/theory.js";
import { Loader, throwErrors } from "../module/loader.js";

const MOST_STEPS = 1000;
const MOST_NESTED = 200;

const CONTROL = ["if", "and-then", "or-else", "equal", "unequal"];

class Unproved extends Error {}

/** By the keys of variables. One that is missing has any height. */
type Heights = Map<string, number>;

/** False if no term of that height can match. */
function bind(pattern: Pattern, height: number, heights: Heights): boolean {
  if (pattern.kind === "variable") heights.set(variableKey(pattern), height);
  if (pattern.kind !== "application") return true;
  const isLayer = isPlain(pattern.op) || pattern.op.attributes.special === "successor";
  return (
    !isLayer ||
    (height >= Math.min(pattern.args.length, 1) && pattern.args.every((arg) => bind(arg, height - 1, heights)))
  );
}

class Bound {
  private steps = 0;
  private readonly statements = new Map<Op, (Equation | Rule)[]>();

  constructor(statements: readonly (Equation | Rule)[]) {
    for (const statement of statements) {
      const { left } = statement;
      // These can match a term that does not show their operator.
      if (
        left.kind !== "application" ||
        buildsNumbers(left.op) ||
        left.op.attributes.identity ||
        left.op.attributes.idem
      )
        throw new Unproved();
      if (!this.statements.get(left.op)?.push(statement)) this.statements.set(left.op, [statement]);
    }
  }

  /** At least the height of what an instance of the pattern can become. The number n is n successors high. */
  heightOf(pattern: Pattern, heights: Heights, nesting: number): number {
    if (++this.steps > MOST_STEPS || nesting > MOST_NESTED) throw new Unproved();
    if (pattern.kind === "variable") return heights.get(variableKey(pattern)) ?? Infinity;
    if (pattern.kind === "literal") return typeof pattern.value === "number" ? Math.abs(pattern.value) : Infinity;
    const { op } = pattern;
    const { special } = op.attributes;
    if (special !== undefined && !CONTROL.includes(special) && builtins[special]?.pure !== true) throw new Unproved();
    const args = pattern.args.map((arg) => this.heightOf(arg, heights, nesting + 1));
    let height =
      (isPlain(op) && special === undefined) || special === "successor" ? Math.max(-1, ...args) + 1 : Infinity;
    for (const { left, conditions, right } of this.statements.get(op) ?? []) {
      if (!isPlain(op) || conditions.some(({ kind }) => kind === "rewrite")) throw new Unproved();
      const bound: Heights = new Map();
      if (left.kind === "application" && !left.args.every((arg, i) => bind(arg, args[i], bound))) continue;
      for (const part of conditions.flatMap(evaluatedIn)) this.heightOf(part, bound, nesting + 1);
      height = Math.max(height, this.heightOf(right, bound, nesting + 1));
    }
    return height;
  }
}

/** Undefined unless each command of the files is proved short. Otherwise it says whether they end in `quit`. */
export function proveShort(sources: readonly Source[]): { quits: boolean } | undefined {
  const loader = new Loader(throwErrors);
  try {
    for (const source of sources) {
      for (const item of loader.items(source)) {
        if (item.kind === "quit") return { quits: true };
        if (item.kind === "reduce" || item.kind === "rewrite" || item.kind === "parse") {
          const module = loader.database.flat((loader.latest = item.module?.text ?? loader.latest ?? "CONVERSION"));
          const { equations, rules, memberships } = module.theory;
          if (memberships.length > 0) return undefined;
          new Bound(item.kind === "rewrite" ? [...equations, ...rules] : equations).heightOf(
            module.parseTerm(item.body),
            new Map(),
            0,
          );
        } else if (["module", "view", "select", "set", "echo"].includes(item.kind)) loader.enter(item);
        else return undefined;
      }
    }
    return { quits: false };
  } catch {
    // A mistake in a file is for the session to report.
    return undefined;
  }
}
