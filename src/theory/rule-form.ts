// How a rule is applied, in either tier.
import { InputError } from "../diagnostic/errors.js";
import { fixedTop, normalize, partsOf, staysLazy } from "../match/shape.js";
import type { Extension } from "../match/stages.js";
import { make } from "../term/build.js";
import type { Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";
import type { Program } from "./program.js";
import { leftOf } from "./statement-index.js";
import { boundBy, evaluatedIn, extensionFor, passedOn } from "./statements.js";
import type { Condition, Rule } from "./theory.js";

export interface RuleForm {
  /** The rule, or one way in which its left side collapses. */
  readonly rule: Rule;
  /** Whether it is for the inside of a lazy argument, where its subject is unreduced and its result stays so. */
  readonly lazy: boolean;
  /** For what is left of another rule once its elements are matched: that rule's. */
  readonly rank?: RuleReading["rank"];
}

export interface RuleReading {
  readonly left: Pattern;
  readonly right: Pattern;
  /** The associative operator on top of the left side, which is then matched with extension. */
  readonly op: Op | undefined;
  readonly extension: Extension | undefined;
  readonly rank: (top: Op) => number;
  /** The conditions that decide whether the rule applies. */
  readonly tests: readonly Condition[];
  /**
   * The last conditions, if they only name random draws, as `X := sample(D)` does. They are evaluated with the right
   * side, so that only the rewrite that is taken draws.
   */
  readonly draws: readonly Condition[];
}

export function readRule(program: Program, rule: Rule): RuleReading {
  const [left, right] = [leftOf(rule), normalize(rule.right)];
  const op = left.kind === "application" && left.op.attributes.assoc ? left.op : undefined;
  // There are fewer of the elements that a rule consumes, such as messages, than of those that it puts back.
  const lasting = new Set(op === undefined ? [] : partsOf(op, right).map(fixedTop));
  const cut = firstDraw(program, rule);
  return {
    left,
    right,
    op,
    extension: op && extensionFor(op, passedOn(op, left, { ...rule, right })),
    rank: (top) => top.rank + (lasting.has(top) ? 2 ** 36 : 0),
    tests: rule.conditions.slice(0, cut),
    draws: rule.conditions.slice(cut),
  };
}

/** A weight may read any variable, so a rule that has one draws before it is weighed. */
export function firstDraw({ effects }: Program, { left, conditions, weight }: Rule): number {
  const first = conditions.findIndex((each) => evaluatedIn(each).some((term) => effects.occurIn(term)));
  const boundBefore = (index: number): number => boundBy({ left, conditions: conditions.slice(0, index) }).length;
  const onlyNames = (each: Condition, i: number): boolean =>
    i < first || (each.kind === "match" && each.pattern.kind === "variable" && boundBefore(i) < boundBefore(i + 1));
  const readsMatch = weight !== undefined && weight.kind !== "literal";
  return first >= 0 && !readsMatch && conditions.every(onlyNames) ? first : conditions.length;
}

export function misfitDraw({ span }: Rule): never {
  throw new InputError("a value drawn in this rule's condition does not have its variable's sort", span);
}

/** A rule's result among what lay outside its match. Among the arguments of a lazy operator it waits, as they do. */
export function joinParts(
  run: { apply(op: Op, args: readonly Term[]): Term; reduce(term: Term): Term },
  op: Op,
  parts: readonly Term[],
  lazy: boolean,
): Term {
  if (parts.length > 1) return lazy ? make(op, parts) : run.apply(op, parts);
  return !lazy && staysLazy(op, 0) ? run.reduce(parts[0]) : parts[0];
}
