// The descent functions on the sorts of a module, and `wellFormed`.
import { elementsOf } from "../../term/build.js";
import { isSubsort, type Kind, type Sort } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { operatorName } from "../syntax/names.js";
import { InvalidMetaTerm } from "./constructors.js";
import { downSubstitution } from "./matching.js";
import { descent, type MetaBuiltin, type MetaBuiltins, type Target } from "./reflection.js";

const setOf = ({ meta }: Target, items: readonly Term[]): Term => meta.join(meta.collectionIn("fmod", 2), items);

/** A function from types to a truth, a type or a set of types. */
const onTypes = (compute: (...types: Sort[]) => boolean | Sort | readonly Sort[]): MetaBuiltin =>
  descent((target, args) => {
    const result = compute(...args.slice(1).map((each) => target.down.type(each)));
    if (typeof result === "boolean") return result;
    const types = [result].flat().map((sort) => target.up.type(sort));
    return setOf(target, types);
  });

function asKind({ isKind, kind, name }: Sort): Kind {
  if (!isKind) throw new InvalidMetaTerm(`${name} is a sort, and a kind is needed, as getKind gives`);
  return kind;
}

function greatest<T>(items: readonly T[], isBelow: (lower: T, upper: T) => boolean): T[] {
  return items.filter((item) => !items.some((other) => isBelow(item, other) && !isBelow(other, item)));
}

function maximalArities(target: Target, [, name, types, result]: Term[]): Term {
  const { meta, up, down, flat } = target;
  const list = meta.collectionIn("op", 1);
  const kinds = elementsOf(list, types).map((each) => down.type(each).kind);
  const sort = down.type(result);
  const op = flat.signature.opsNamed(operatorName([meta.text(name)])).find(({ declarations, attributes, kind }) => {
    const { domain } = declarations[0];
    const isCounted = attributes.assoc ? kinds.length >= 2 : kinds.length === domain.length;
    return kind === sort.kind && isCounted && domain.every((each, i) => each.kind === kinds[i]);
  });
  const literal = kinds.length === 0 ? flat.vocabulary.namedLiterals.get(meta.text(name)) : undefined;
  if (literal?.sort.kind === sort.kind) return setOf(target, isSubsort(literal.sort, sort) ? [list.unit!] : []);
  if (op === undefined) throw new InvalidMetaTerm(`${flat.name} has no operator ${meta.text(name)} with these kinds`);
  const domains = op.declarations
    .filter(({ range }) => isSubsort(range, sort))
    .flatMap(({ domain }) => (op.attributes.comm ? [domain, domain.toReversed()] : [domain]));
  const widest = greatest(domains, (lower, upper) => lower.every((each, i) => isSubsort(each, upper[i])));
  const lists = widest.map((domain) => domain.map((each) => up.type(each)));
  return setOf(
    target,
    lists.map((each) => meta.join(list, each)),
  );
}

/** Whether `read` finds nothing wrong. That is the question, so there is no warning. */
function isValid(read: () => unknown): boolean {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof InvalidMetaTerm) return false;
    throw error;
  }
}

export const sortBuiltins: MetaBuiltins = {
  "sort-below": onTypes(isSubsort),
  "same-kind": onTypes((one, other) => one.kind === other.kind),
  "lesser-sorts": onTypes((upper) => upper.kind.sorts.filter((sort) => sort !== upper && isSubsort(sort, upper))),
  "lower-bounds": onTypes((one, other) => {
    const common = [one.kind.top, ...one.kind.sorts].filter((sort) => isSubsort(sort, one) && isSubsort(sort, other));
    return greatest(common, isSubsort);
  }),
  "complete-name": onTypes((type) => type),
  kind: onTypes(({ kind }) => kind.top),
  "maximal-sorts": onTypes((type) => asKind(type).maximal),
  "minimal-sorts": onTypes((type) => asKind(type).sorts.filter(({ children }) => children.length === 0)),
  kinds: descent((target) =>
    setOf(
      target,
      target.flat.signature.kinds.map(({ top }) => target.up.type(top)),
    ),
  ),
  "least-sort": descent(({ run, up, down }, args) => up.typeOf(run.construct(down.pattern(args[1])))),
  "maximal-arities": descent(maximalArities),
  "good-module": (reflection) => (module) => isValid(() => reflection.target(module)),
  "good-term": descent(({ down }, args) => isValid(() => down.pattern(args[1]))),
  "good-substitution": descent((target, args) => isValid(() => downSubstitution(target, args[1]))),
};
