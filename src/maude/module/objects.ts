// The conventions of object-oriented modules (Maude's manual, chapter 8): a statement names only the attributes that
// it cares about, and holds for subclasses too. Completion makes both explicit.
import type { Condition } from "../../theory/theory.js";
import { equal } from "../../term/order.js";
import {
  type Application,
  type Pattern,
  type Variable,
  application,
  occurrences,
  variable,
} from "../../term/pattern.js";
import { type Op, type Signature, type Sort, isSubsort } from "../../term/signature.js";
import type { ModuleStatement } from "./module.js";

/** An object as it is written: `< name : class | attributes, rest >`. */
interface Occurrence {
  readonly term: Application;
  readonly attributes: Map<Op, Pattern>;
  readonly rest: Variable | undefined;
}

/** A statement whose objects do not follow the conventions stays as it is, as in Maude. */
export function completeObjects(statement: ModuleStatement, signature: Signature): ModuleStatement {
  const object = signature.ops.find((op) => op.attributes.role === "object" && op.arity === 3);
  const setSort = object?.declarations[0].domain[2];
  const union = signature.ops.find((op) => op.kind === setSort?.kind && op.shape === "bag");
  if (object === undefined || setSort === undefined || union === undefined) return statement;

  const { conditions } = statement;
  const patterns = [statement.left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : []))];
  const subjects = conditions.flatMap((each) => (each.kind === "equal" ? [each.left, each.right] : [each.subject]));
  if (statement.kind !== "mb") subjects.push(statement.right);
  const taken = new Set([...patterns, ...subjects].flatMap(occurrences).map(({ name }) => name));
  const fresh = (base: string, sort: Sort): Variable => {
    let name = base;
    for (let i = 2; taken.has(name); i++) name = `${base}${i}`;
    taken.add(name);
    return variable(name, sort);
  };

  const matched = patterns.flatMap((pattern) => objectsIn(pattern, object));
  const built = subjects.flatMap((subject) => objectsIn(subject, object));
  const completed = new Map<Pattern, Pattern[]>();
  for (const term of matched) {
    const isNamesake = (other: Application): boolean => isSame(other.args[0], term.args[0]);
    const pattern = analyse(term, union, setSort);
    const copies = built.filter(isNamesake).map((copy) => analyse(copy, union, setSort));
    if (pattern === undefined || matched.filter(isNamesake).length > 1) return statement;
    if (!copies.every((copy): copy is Occurrence => copy !== undefined && copy.rest?.name === pattern.rest?.name))
      return statement;

    const written = term.args[1];
    const classSort =
      written.kind === "application" && written.args.length === 0 ? signature.sort(written.op.name) : undefined;
    const instanceClass =
      classSort !== undefined && classSort.kind === object.declarations[0].domain[1].kind
        ? fresh("V", classSort)
        : written;
    const rest = pattern.rest ?? fresh("Atts", setSort);
    const staysInClass = (copy: Occurrence): boolean => isSame(copy.term.args[1], written);
    for (const op of copies.flatMap((copy) => [...copy.attributes.keys()]))
      if (!pattern.attributes.has(op)) pattern.attributes.set(op, application(op, fresh("V", widest(op))));
    for (const each of [pattern, ...copies]) {
      const attributes = [...new Map([...pattern.attributes, ...each.attributes]).values()];
      const set = attributes.length === 0 ? rest : application(union, ...attributes, rest);
      completed.set(each.term, [each.term.args[0], staysInClass(each) ? instanceClass : each.term.args[1], set]);
    }
  }

  const complete = (pattern: Pattern): Pattern =>
    pattern.kind === "application"
      ? { ...pattern, args: (completed.get(pattern) ?? pattern.args).map(complete) }
      : pattern;
  const completeCondition = (condition: Condition): Condition => {
    if (condition.kind === "equal")
      return { ...condition, left: complete(condition.left), right: complete(condition.right) };
    if (condition.kind === "sort") return { ...condition, subject: complete(condition.subject) };
    return { ...condition, subject: complete(condition.subject), pattern: complete(condition.pattern) };
  };
  const parts = { left: complete(statement.left), conditions: conditions.map(completeCondition) };
  return statement.kind === "mb"
    ? { ...statement, ...parts }
    : { ...statement, ...parts, right: complete(statement.right) };
}

function objectsIn(pattern: Pattern, object: Op): Application[] {
  if (pattern.kind !== "application") return [];
  const inner = pattern.args.flatMap((arg) => objectsIn(arg, object));
  return pattern.op === object ? [pattern, ...inner] : inner;
}

/** Undefined unless the attributes are distinct constructors, with at most one variable for the others. */
function analyse(term: Application, union: Op, setSort: Sort): Occurrence | undefined {
  const elements = (set: Pattern): Pattern[] =>
    set.kind === "application" && set.op === union ? set.args.flatMap(elements) : [set];
  const attributes = new Map<Op, Pattern>();
  let rest: Variable | undefined;
  for (const element of elements(term.args[2])) {
    if (element.kind === "variable" && rest === undefined && isSubsort(setSort, element.sort)) rest = element;
    else if (element.kind !== "application" || attributes.has(element.op)) return undefined;
    else if (element.op.arity === 1 && element.op.declarations.some(({ range }) => !isSubsort(setSort, range)))
      attributes.set(element.op, element);
    else if (element.op.name !== "none") return undefined;
  }
  return { term, attributes, rest };
}

const widest = ({ declarations }: Op): Sort =>
  declarations
    .map(({ domain }) => domain[0])
    .reduce((wide, sort) => (isSubsort(sort, wide) ? wide : isSubsort(wide, sort) ? sort : sort.kind.top));

function isSame(left: Pattern, right: Pattern): boolean {
  if (left.kind === "literal") return right.kind === "literal" && equal(left.value, right.value);
  if (left.kind === "variable")
    return right.kind === "variable" && left.name === right.name && left.sort === right.sort;
  if (right.kind !== "application" || left.op !== right.op || left.args.length !== right.args.length) return false;
  return left.args.every((arg, i) => isSame(arg, right.args[i]));
}
