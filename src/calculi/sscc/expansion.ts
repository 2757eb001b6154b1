// Counts the terms that `for` expands to before they are made, so that too many are refused at once.
// A term is a declaration, a process, or an operator in a constraint.
import { type Lookup, truthOf } from "../../property/constant.js";
import type { Scope } from "../../property/scope.js";
import { type Expression, partsOf } from "../../syntax/expression.js";
import type { Budget } from "../../syntax/limits.js";
import { type Loop, type Process, type Statement, subprocessesOf } from "./tree.js";

export function operatorsIn(expression: Expression): number {
  if (expression.kind !== "binary" && expression.kind !== "unary") return 0;
  return partsOf(expression).reduce((sum, part) => sum + operatorsIn(part), 1);
}

/** The terms of every instance of the process: not those under an `if`, a `for` or a mu. */
export function sizeOf(process: Process): number {
  if (process.kind === "if" || process.kind === "mu" || ("loop" in process && process.loop !== undefined)) return 1;
  const constraint = "guard" in process ? process.guard : "constraint" in process ? process.constraint : undefined;
  return subprocessesOf(process).reduce(
    (sum, part) => sum + sizeOf(part),
    constraint ? 1 + operatorsIn(constraint) : 1,
  );
}

export interface Expanding {
  lookup(scope: Scope): Lookup;
  /** The scope of each round. One that the filter rules out is undefined. */
  rounds(loop: Loop, scope: Scope): Iterable<Scope>;
}

/** The declarations of a file. */
export class Expansion {
  constructor(
    private readonly model: Expanding,
    readonly budget: Budget,
  ) {}

  get isExhausted(): boolean {
    return this.budget.spent > this.budget.most;
  }

  count(statement: Statement, scope: Scope): void {
    this.budget.spend(statement.kind === "store" ? 1 + operatorsIn(statement.constraint) : 1, statement.span);
    if (!("block" in statement) || statement.block.length === 0) return;
    const block = (inner: Scope): void => statement.block.forEach((each) => this.count(each, inner));
    if (statement.kind === "for") {
      for (const round of this.model.rounds(statement, scope)) {
        if (round === undefined) this.budget.spend(1 / 16, statement.span);
        else block(round);
      }
    } else if (statement.kind === "space" || truthOf(statement.condition, this.model.lookup(scope))) block(scope);
  }
}
