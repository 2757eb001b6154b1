// With an identity `nil`, the left side `P ; L` also matches what `P` does, when `L` is `nil`. If `P` has an associative
// operator of its own on top, it must then be matched with extension, as any left side of that operator is.
import { mayEqual, mayHaveTop } from "../match/shape.js";
import { vanishesAs } from "../term/build.js";
import { literal, occurrences, variableKey, type Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import type { Condition, Statement } from "./theory.js";

/** A part of a left side that can stand for all of it, and the conditions that make the other parts vanish. */
export interface Core {
  readonly left: Pattern;
  readonly conditions: readonly Condition[];
}

/** The pattern itself, and all that it can collapse to by identities, short of the inside of a `kept` operator. */
export function coresOf(left: Pattern, kept?: Op): Core[] {
  const whole = { left, conditions: [] };
  if (left.kind !== "application" || left.op === kept || left.op.unit === undefined) return [whole];
  const { op, args } = left;
  const cores = args.flatMap((arg, index) => {
    const others = args.filter((_, i) => i !== index);
    if (!others.every((other) => mayEqual(other, op.unit!))) return [];
    // Under a one-sided identity, only the arguments on that side can vanish.
    if ((index > 0 && !vanishesAs(op, 0)) || (index < args.length - 1 && !vanishesAs(op, 1))) return [];
    // A variable that must also be the identity matches nothing else.
    if (arg.kind === "variable" && others.flatMap(occurrences).map(variableKey).includes(variableKey(arg))) return [];
    const vanishing = others.map((pattern): Condition => ({ kind: "match", pattern, subject: literal(op.unit!) }));
    return coresOf(arg, kept).map((core) => ({ left: core.left, conditions: [...core.conditions, ...vanishing] }));
  });
  return [whole, ...cores];
}

/** Statements that together do to the terms of an associative operator what this one does. Its left side is normalized. */
export function formsFor<S extends Pick<Statement, "left" | "conditions">>(op: Op, statement: S, left: Pattern): S[] {
  if (left.kind !== "application" || left.op === op) return [statement];
  const cores = coresOf(left, op).filter((core) => mayHaveTop(core.left, op));
  const tops = cores.map((core) => (core.left.kind === "application" ? core.left.op : op));
  // What collapses under `idem` is matched whole.
  if (tops.some((top) => top.idempotent && top.shape === "free")) return [statement];
  return cores
    .filter((_, i) => tops[i] === op)
    .map((core) => ({ ...statement, left: core.left, conditions: [...core.conditions, ...statement.conditions] }));
}
