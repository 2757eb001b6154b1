// Recursion under a constructor, as a loop ("tail recursion modulo cons"). In `app(cons(N, L), R) = cons(N, app(L, R))`
// the node is built first, with a hole, and the next turn of the loop fills it. A deep stack would cost more than its
// frames, since each garbage collection scans it whole.
import { argumentCode } from "../match/matcher.js";
import type { Scope } from "../match/scope.js";
import { isPlain, normalize } from "../match/shape.js";
import { sortTest } from "../match/sort-test.js";
import { all } from "../match/unit.js";
import type { Application, Pattern } from "../term/pattern.js";
import { isSubsort, type Op, type Sort } from "../term/signature.js";
import { argument, type Node, type Term } from "../term/term.js";
import type { Emitter } from "./emitter.js";
import type { Program } from "../theory/program.js";
import { tailsOf } from "../theory/tail-calls.js";
import type { Equation } from "../theory/theory.js";

/** The code that keeps what surrounds the calls so far. A function has one, for one constructor. */
export interface Surroundings {
  readonly declarations: string;
  /** If the pattern is the constructor around a call: the statements that keep its other arguments, and the call. */
  enter(pattern: Application, scope: Scope): { code: string; inner: Pattern } | undefined;
  /** An expression for the result, given the name of what the last call gave. */
  close(value: string): string;
}

type JumpsTo = (op: Op) => boolean;

/** The argument of a constructor that leads to a jump, if nothing after it needs to be evaluated; or -1. */
function holeIn(program: Program, jumpsTo: JumpsTo, { op, args }: Application): number {
  if (!program.isConstructor(op) || !(op.shape === "free" ? isPlain(op) : !op.oneSided)) return -1;
  const isData = (pattern: Pattern): boolean =>
    pattern.kind !== "application" || (program.isConstructor(pattern.op) && pattern.args.every(isData));
  const leads = (pattern: Pattern): boolean =>
    tailsOf(pattern).some((tail) => jumpsTo(tail.op) || (tail.op === op && holeIn(program, jumpsTo, tail) >= 0));
  const hole = args.findLastIndex((arg) => !isData(arg));
  const fits = op.shape === "sequence" ? hole === args.length - 1 : op.shape === "bag" || hole < 2 || op.arity === 3;
  return hole >= 0 && fits && leads(args[hole]) ? hole : -1;
}

/** For the first constructor under which the equations jump, if there is one. */
export function surroundingsOf(
  emitter: Emitter,
  jumpsTo: JumpsTo,
  equations: readonly Equation[],
): Surroundings | undefined {
  for (const result of equations.flatMap(({ right }) => tailsOf(normalize(right)))) {
    const hole = holeIn(emitter.program, jumpsTo, result);
    if (hole >= 0)
      return result.op.shape === "free"
        ? chain(emitter, jumpsTo, result.op, hole)
        : prefix(emitter, jumpsTo, result.op);
  }
  return undefined;
}

/** Under an associative constructor, the other arguments are joined as they come. */
function prefix({ program, expressions }: Emitter, jumpsTo: JumpsTo, op: Op): Surroundings {
  const joined = (code: string): string =>
    `(prefix === undefined ? ${code} : ${expressions.construct(op, [{ code: "prefix" }, { code }]).code})`;
  return {
    declarations: "let prefix, piece;\n",
    enter(pattern, scope) {
      const hole = pattern.op === op ? holeIn(program, jumpsTo, pattern) : -1;
      // What is left of a bag is edited in one copy, which is quicker than joining it.
      if (hole < 0 || pattern.args.some((arg) => arg.kind === "variable" && scope.get(arg)?.remainder))
        return undefined;
      const pieces = pattern.args.toSpliced(hole, 1).map((arg) => expressions.value(arg, scope).code);
      return {
        code: pieces.map((code) => `piece = ${code};\nprefix = ${joined("piece")};\n`).join(""),
        inner: pattern.args[hole],
      };
    },
    close: joined,
  };
}

function chain({ program, expressions, unit }: Emitter, jumpsTo: JumpsTo, op: Op, hole: number): Surroundings {
  const [{ domain, range }] = op.declarations;
  // Each node gets its sort in the hope that the hole will be filled with a term of the right sort.
  const stamped = op.declarations.length === 1 && op.refinements === undefined && isSubsort(range, domain[hole]);
  const field = argumentCode("last", op, hole);
  return {
    declarations: "let first, last, sorted = true;\n",
    enter(pattern, scope) {
      if (pattern.op !== op || holeIn(program, jumpsTo, pattern) !== hole) return undefined;
      const values = pattern.args.map((arg, i) => (i === hole ? undefined : expressions.value(arg, scope)));
      const names = values.map((value) => (value === undefined ? "undefined" : unit.fresh("x")));
      const isSure = (sort: Sort | undefined, i: number): boolean => sort !== undefined && isSubsort(sort, domain[i]);
      const tests = values.map((value, i) =>
        stamped && value && !isSure(value.sort, i) ? sortTest(unit, names[i], domain[i]) : "true",
      );
      const node = unit.fresh("node");
      const lines = [
        ...values.flatMap((value, i) => (value === undefined ? [] : `const ${names[i]} = ${value.code};`)),
        ...(all(...tests) === "true" ? [] : [`if (!(${all(...tests)})) sorted = false;`]),
        `const ${node} = ${expressions.node(op, stamped ? range.id : 0, names)};`,
        `if (last === undefined) first = ${node}; else ${field} = ${node};`,
        `last = ${node};\n`,
      ];
      return { code: lines.join("\n"), inner: pattern.args[hole] };
    },
    close(value) {
      const doubt = `sorted && ${sortTest(unit, value, domain[hole])} || ${unit.call(forgetSorts, "first", "last", hole)}, `;
      return `(last === undefined ? ${value} : (${field} = ${value}, ${stamped ? doubt : ""}first))`;
    },
  };
}

function forgetSorts(first: Term, last: Node, hole: number): void {
  for (let node = first as Node; node !== last; node = argument(node, hole) as Node) node.sort = 0;
  last.sort = 0;
}
