import type { Term } from "../term/term.js";

/** The names bound around an expression, innermost first: arguments, and the indices of `for` and of quantifiers. */
export type Scope = Binding | undefined;

export interface Binding {
  readonly name: string;
  /** Undefined while a text is only being checked. A quantifier sets it anew for each member. */
  value: Term | undefined;
  readonly outer: Scope;
  /** For an index whose values need not be whole numbers. */
  readonly show?: (value: Term) => string;
}

export const bind = (outer: Scope, name: string, value: Term | undefined): Binding => ({ name, value, outer });

export function bindingOf(scope: Scope, name: string): Binding | undefined {
  while (scope !== undefined && scope.name !== name) scope = scope.outer;
  return scope;
}

/** Outermost first. */
export function bindingsIn(scope: Scope): Binding[] {
  const found: Binding[] = [];
  for (; scope !== undefined; scope = scope.outer) found.push(scope);
  return found.reverse();
}

/** What tells apart the copies that `for` blocks make of a declaration, as in ", for i = 1". */
export function roundText(scope: Scope): string {
  const indices = bindingsIn(scope).map(({ name, value, show = String }) => `${name} = ${show(value!)}`);
  return indices.length === 0 ? "" : `, for ${indices.join(", ")}`;
}
