// Counts the terms that `for` expands to before any is made, so that too many are refused at once.
import { type Lookup, boundsOf, truthOf } from "../../property/constant.js";
import { type Scope, bind } from "../../property/scope.js";
import { type Expression, partsOf } from "../../syntax/expression.js";
import type { Budget } from "../../syntax/limits.js";
import { type Loop, type Process, type Statement, subprocessesOf } from "./syntax.js";

const operatorCounts = new WeakMap<Expression, number>();

function operatorsIn(expression: Expression): number {
  if (expression.kind !== "binary" && expression.kind !== "unary") return 0;
  let count = operatorCounts.get(expression);
  if (count === undefined) {
    count = partsOf(expression).reduce((sum, part) => sum + operatorsIn(part), 1);
    operatorCounts.set(expression, count);
  }
  return count;
}

/** A term is a declaration, a process, or an operator in a constraint. */
export class Expansion {
  constructor(
    private readonly budget: Budget,
    private readonly lookup: (scope: Scope) => Lookup,
  ) {}

  /** The processes of `run`s are counted later, as they may use names that are declared further down. */
  countStatement(statement: Statement, scope: Scope): void {
    this.budget.spend(statement.kind === "store" ? 1 + operatorsIn(statement.constraint) : 1, statement.span);
    if (!("block" in statement) || statement.block.length === 0) return;
    const block = (inner: Scope): void => statement.block.forEach((each) => this.countStatement(each, inner));
    if (statement.kind === "for") this.rounds(statement, scope, block);
    else if (statement.kind === "space" || truthOf(statement.condition, this.lookup(scope))) block(scope);
  }

  countProcess(process: Process, scope: Scope): void {
    const constraint = "guard" in process ? process.guard : "constraint" in process ? process.constraint : undefined;
    this.budget.spend(constraint ? 1 + operatorsIn(constraint) : 1, process.span);
    const parts = (inner: Scope): void => subprocessesOf(process).forEach((part) => this.countProcess(part, inner));
    if (process.kind === "if") {
      this.countProcess(truthOf(process.condition, this.lookup(scope)) ? process.body : process.otherwise, scope);
    } else if ("loop" in process && process.loop !== undefined) {
      this.rounds(process.loop, scope, parts);
    } else if (process.kind !== "mu") {
      parts(scope);
    }
  }

  private rounds({ index, range }: Loop, scope: Scope, round: (inner: Scope) => void): void {
    const [first, last] = boundsOf(range, this.lookup(scope));
    for (let i = first; i <= last; i++) round(bind(scope, index.name, i));
  }
}
