import { argumentsOf } from "../../term/build.js";
import { type Declaration, type Sort, isSubsort } from "../../term/signature.js";
import { sortOf, type Sorting } from "../../term/sorts.js";
import { type Term, isNode } from "../../term/term.js";
import { asVariable } from "../../term/variable.js";
import { quoted } from "../syntax/tokens.js";

/** Finds the innermost part of a term that has no sort, and says which of its arguments does not fit. */
export function explainKind(term: Term, sorting: Sorting, print: (term: Term) => string): string | undefined {
  const lacksSort = (part: Term): boolean => sortOf(part, sorting).isKind;
  if (!isNode(term) || !lacksSort(term)) return undefined;
  let node = term;
  for (
    let inner: Term | undefined = term;
    inner !== undefined && isNode(inner);
    inner = argumentsOf(node).find(lacksSort)
  )
    node = inner;
  const { op } = node;
  if (op.isVariable) return `the variable ${asVariable(node)!.name} has only a kind`;
  const args = argumentsOf(node);
  const sorts = args.map((arg) => sortOf(arg, sorting));
  const placeOf = (i: number): number => (args.length === op.arity ? i : i < args.length - 1 ? 0 : 1);
  const misfits = ({ domain }: Declaration): number[] =>
    sorts.flatMap((sort, i) => (isSubsort(sort, domain[placeOf(i)]) ? [] : [i]));
  const total = op.declarations.filter(({ range }) => !range.isKind);
  const fitsPartial = op.declarations.some((declaration) => misfits(declaration).length === 0);
  if (total.length === 0 || fitsPartial)
    return `${op.name} is partial, and no equation or membership gives ${quoted(print(node))} a sort`;
  const isWider = (a: Declaration, b: Declaration): boolean =>
    a.domain.every((sort: Sort, i) => isSubsort(b.domain[i], sort));
  const closest = total.reduce((best, each) => {
    const difference = misfits(each).length - misfits(best).length;
    return difference < 0 || (difference === 0 && isWider(each, best)) ? each : best;
  });
  const [i] = misfits(closest);
  const wanted = closest.domain[placeOf(i)].name;
  return `argument ${i + 1} of ${op.name}, ${quoted(print(args[i]))}, has the sort ${sorts[i].name}, but must have the sort ${wanted}`;
}
