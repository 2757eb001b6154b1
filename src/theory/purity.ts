// Proves of some operators that a call gives the same result each time, and does nothing else that could be noticed.
import { hasLazyArgument } from "../match/shape.js";
import type { Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { opsIn } from "./effects.js";
import type { Program } from "./program.js";
import { PerOp } from "./statement-index.js";
import { evaluatedIn } from "./statements.js";
import type { Statement } from "./theory.js";

type Applied = Statement & { readonly right?: Pattern };

const evaluatedBy = ({ right, conditions }: Applied): Pattern[] => [
  ...(right === undefined ? [] : [right]),
  ...conditions.flatMap(evaluatedIn),
];

/** A variable under a lazy argument may stand for any term, which the statement then reduces. */
function isOpaque({ prints, left, conditions }: Applied): boolean {
  if (prints === true || conditions.some(({ kind }) => kind === "rewrite")) return true;
  return opsIn([left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : []))]).some(
    hasLazyArgument,
  );
}

export class PureOperators {
  /** The operators in what an operator's equations evaluate, or null if it is impure itself. */
  private readonly callees: PerOp<readonly Op[] | null>;
  private readonly proved = new Set<Op>();
  private isPossible: boolean | undefined = undefined;

  constructor(private readonly program: Program) {
    this.callees = new PerOp(program.signature, (op) => {
      const equations = program.equations.of(op);
      const builtin = program.builtinOf(op);
      // The first call of a `memo` operator counts more rewrites than the next.
      if (op.attributes.memo || (builtin !== undefined && !builtin.pure) || equations.some(isOpaque)) return null;
      return opsIn(equations.flatMap(evaluatedBy));
    });
  }

  /** Whether the operator is pure, and a call of it can take more than one rewrite. */
  isWorthRemembering(op: Op): boolean {
    const { program } = this;
    if (program.isBuiltin(op) || hasLazyArgument(op)) return false;
    if (!this.callees.get(op)?.some((each) => program.equations.of(each).length > 0)) return false;
    return (this.isPossible ??= this.isBackgroundPure()) && this.reachesOnlyPure([op]);
  }

  /** Any call may test a sort, meet a literal, or have a built-in make a term of an operator that only has a hook. */
  private isBackgroundPure(): boolean {
    const { program } = this;
    const { memberships, signature } = program.theory;
    if (program.reducesLiterals || memberships.some(isOpaque)) return false;
    const marked = signature.ops.filter((op) => op.attributes.special !== undefined && !program.isBuiltin(op));
    return this.reachesOnlyPure([...marked, ...opsIn(memberships.flatMap(evaluatedBy))]);
  }

  private reachesOnlyPure(first: readonly Op[]): boolean {
    const reached = new Set(first);
    for (const op of reached) {
      const callees = this.callees.get(op);
      if (callees === null) return false;
      for (const callee of callees) if (!this.proved.has(callee)) reached.add(callee);
    }
    for (const op of reached) this.proved.add(op);
    return true;
  }
}
