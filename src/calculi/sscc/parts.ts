// The parts of a process, each with what it is used for and the names that are bound around it.
import type { Scope } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import { type Bound, type Kind, bindAs, roleOfParameter } from "./bindings.js";
import { type Domain, type Loop, type Parameter, type Process, deductionIn, isRange } from "./tree.js";

export type Usage =
  /** It is stored, passed on or bound. A `let` may also draw it. */
  | "value"
  | "argument"
  /** A value that is only compared with others. */
  | "pattern"
  | "boolean"
  | "number"
  | "duration"
  | "constraint"
  /** A constraint as an argument, which is read where it is used. */
  | "carried"
  | "in"
  | "out"
  | "target"
  /** The cell that an assignment writes. */
  | "cell";

export interface Visitor {
  expression(expression: Expression, usage: Usage, scope: Scope, parameter?: Parameter): void;
  process(process: Process, scope: Scope): void;
}

/** What the declarations of a model say of its processes. */
export interface Declared {
  isTable(name: string): boolean;
  parametersOf(name: string): readonly Parameter[];
  kindOf(expression: Expression, scope: Scope): Kind;
}

export function inLoop({ index, domain }: Loop, scope: Scope, declared: Declared): Bound {
  if (isRange(domain)) return bindAs(scope, index.name, { kind: "number" });
  if (domain.kind !== "name") return bindAs(scope, index.name, {});
  return bindAs(scope, index.name, declared.isTable(domain.name) ? { role: "row", of: domain } : { kind: "name" });
}

/** With the names that these patterns, or this guard, bind. */
export const withBinders = (scope: Scope, patterns: readonly Expression[]): Scope =>
  patterns.reduce<Scope>((outer, each) => {
    const binds = each.kind === "unknown" ? each.binds : deductionIn(each)?.binds;
    return binds === undefined ? outer : bindAs(outer, binds.name, {});
  }, scope);

/** The scope of the body of a prefix. */
export function inBody(process: Process, scope: Scope, declared: Declared): Scope {
  if (process.kind === "let") return bindAs(scope, process.name.name, { kind: declared.kindOf(process.value, scope) });
  if (process.kind === "local") return bindAs(scope, process.name.name, { role: "variable", of: process.sort });
  if (process.kind === "take") return withBinders(scope, process.fields);
  return "guard" in process ? withBinders(scope, [process.guard]) : scope;
}

export function visitDomain(domain: Domain, scope: Scope, visitor: Pick<Visitor, "expression">): void {
  if (isRange(domain)) for (const bound of [domain.from, domain.to]) visitor.expression(bound, "number", scope);
  else if (domain.kind !== "name") for (const item of domain.items) visitor.expression(item, "value", scope);
}

export function visitLoop(loop: Loop, scope: Scope, declared: Declared, visitor: Pick<Visitor, "expression">): Bound {
  const inner = inLoop(loop, scope, declared);
  visitDomain(loop.domain, scope, visitor);
  if (loop.filter) visitor.expression(loop.filter, "boolean", inner);
  return inner;
}

export function visitParts(process: Process, outer: Scope, declared: Declared, visitor: Visitor): void {
  const scope = "loop" in process && process.loop ? visitLoop(process.loop, outer, declared, visitor) : outer;
  const inner = inBody(process, scope, declared);
  const own = (expression: Expression | undefined, usage: Usage, where = scope): void =>
    expression && visitor.expression(expression, usage, where);
  if ("constraint" in process) own(process.constraint, "constraint");
  if ("guard" in process) own(process.guard, "constraint");
  if ("duration" in process) own(process.duration, "duration");
  if ("condition" in process) own(process.condition, "boolean");
  if ("space" in process) own(process.space, process.kind);
  if ("target" in process) own(process.target, "target");
  if ("value" in process) own(process.value, process.kind === "let" ? "value" : "number");
  if ("fields" in process) for (const each of process.fields) own(each, process.kind === "send" ? "value" : "pattern");
  for (const { cell, value } of "assignments" in process ? process.assignments : []) {
    own(cell, "cell");
    own(value, "value");
  }
  if ("where" in process) own(process.where, "boolean", inner);
  for (const { weight, body } of "branches" in process ? process.branches : []) {
    own(weight, "number");
    visitor.process(body, scope);
  }
  if (process.kind === "use") {
    const parameters = declared.parametersOf(process.name.name);
    process.args.forEach((arg, i) => {
      const usage = roleOfParameter(parameters[i]) === "constraint" ? "carried" : "argument";
      if (arg.kind === "process") visitor.process(arg.process, scope);
      else visitor.expression(arg, usage, scope, parameters[i]);
    });
  }
  if ("operands" in process) for (const operand of process.operands) visitor.process(operand, scope);
  if ("body" in process) visitor.process(process.body, inner);
  if ("otherwise" in process) visitor.process(process.otherwise, scope);
}
