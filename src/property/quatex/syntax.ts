import type { Span } from "../../diagnostic/errors.js";

export type Expression = { readonly span: Span } & (
  | { readonly kind: "literal"; readonly value: number | string }
  | { readonly kind: "variable" | "constant"; readonly name: string }
  /** `plain` is false for a field without `:g`, where a whole number is written as `3.0`. */
  | { readonly kind: "format"; readonly parts: readonly { readonly value: Expression; readonly plain: boolean }[] }
  | { readonly kind: "prefixed"; readonly prefixes: readonly string[]; readonly operand: Expression }
  /** Operators of one precedence, applied from the left. */
  | { readonly kind: "chain"; readonly operands: readonly Expression[]; readonly operators: readonly string[] }
  | { readonly kind: "if"; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
  /** `next` is a call after `#`, and an observation is a method of `s`. */
  | { readonly kind: "call" | "next" | "observation"; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: "discard" }
);

export interface Definition {
  readonly kind: "definition";
  readonly span: Span;
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: Expression;
}

export interface Evaluation {
  readonly kind: "eval";
  readonly span: Span;
  readonly expressions: readonly Expression[];
  readonly range?: {
    readonly name: string;
    readonly from: Expression;
    readonly step: Expression;
    readonly to: Expression;
  };
  readonly delta?: Expression;
  /** It asks for the long run of each expression. */
  readonly steady?: boolean;
}

export type Statement =
  Definition | Evaluation | { readonly kind: "import"; readonly span: Span; readonly path: string };

export function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "format":
      return expression.parts.map(({ value }) => value);
    case "prefixed":
      return [expression.operand];
    case "chain":
      return expression.operands;
    case "if":
      return [expression.condition, expression.yes, expression.no];
    default:
      return "args" in expression ? expression.args : [];
  }
}
