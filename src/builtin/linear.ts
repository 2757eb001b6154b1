// `natSystemSolve`, of theories/linear.maude.
import type { Builtins, Run } from "../rewrite/run.js";
import { argumentsOf, elementsOf } from "../term/build.js";
import { integer, isInteger } from "../term/literal.js";
import type { Op, Sort } from "../term/signature.js";
import { isLiteral, type Node, type Term } from "../term/term.js";
import { solveOverNaturals } from "./hilbert-basis.js";

const ALGORITHMS: readonly Term[] = ["", "cd", "gcd"];
/** The matrix is stored whole. */
const LARGEST_INDEX = 2 ** 12;

const bagOf = ({ signature }: Run, sort: Sort): Op | undefined =>
  signature.ops.find((op) => op.shape === "bag" && op.declarations.some(({ range }) => range === sort));

/** Each entry of a vector or matrix as its indexes and then its value. Undefined unless all are numbers. */
function entriesOf(array: Op, term: Term, dimensions: number): { at: number[]; value: bigint }[] | undefined {
  const leaves = (part: Term): Term[] => (isLiteral(part) ? [part] : argumentsOf(part as Node).flatMap(leaves));
  const isEntry = (part: Term): boolean => !isLiteral(part) && (part as Node).op.declarations[0].ctor === true;
  const entries = elementsOf(array, term).map((each) => (isEntry(each) ? leaves(each) : []));
  const isIndex = (index: Term): boolean => typeof index === "number" && index >= 0 && index < LARGEST_INDEX;
  const isWhole = (each: Term[]): boolean =>
    each.length === dimensions + 1 && each.slice(0, -1).every(isIndex) && isInteger(each[dimensions]);
  if (!entries.every(isWhole)) return undefined;
  return entries.map((each) => ({ at: each.slice(0, -1) as number[], value: BigInt(each[dimensions] as number) }));
}

export const linearBuiltins: Builtins = {
  "linear-solve": (run, { declarations: [{ domain }] }) => {
    const pair = run.signature.companion("linear-solutions");
    const [matrices, vectors, sets] = [domain[0], domain[1], pair.declarations[0].domain[0]].map((sort) =>
      bagOf(run, sort),
    );
    const entry = run.signature.ops.find(
      (op) => op.kind === vectors?.kind && op.shape === "free" && op.arity === 2 && op.declarations[0].ctor,
    );
    const join = (op: Op, items: Term[]): Term => (items.length < 2 ? (items[0] ?? op.unit!) : run.apply(op, items));
    return (matrix, vector, algorithm) => {
      if (!matrices || !vectors || !sets || !entry || !ALGORITHMS.includes(algorithm)) return undefined;
      const [left, right] = [entriesOf(matrices, matrix, 2), entriesOf(vectors, vector, 1)];
      if (left === undefined || right === undefined || left.length === 0) return undefined;
      const height = [...left, ...right].reduce((most, { at }) => Math.max(most, at[0] + 1), 0);
      const width = left.reduce((most, { at }) => Math.max(most, at[1] + 1), 0);
      const rows = Array.from({ length: height }, () => new Array<bigint>(width).fill(0n));
      const sums = new Array<bigint>(height).fill(0n);
      for (const { at, value } of left) rows[at[0]][at[1]] = value;
      for (const { at, value } of right) sums[at[0]] = value;
      const { particular, homogeneous } = solveOverNaturals(rows, sums, () => run.meter.tick());
      const sparse = (values: readonly bigint[]): Term =>
        join(
          vectors,
          values.flatMap((value, i) => (value === 0n ? [] : [run.apply(entry, [i, integer(value)])])),
        );
      const answers = [particular, particular.length === 0 ? [] : homogeneous];
      return run.apply(
        pair,
        answers.map((each) => join(sets, each.map(sparse))),
      );
    };
  },
};
