import type { Pattern } from "../../term/pattern.js";
import { type Op, type Signature, type Sort, isSubsort } from "../../term/signature.js";
import { binarySort, sortOf } from "../../term/sorts.js";

/** The least sort that the declarations of its operators give a term as it is written, without memberships. */
export function declaredSort(pattern: Pattern, signature: Signature): Sort {
  if (pattern.kind === "variable") return pattern.sort;
  if (pattern.kind === "literal") return sortOf(pattern.value, signature, pattern.home);
  const { op } = pattern;
  const sorts = pattern.args.map((arg) => declaredSort(arg, signature));
  return op.arity === 2 ? sorts.reduce((left, right) => binarySort(op, left, right)) : leastRange(op, sorts);
}

function leastRange({ declarations, kind }: Op, sorts: readonly Sort[]): Sort {
  const fitting = declarations.filter(({ domain }) => domain.every((sort, i) => isSubsort(sorts[i], sort)));
  return fitting.reduce((least, { range }) => (isSubsort(range, least) ? range : least), kind.top);
}
