// The names that are bound around a piece of text, and what each stands for.
import { type Binding, type Scope, bind, bindingOf } from "../../property/scope.js";
import type { Name } from "../../syntax/expression.js";
import type { Parameter } from "./tree.js";

/** What can be told of a value before the model runs. */
export type Kind = "number" | "boolean" | "name" | "path" | "any";

export interface Bound extends Binding {
  /** Without one, the name stands for a value. The value of a row is its number in the table. */
  readonly role?: "constraint" | "process" | "row" | "variable";
  readonly kind?: Kind;
  /** The table of a row, the sort of a variable, or the parameter itself. */
  readonly of?: Name;
}

export const boundIn = (scope: Scope, name: string): Bound | undefined => bindingOf(scope, name);

export const bindAs = (outer: Scope, name: string, traits: Partial<Bound>): Bound =>
  Object.assign(bind(outer, name, undefined), traits);

const ROLES = new Map<string | undefined, Bound["role"]>([
  ["Constraint", "constraint"],
  ["Process", "process"],
]);

export const roleOfParameter = (parameter: Parameter | undefined): Bound["role"] => ROLES.get(parameter?.type?.name);

export const withParameters = (scope: Scope, parameters: readonly Parameter[]): Scope =>
  parameters.reduce<Scope>((outer, each) => bindAs(outer, each.name, { role: roleOfParameter(each), of: each }), scope);

export const withoutValues = (scope: Scope): Scope =>
  scope && { ...scope, value: undefined, outer: withoutValues(scope.outer) };
