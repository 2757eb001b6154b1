// What the words of a model stand for, as far as its text alone says: whatever the parameters choose.
import { FUNCTIONS } from "../../property/arithmetic.js";
import type { Scope } from "../../property/scope.js";
import { type Expression, type Name, partsOf } from "../../syntax/expression.js";
import { isQid } from "../../term/literal.js";
import { type Kind, bindAs, boundIn } from "./bindings.js";
import type { Declared } from "./parts.js";
import type { Cell, InputDeclaration, Parameter, Statement } from "./tree.js";

type Declaration = "param" | "var" | "proc" | "observe" | "cell" | "message" | "type" | "data" | "group" | "input";

const ARITHMETIC = ["+", "-", "*", "/", "mod"];

/** Whether the form of the expression makes it true or false. */
export function isTest(expression: Expression): boolean {
  if (expression.kind === "quantified") return expression.quantifier === "some" || expression.quantifier === "all";
  return "operator" in expression && !ARITHMETIC.includes(expression.operator);
}

export const joinKinds = (kinds: readonly Kind[]): Kind =>
  kinds.every((each) => each === kinds[0]) ? kinds[0] : "any";

/** The parts of an expression, each with its scope. */
export function scopedParts(expression: Expression, scope: Scope): [Expression, Scope][] {
  const body = expression.kind === "quantified" ? expression.body : undefined;
  const names = expression.kind === "quantified" ? expression.names : [];
  const inner = names.reduce<Scope>((outer, { name }) => bindAs(outer, name, { kind: "number" }), scope);
  return partsOf(expression).map((part) => [part, part === body ? inner : scope]);
}

export const mayBeBuiltIn = ({ name }: Name): boolean => name === "here" || name === "now";

export class Lexicon implements Declared {
  readonly declarations = new Map<string, Declaration>();
  /** The words after `space`, and the members of types. */
  readonly names = new Set<string>();
  /** Every declaration of each cell. */
  readonly cells = new Map<string, Cell[]>();
  /** Where `here` and `now` are names, as they name a space. */
  readonly spaceNames = new Set<Name>();
  /** Whether some constraint that is passed as an argument reads a space. */
  carriesReads = false;
  private readonly inputs = new Map<string, Kind>();
  private readonly parameters = new Map<string, readonly Parameter[]>();

  constructor(statements: readonly Statement[]) {
    this.gather(statements);
  }

  private gather(statements: readonly Statement[]): void {
    const declare = ({ name }: Name, what: Declaration): void => {
      if (!this.declarations.has(name)) this.declarations.set(name, what);
    };
    for (const statement of statements) {
      if (statement.kind === "space" && statement.name.kind === "name") this.names.add(statement.name.name);
      if ("block" in statement) this.gather(statement.block);
      else if ("name" in statement) declare(statement.name, statement.kind);
      if (statement.kind === "var") for (const { name } of statement.variables) declare(name, "var");
      for (const name of statement.kind === "input" ? statement.names : []) {
        declare(name, "input");
        this.inputs.set(name.name, (statement as InputDeclaration).type.name === "Bool" ? "boolean" : "number");
      }
      if (statement.kind === "type") for (const { name } of statement.members) this.names.add(name);
      if (statement.kind === "proc") this.parameters.set(statement.name.name, statement.parameters);
      for (const cell of statement.kind === "cell" ? statement.cells : []) {
        declare(cell.name, "cell");
        if (!this.cells.get(cell.name.name)?.push(cell)) this.cells.set(cell.name.name, [cell]);
      }
    }
  }

  isTable(name: string): boolean {
    return this.declarations.get(name) === "data";
  }

  parametersOf(name: string): readonly Parameter[] {
    return this.parameters.get(name) ?? [];
  }

  isCell(name: Name, scope: Scope): boolean {
    return !name.bare && this.declarations.get(name.name) === "cell" && !boundIn(scope, name.name);
  }

  isBuiltIn(name: Name, scope: Scope): boolean {
    if (!mayBeBuiltIn(name) || name.bare || this.spaceNames.has(name)) return false;
    return !boundIn(scope, name.name) && !this.declarations.has(name.name) && !this.names.has(name.name);
  }

  /** Whether it stands for nothing else, and so can only be a name. */
  isWord(name: Name, scope: Scope): boolean {
    const what = this.declarations.get(name.name);
    if (what === "param" || what === "input" || (what === "var" && !this.names.has(name.name))) return false;
    return !boundIn(scope, name.name) && !this.isCell(name, scope) && !this.isBuiltIn(name, scope);
  }

  /** The first part of it that `fits`. */
  find(
    expression: Expression,
    scope: Scope,
    fits: (part: Expression, scope: Scope) => boolean,
  ): Expression | undefined {
    if (fits(expression, scope)) return expression;
    for (const [part, inner] of scopedParts(expression, scope)) {
      const found = this.find(part, inner, fits);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Whether its value depends on where or when it is evaluated. */
  reads(expression: Expression, outer: Scope): boolean {
    const isRead = (part: Expression, scope: Scope): boolean => {
      if (part.kind === "call") return part.callee.name === "size";
      if (part.kind === "indexed") return this.isCell(part.family, scope);
      if (part.kind !== "name") return false;
      if (boundIn(scope, part.name)?.role === "constraint") return this.carriesReads;
      return this.isCell(part, scope) || this.isBuiltIn(part, scope);
    };
    return this.find(expression, outer, isRead) !== undefined;
  }

  clockIn(expression: Expression, outer: Scope): Expression | undefined {
    return this.find(
      expression,
      outer,
      (part, scope) => part.kind === "name" && part.name === "now" && this.isBuiltIn(part, scope),
    );
  }

  /** Whether it is about constraint variables. Those under `knows` or `value` are that call's own affair. */
  hasVariables(expression: Expression, scope: Scope): boolean {
    const name = expression.kind === "indexed" ? expression.family : expression;
    if (name.kind === "name") {
      const binding = boundIn(scope, name.name);
      if (binding !== undefined) return binding.role === "variable" || binding.role === "constraint";
      return this.declarations.get(name.name) === "var";
    }
    if (expression.kind === "path" || (expression.kind === "call" && !FUNCTIONS.includes(expression.callee.name)))
      return false;
    return scopedParts(expression, scope).some(([part, inner]) => this.hasVariables(part, inner));
  }

  /** By its form alone. */
  kindOf(expression: Expression, scope: Scope): Kind {
    if (isTest(expression)) return "boolean";
    switch (expression.kind) {
      case "literal":
        return typeof expression.value === "boolean" ? "boolean" : isQid(expression.value) ? "name" : "number";
      case "name":
        if (this.isBuiltIn(expression, scope)) return expression.name === "now" ? "number" : "path";
        if (this.isWord(expression, scope)) return "name";
        if (boundIn(scope, expression.name)) return boundIn(scope, expression.name)!.kind ?? "any";
        return this.declarations.get(expression.name) === "param"
          ? "number"
          : (this.inputs.get(expression.name) ?? "any");
      case "conditional":
        return joinKinds([this.kindOf(expression.yes, scope), this.kindOf(expression.no, scope)]);
      case "call":
        return expression.callee.name === "Discrete" ? "any" : "number";
      case "path":
        return "path";
      default:
        return ["unary", "binary", "quantified"].includes(expression.kind) ? "number" : "any";
    }
  }
}
