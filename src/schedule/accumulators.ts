// Updates that commute: each combines a field with a value by one associative and commutative operator, as in
// `total(K) add(N) => total(K + N)`, and nothing else looks at that field.
import { isAttributeSet } from "../match/bag.js";
import { isPlain, normalize, patternKey } from "../match/shape.js";
import type { Run } from "../rewrite/run.js";
import type { Pattern, Variable } from "../term/pattern.js";
import { isSubsort, type Sort } from "../term/signature.js";
import { sortOf } from "../term/sorts.js";
import { countIn, patternsIn } from "../theory/statements.js";
import { isObject, type Place } from "./reaction.js";

/** How a statement uses a field. One that it only hands on or combines must still have the variable's sort. */
type Use = { readonly kind: "read" } | { readonly kind: "pass" | "combine"; readonly sort: Sort; readonly by?: string };

interface Update {
  /** The element as the right side puts it back. */
  readonly version: Pattern;
  readonly uses: ReadonlyMap<string, Use>;
}

const OTHER_ATTRIBUTES = "...";

/** The arguments of a constructor, with each attribute of an object as one. */
function fieldsOf({ program }: Run, pattern: Pattern): Map<string, Pattern> | undefined {
  if (pattern.kind !== "application" || !isPlain(pattern.op) || !program.isConstructor(pattern.op)) return undefined;
  const { op, args } = pattern;
  const fields = args.map((arg, i): [string, Pattern] => [`${op.id} ${i}`, arg]);
  const last = isObject(op) ? fields.pop()?.[1] : undefined;
  const attributes = last?.kind === "application" && isAttributeSet(last.op) ? last.args : last ? [last] : [];
  for (const each of attributes) {
    if (each.kind === "variable") fields.push([OTHER_ATTRIBUTES, each]);
    else if (each.kind !== "application" || !program.isConstructor(each.op)) return undefined;
    else fields.push(...each.args.map((arg, i): [string, Pattern] => [`${each.op.id} ${i}`, arg]));
  }
  const byName = new Map(fields);
  return byName.size === fields.length ? byName : undefined;
}

/** The operator by which `after` combines the variable with other values. Sums, differences and successors are one. */
function combinerOf(run: Run, before: Variable, after: Pattern): string | undefined {
  if (after.kind !== "application" || !isSubsort(sortOf(run.construct(after), run.signature), before.sort)) return;
  const { op, args } = after;
  const { assoc, comm, special } = op.attributes;
  const index = args.map(patternKey).indexOf(patternKey(before));
  if (index >= 0 && assoc && comm) return special === "add" ? "add" : String(op.id);
  return index === 0 && (special === "successor" || special === "subtract") ? "add" : undefined;
}

/** Undefined unless the statement puts the element back, with no change but by combining. */
export function updateOf(run: Run, { reaction: { statement, elements, products }, index }: Place): Update | undefined {
  const before = fieldsOf(run, elements[index]);
  const tested = [statement.left, ...statement.conditions.flatMap(patternsIn)];
  const useOf = (name: string, old: Pattern, now: Pattern | undefined): Use | undefined => {
    if (now === undefined) return undefined;
    const isFree = old.kind === "variable" && countIn(tested, old) === 1 && countIn(products, old) === 1;
    if (patternKey(old) === patternKey(now))
      return isFree ? { kind: "pass", sort: old.sort } : name === OTHER_ATTRIBUTES ? undefined : { kind: "read" };
    const by = isFree && name !== OTHER_ATTRIBUTES ? combinerOf(run, old, normalize(now)) : undefined;
    return by === undefined ? undefined : { kind: "combine", sort: (old as Variable).sort, by };
  };
  for (const version of products) {
    const after = fieldsOf(run, version);
    if (before === undefined || after?.size !== before.size || !haveOneTop(version, elements[index])) continue;
    const uses = [...before].map(([name, old]) => [name, useOf(name, old, after.get(name))] as const);
    // Two elements must not both take one product for their own.
    const isOwn = elements.every((other, i) => i === index || !haveOneTop(other, version));
    if (isOwn && uses.every(([, use]) => use !== undefined)) return { version, uses: new Map(uses as [string, Use][]) };
  }
  return undefined;
}

const haveOneTop = (one: Pattern, other: Pattern): boolean =>
  one.kind === "application" && other.kind === "application" && one.op === other.op;

/** Whether an element that stands in both places leaves both matches possible, and ends the same in either order. */
export function commuteOn(run: Run, one: Place, other: Place): boolean {
  const [ours, theirs] = [updateOf(run, one), updateOf(run, other)];
  if (ours === undefined || theirs === undefined) return false;
  return [...ours.uses].every(([name, x]) => {
    const y = theirs.uses.get(name);
    if (y === undefined || (x.kind !== "combine" && y.kind !== "combine")) return true;
    return x.kind !== "read" && y.kind !== "read" && x.sort === y.sort && (x.by ?? y.by) === (y.by ?? x.by);
  });
}
