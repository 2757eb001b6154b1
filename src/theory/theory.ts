import type { Span } from "../diagnostic/errors.js";
import type { Pattern } from "../term/pattern.js";
import type { Signature, Sort } from "../term/signature.js";

/** One conjunct of a condition. A bare Boolean term `t` is the equality `t = true`. */
export type Condition =
  | { readonly kind: "equal"; readonly left: Pattern; readonly right: Pattern }
  | { readonly kind: "match"; readonly pattern: Pattern; readonly subject: Pattern }
  | { readonly kind: "sort"; readonly subject: Pattern; readonly sort: Sort }
  | { readonly kind: "rewrite"; readonly subject: Pattern; readonly pattern: Pattern };

export interface Statement {
  readonly left: Pattern;
  /** Every variable is bound, by the left side or an earlier conjunct, before it is used. */
  readonly conditions: readonly Condition[];
  readonly label?: string;
  readonly metadata?: string;
  /** Maude's `print` attribute: the engine reports the statement to its observer even when it is not tracing. */
  readonly prints?: boolean;
  readonly span?: Span;
  /** The modules that its own module names as imports. The statements of one module share the array. */
  readonly imports?: readonly string[];
}

export interface Equation extends Statement {
  readonly right: Pattern;
  readonly owise?: boolean;
}

export interface Rule extends Statement {
  readonly right: Pattern;
  /** A number over the rule's variables, whose value comes with each redex. */
  readonly weight?: Pattern;
}

export interface Membership extends Statement {
  readonly sort: Sort;
}

/** A module with its imports flattened, and without its `nonexec` statements. Theories over one signature have the same memberships and laws of idempotence. */
export interface Theory {
  readonly name: string;
  readonly signature: Signature;
  readonly equations: readonly Equation[];
  readonly memberships: readonly Membership[];
  readonly rules: readonly Rule[];
  /** A rule applies to 5 as a whole, and not to the smaller numbers inside it. */
  readonly wholeNumerals?: boolean;
  /** The tables of `memo` operators are emptied once their results have taken this many rewrites to compute. */
  readonly memoBudget?: number;
}
