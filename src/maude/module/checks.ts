// What can be wrong with an operator's declaration, or with the variables of a statement.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { type Pattern, type Variable, occurrences } from "../../term/pattern.js";
import { type Declaration, type Op, type Sort, isSubsort } from "../../term/signature.js";
import { evaluatedIn } from "../../theory/statements.js";
import type { Statement } from "../../theory/theory.js";
import { piecesOf } from "../syntax/names.js";
import { quoted, spanOf } from "../syntax/tokens.js";
import type { OperatorAttributes, Tokens } from "../syntax/tree.js";
import { ANY } from "../syntax/vocabulary.js";
import type { OperatorDeclaration } from "./module.js";

export type ReportProblem = (error: InputError, severity?: "warning") => void;

const FORMAT_WORD = /^(d|[-+nitso!?ufxhprgybmcwPRGYBMCW]+)$/;

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** The attributes without those that the operator cannot have. */
export function checkAxioms(
  { name, attributes, span }: OperatorDeclaration,
  domain: readonly Sort[],
  range: Sort,
  report?: ReportProblem,
): OperatorAttributes {
  let kept = attributes;
  const drop = (key: keyof OperatorAttributes, message: string, severity?: "warning"): void => {
    kept = { ...kept, [key]: undefined };
    report?.(new InputError(message, span), severity);
  };
  const arity = domain.length;
  const isClosed = (i: number): boolean => domain[i].kind === range.kind;
  const { assoc, comm, idem, iter, identity, gather, format, strategy, frozen } = attributes;
  if (assoc && !(arity === 2 && isClosed(0) && isClosed(1)))
    drop("assoc", `${name} is assoc, so it needs two arguments of the kind of its result`);
  if (comm && !(arity === 2 && domain[0].kind === domain[1].kind))
    drop("comm", `${name} is comm, so it needs two arguments of one kind`);
  if (idem && !(arity === 2 && isClosed(0) && isClosed(1)))
    drop("idem", `${name} is idem, so it needs two arguments of the kind of its result`);
  else if (idem && assoc)
    drop("idem", `idem is ignored with assoc, as in Maude: give ${name} an equation for it`, "warning");
  if (iter && !(arity === 1 && isClosed(0)))
    drop("iter", `${name} is iter, so it needs one argument of the kind of its result`);
  if (
    identity &&
    !(arity === 2 && (identity.side === "right" || isClosed(1)) && (identity.side === "left" || isClosed(0)))
  )
    drop(
      "identity",
      `${name} has an identity, so it needs two arguments, and the other one has the kind of its result`,
    );
  if (strategy?.some((i) => i > arity)) {
    kept = { ...kept, strategy: strategy.filter((i) => i <= arity) };
    report?.(new InputError(`the strategy of ${name} names an argument that it does not have`, span), "warning");
  }
  if (frozen?.some((i) => i < 1 || i > arity)) drop("frozen", `frozen names an argument that ${name} does not have`);
  if (attributes.precedence! > ANY) drop("precedence", `a precedence lies between 0 and ${ANY}`);
  const word = format?.find((each) => !FORMAT_WORD.test(each));
  if (word !== undefined)
    drop("format", `${quoted(word)} is no format word: use d, or letters such as s, n, i, + and -`);
  if (report === undefined) return kept;
  const pieces = piecesOf(name);
  const holes = pieces.filter((piece) => piece === "_").length;
  if (holes > 0 && holes !== arity)
    report(new InputError(`${name} has ${count(holes, "underscore")}, but ${count(arity, "argument")}`, span));
  else if (name === "_")
    report(new InputError("an operator needs more than an underscore for its name", span, "Use a subsort."));
  else if (gather && holes > 0 && gather.length !== arity)
    drop("gather", `gather needs ${count(arity, "letter")} for ${name}`);
  else if (format && holes === arity && format.length !== pieces.length + 1)
    drop(
      "format",
      `format needs ${pieces.length + 1} words for ${name}: one before each token, and one after the last`,
    );
  return kept;
}

export function checkPolymorph({ poly, identity }: OperatorAttributes, arity: number, span: Span): void {
  if (poly?.some((place) => place > arity))
    throw new InputError("poly names places of the operator, with 0 for its result", span);
  const side = arity === 2 ? identity?.side : undefined;
  if (
    poly !== undefined &&
    side !== undefined &&
    (side === "both" || poly.includes(side === "left" ? 1 : 2) || !poly.includes(0) || poly.length < 2)
  )
    throw new InputError("a polymorph's identity must be its one argument that is not polymorphic", span);
}

/** All the declarations of an operator in one kind share their axioms. */
export function checkOverloading(
  { name, attributes, span }: OperatorDeclaration,
  known: Op | undefined,
  hasIdentity: boolean,
  report: ReportProblem,
): void {
  if (attributes.ditto) {
    if (known === undefined)
      report(new InputError(`ditto needs an earlier declaration of ${name} with the same kinds`, span));
    return;
  }
  const earlier = known && { ...known.attributes, identity: hasIdentity };
  const differing =
    earlier && (["assoc", "comm", "iter", "identity"] as const).find((key) => !attributes[key] !== !earlier[key]);
  if (differing === undefined) return;
  const message = `${name} was declared ${attributes[differing] ? "without" : "with"} ${differing} before, with the same kinds`;
  report(new InputError(message, span, "Give both declarations the same attributes, or use ditto."));
}

/** Whether the operator, as an earlier declaration made it, has other axioms or another built-in than this one states. */
export function isOverruled({ attributes: stated }: OperatorDeclaration, { attributes: kept }: Op): boolean {
  if (stated.ditto) return false;
  if (stated.special !== undefined && stated.special[0] !== kept.special) return true;
  return !stated.assoc !== !kept.assoc || !stated.comm !== !kept.comm;
}

/** For imported operators that a module's subsorts, or a renaming, make into one. */
export const mergedOperators = (names: readonly string[], span: Span): InputError =>
  new InputError(
    `operators with different meanings have the same name and kinds here, and only the first is kept: ${names.join(" ")}`,
    span,
    "Rename one of each, or keep their sorts in different kinds, as with op [_] : Float -> Value .",
  );

/** How many lists of argument sorts are tried for one pair of declarations. */
const MOST_TRIED = 256;

/** Maude's preregularity: whatever sorts the arguments have, the declarations that fit give one least sort. */
export function checkLeastSorts(op: Op, span: Span): InputError | undefined {
  const { declarations } = op;
  const fitting = (sorts: readonly Sort[]): Sort[] => {
    const orders = op.attributes.comm ? [sorts, sorts.toReversed()] : [sorts];
    const fits = ({ domain }: Declaration): boolean =>
      orders.some((order) => order.every((sort, i) => isSubsort(sort, domain[i])));
    return declarations.filter(fits).map(({ range }) => range);
  };
  for (const [i, first] of declarations.entries()) {
    const below = first.domain.map(sortsBelow);
    for (const second of declarations.slice(i + 1)) {
      if (isSubsort(first.range, second.range) || isSubsort(second.range, first.range)) continue;
      const shared = below.map((sorts, k) => sorts.filter((sort) => isSubsort(sort, second.domain[k])));
      if (shared.some((sorts) => sorts.length === 0)) continue;
      const candidates = shared
        .map(greatest)
        .reduce<Sort[][]>(
          (starts, sorts) => starts.flatMap((start) => sorts.map((each) => [...start, each])).slice(0, MOST_TRIED),
          [[]],
        );
      const hasLeast = (ranges: Sort[]): boolean =>
        ranges.some((least) => ranges.every((range) => isSubsort(least, range)));
      const sorts = candidates.find((each) => !hasLeast(fitting(each)));
      if (sorts === undefined) continue;
      const term = sorts.length === 0 ? op.name : `${op.name} of ${sorts.map(({ name }) => name).join(", ")}`;
      const message = `${term} has both the sorts ${first.range.name} and ${second.range.name}, and no least one`;
      return new InputError(message, span, "Declare it also with a sort below both.");
    }
  }
  return undefined;
}

/** A sort and all its subsorts. */
function sortsBelow(sort: Sort): Sort[] {
  const found = new Set(sort.isKind ? [sort, ...sort.kind.sorts] : [sort]);
  for (const each of found) for (const child of each.children) found.add(child);
  return [...found];
}

function greatest(sorts: readonly Sort[]): Sort[] {
  return sorts.filter((sort) => !sorts.some((other) => other !== sort && isSubsort(sort, other)));
}

/** The first variable that is used before the left side or an earlier condition binds it, if it is not `given`. */
export function firstUnbound(
  { left, conditions, right }: Pick<Statement, "left" | "conditions"> & { readonly right?: Pattern },
  given: readonly Variable[] = [],
): Variable | undefined {
  // A token stands for one object, so that most variables are found by identity.
  const bound = new Set<Variable>([...given, ...occurrences(left)]);
  const isFree = (each: Variable): boolean =>
    !bound.has(each) && ![...bound].some(({ name, sort }) => name === each.name && sort === each.sort);
  for (const condition of conditions) {
    const free = evaluatedIn(condition).flatMap(occurrences).find(isFree);
    if (free !== undefined) return free;
    if ("pattern" in condition) for (const each of occurrences(condition.pattern)) bound.add(each);
  }
  return right && occurrences(right).find(isFree);
}

export function unbound({ name, sort }: Variable, body: Tokens): InputError {
  const at = Math.max(
    0,
    body.texts.findIndex((text) => text === name || text === `${name}:${sort.name.replace(/[[{].*/, "")}`),
  );
  return new InputError(
    `the variable ${name} is used before it is bound`,
    spanOf(body, at, at + 1),
    `Put it in the left side, bind it by a condition ${name} := t, or mark the statement [nonexec].`,
  );
}
