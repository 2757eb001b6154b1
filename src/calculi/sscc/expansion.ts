// Counts the terms that `for` expands to before they are made, so that too many are refused at once.
// A term is a declaration, a process, or an operator in a constraint.
import { type Lookup, boundsOf, truthOf } from "../../property/constant.js";
import { type Scope, bind } from "../../property/scope.js";
import { type Expression, partsOf } from "../../syntax/expression.js";
import { Budget, MOST_TERMS } from "../../syntax/limits.js";
import { type Process, type Statement, subprocessesOf } from "./syntax.js";

function operatorsIn(expression: Expression): number {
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

/** The declarations of a file. */
export class Expansion {
  private readonly budget = new Budget();

  constructor(private readonly lookup: (scope: Scope) => Lookup) {}

  get isExhausted(): boolean {
    return this.budget.spent > MOST_TERMS;
  }

  count(statement: Statement, scope: Scope): void {
    this.budget.spend(statement.kind === "store" ? 1 + operatorsIn(statement.constraint) : 1, statement.span);
    if (!("block" in statement) || statement.block.length === 0) return;
    const block = (inner: Scope): void => statement.block.forEach((each) => this.count(each, inner));
    if (statement.kind === "for") {
      const [first, last] = boundsOf(statement.range, this.lookup(scope));
      for (let i = first; i <= last; i++) block(bind(scope, statement.index.name, i));
    } else if (statement.kind === "space" || truthOf(statement.condition, this.lookup(scope))) block(scope);
  }
}
