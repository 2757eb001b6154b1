import { InputError, type Span } from "../../diagnostic/errors.js";
import {
  type Attributes,
  type Declaration,
  type LiteralSorts,
  type Op,
  Signature,
  type Sort,
} from "../../term/signature.js";
import { BUBBLE, bubbleOf } from "../syntax/bubbles.js";
import { refusal } from "../syntax/refusals.js";
import type { OperatorAttributes } from "../syntax/tree.js";
import { Vocabulary } from "../syntax/vocabulary.js";
import {
  type ReportProblem,
  checkAxioms,
  checkLeastSorts,
  checkOverloading,
  isOverruled,
  mergedOperators,
} from "./checks.js";
import { isForeign } from "./library.js";
import type { Module, OperatorDeclaration, Type } from "./module.js";

export interface BuiltSignature {
  readonly vocabulary: Vocabulary;
  /** For each operator with an identity, the declaration that gives it. */
  readonly identities: ReadonlyMap<Op, OperatorDeclaration>;
  /** The declarations whose attributes gave way to those of an earlier one with the same kinds. */
  readonly overruled: ReadonlySet<Span>;
}

const AXIOMS = ["assoc", "comm", "idem", "iter"] as const;
const NAMED_LITERALS: Readonly<Record<string, boolean | 0>> = { true: true, false: false, zero: 0 };

/** The sorts and operators of a module and of all that it imports. Faults in its own declarations are reported. */
export function buildSignature(module: Module): BuiltSignature {
  const { parts } = module;
  const signature = new Signature();
  for (const { sorts } of parts) for (const name of sorts) signature.addSort(name);
  for (const part of parts)
    for (const { lower, upper, span } of part.subsorts)
      if (!signature.addSubsort(signature.sort(lower)!, signature.sort(upper)!))
        throw new InputError(
          `${lower} < ${upper} makes a cycle of subsorts`,
          part === module ? span : module.content.span,
        );
  signature.closeSorts();

  const vocabulary = new Vocabulary(signature);
  vocabulary.spacesCommas = parts.some(({ content }) => content.keyword.startsWith("o"));
  const operators = new Operators(module, vocabulary);
  for (const part of parts) operators.declareAll(part);
  const { identities, overloaded, overruled, merged } = operators;
  if (merged.size > 0) module.report(mergedOperators([...merged], module.content.span), "warning");
  for (const [op, span] of overloaded) {
    const warning = checkLeastSorts(op, span);
    if (warning !== undefined) module.report(warning, "warning");
  }
  for (const [name, type] of module.content.variables ?? []) {
    vocabulary.variables.set(name, resolve(signature, type));
    signature.rankOfName(name);
  }
  return { vocabulary, identities, overruled };
}

/** A declaration as each module above its own declares it again, which need not check it again. */
interface Checked {
  /** Places among its module's `types`. */
  readonly domain: readonly number[];
  readonly range: number;
  readonly ctor: boolean | undefined;
  /** Present once it has given an operator all its attributes. Kinds only ever merge, so they still hold. */
  attributes: Attributes | undefined;
  hash: number | undefined;
}

interface CheckedPart {
  /** The distinct sorts and kinds that its declarations name. */
  readonly types: readonly Type[];
  /** None for a literal, a polymorph, a bubble or a hook of Maude's. */
  readonly declarations: readonly (Checked | undefined)[];
}

const checkedParts = new WeakMap<Module, CheckedPart>();

function checkedPartOf(part: Module): CheckedPart {
  const known = checkedParts.get(part);
  if (known !== undefined) return known;
  const types: Type[] = [];
  const places = new Map<string, number>();
  const placeOf = (type: Type): number => {
    const key = type.isKind ? `[${type.sort}` : type.sort;
    return places.get(key) ?? places.set(key, types.push(type) - 1).size - 1;
  };
  const declarations = part.operators.map(({ domain, range, attributes: { special, poly, ctor } }) => {
    const hook = special?.[0];
    if (poly !== undefined || (hook !== undefined && (hook === BUBBLE || isForeign(hook) || isLiteralHook(hook))))
      return undefined;
    return { domain: domain.map(placeOf), range: placeOf(range), ctor, attributes: undefined, hash: undefined };
  });
  return checkedParts.set(part, { types, declarations }).get(part)!;
}

const isLiteralHook = (hook: string): boolean => hook.startsWith("literal-");

/** Declares the operators of a module's parts in its signature. */
class Operators {
  readonly identities = new Map<Op, OperatorDeclaration>();
  /** Those to which the module itself adds a declaration. */
  readonly overloaded = new Map<Op, Span>();
  readonly overruled = new Set<Span>();
  /** The names of imported operators that become one only here. */
  readonly merged = new Set<string>();

  constructor(
    private readonly module: Module,
    private readonly vocabulary: Vocabulary,
  ) {}

  declareAll(part: Module): void {
    const { operators } = part;
    if (part === this.module) return operators.forEach((written) => this.declare(part, written));
    if (operators.length === 0) return;
    const { signature } = this.vocabulary;
    const { types, declarations } = checkedPartOf(part);
    const sorts = types.map((type) => resolve(signature, type));
    for (let i = 0; i < operators.length; i++) {
      const checked = declarations[i];
      if (checked === undefined || !this.declareAgain(part, operators[i], checked, sorts))
        this.declare(part, operators[i]);
    }
  }

  /** Returns false, and declares nothing, if the signature has a literal of its name. */
  private declareAgain(part: Module, written: OperatorDeclaration, checked: Checked, sorts: readonly Sort[]): boolean {
    const { signature, namedLiterals } = this.vocabulary;
    const { name } = written;
    const arity = checked.domain.length;
    if (arity === 0 && namedLiterals.has(name)) return false;
    const domain = new Array<Sort>(arity);
    for (let i = 0; i < arity; i++) domain[i] = sorts[checked.domain[i]];
    const declaration = { domain, range: sorts[checked.range], ctor: checked.ctor };
    const known = signature.find(name, domain, declaration.range);
    if (known !== undefined) {
      overload(known, declaration);
      if (known.declarations.length > 1) this.noteOverruling(part, written, known);
    } else if (checked.attributes !== undefined) signature.add(name, declaration, checked.attributes, checked.hash);
    else {
      const { attributes, hash } = declareOperator(signature, written, this.identities);
      const isWhole = AXIOMS.every((axiom) => written.attributes[axiom] === attributes[axiom]);
      // An identity is a term of one signature, and is put among the attributes.
      if (isWhole && written.attributes.identity === undefined) [checked.attributes, checked.hash] = [attributes, hash];
    }
    return true;
  }

  private declare(part: Module, written: OperatorDeclaration): void {
    const { module, vocabulary } = this;
    const { signature } = vocabulary;
    // A copy has the faults of its original, which were reported there.
    const report: ReportProblem | undefined =
      part === module && !module.content.isCopy
        ? (error, severity) => module.report(error, severity ?? "error")
        : undefined;
    const hook = written.attributes.special?.[0];
    const declaration = hook !== undefined && isForeign(hook) ? asOverloading(signature, written, part) : written;
    if (hook !== undefined && isLiteralHook(hook))
      declareLiteral(vocabulary, declaration, hook.slice("literal-".length));
    else if (declaration.attributes.poly !== undefined) declarePolymorph(vocabulary, declaration);
    else if (redeclaresLiteral(vocabulary, declaration)) {
      const hint = "Give it another name. To declare your own Booleans, put set include BOOL off . before the module.";
      report?.(new InputError(`${declaration.name} is built in, and already of this kind`, declaration.span, hint));
    } else {
      const count = signature.ops.length;
      const op = declareOperator(signature, declaration, this.identities, report);
      if (hook === BUBBLE && op.id === count)
        vocabulary.bubbles.push(bubbleOf(op, declaration.attributes, declaration.span));
      if (op.declarations.length === 1) return;
      if (report !== undefined) this.overloaded.set(op, declaration.span);
      this.noteOverruling(part, declaration, op);
    }
  }

  private noteOverruling(part: Module, declaration: OperatorDeclaration, op: Op): void {
    if (!isOverruled(declaration, op)) return;
    const { module } = this;
    this.overruled.add(declaration.span);
    if (module.content.isCopy || part === module) return;
    for (const { flat } of module.imports) if (flat.overruled.has(declaration.span)) return;
    this.merged.add(op.name);
  }
}

function overload(op: Op, declaration: Declaration): void {
  const { declarations, arity } = op;
  for (let i = 0; i < declarations.length; i++) {
    const { domain, range } = declarations[i];
    if (range !== declaration.range) continue;
    let place = 0;
    while (place < arity && domain[place] === declaration.domain[place]) place++;
    if (place === arity) return;
  }
  op.declarations = declarations.concat(declaration);
}

/** A hook of Maude's is of use only on a further declaration of an operator that is built in already. */
function asOverloading(signature: Signature, declaration: OperatorDeclaration, { name }: Module): OperatorDeclaration {
  const { attributes, span } = declaration;
  if (operatorOf(signature, declaration)?.attributes.special === undefined)
    throw refusal(`Maude's hook ${attributes.special![0]}, which ${name} needs`, span);
  return { ...declaration, attributes: { ...attributes, special: undefined } };
}

export function resolve(signature: Signature, { sort, isKind }: Type): Sort {
  return isKind ? signature.sort(sort)!.kind.top : signature.sort(sort)!;
}

/** The operator of that name with those kinds of arguments and result. */
export function findOperator(signature: Signature, name: string, domain: readonly Sort[], range: Sort): Op | undefined {
  return signature.find(name, domain, range);
}

/** The operator that a declaration belongs to. A polymorph or a literal has none. */
export function operatorOf(
  signature: Signature,
  { name, domain, range, attributes }: OperatorDeclaration,
): Op | undefined {
  if (attributes.poly !== undefined) return undefined;
  const sorts = domain.map((type) => resolve(signature, type));
  return findOperator(signature, name, sorts, resolve(signature, range));
}

function redeclaresLiteral(
  { namedLiterals, signature }: Vocabulary,
  { name, domain, range }: OperatorDeclaration,
): boolean {
  const named = domain.length === 0 ? namedLiterals.get(name) : undefined;
  return typeof named?.value === "boolean" && named.sort.kind === resolve(signature, range).kind;
}

function declareOperator(
  signature: Signature,
  declaration: OperatorDeclaration,
  identities: Map<Op, OperatorDeclaration>,
  report?: ReportProblem,
): Op {
  const { name } = declaration;
  const domain = declaration.domain.map((type) => resolve(signature, type));
  const range = resolve(signature, declaration.range);
  const { ctor } = declaration.attributes;
  const known = findOperator(signature, name, domain, range);
  if (report !== undefined) checkOverloading(declaration, known, known !== undefined && identities.has(known), report);
  if (known === undefined) {
    const written = checkAxioms(declaration, domain, range, report);
    const op = signature.add(name, { domain, range, ctor }, attributesOf(written, domain.length));
    if (written.identity !== undefined) identities.set(op, declaration);
    return op;
  }
  overload(known, { domain, range, ctor });
  return known;
}

function attributesOf(written: OperatorAttributes, arity: number, hookTerms?: Attributes["hookTerms"]): Attributes {
  const { assoc, comm, idem, iter, memo, role, precedence, gather, format, special } = written;
  let { frozen, strategy } = written;
  // Arguments that axioms let change places are all treated alike.
  const permutes = assoc || comm;
  if (frozen !== undefined && (permutes || frozen.length === 0))
    frozen = Array.from({ length: arity }, (_, i) => i + 1);
  if (strategy !== undefined && permutes)
    strategy = strategy[0] !== 0 ? undefined : strategy.some((i) => i > 0) ? [0, 1, 2, 0] : [0];
  return {
    assoc,
    comm,
    idem,
    iter,
    memo,
    role,
    strategy,
    frozen,
    precedence,
    gather,
    format,
    special: special?.[0],
    hookTerms,
  };
}

function declarePolymorph(
  { signature, polymorphs }: Vocabulary,
  { name, domain, range, attributes, identity, hookTerms }: OperatorDeclaration,
): void {
  if (polymorphs.some((other) => other.name === name && other.domain.length === domain.length)) return;
  const fixed = (type: Type, place: number): Sort | undefined =>
    attributes.poly!.includes(place) ? undefined : resolve(signature, type);
  polymorphs.push({
    name,
    domain: domain.map((type, i) => fixed(type, i + 1)),
    range: fixed(range, 0),
    ctor: attributes.ctor === true,
    attributes: attributesOf(attributes, domain.length, hookTerms),
    identity: identity && { written: identity, side: attributes.identity!.side },
  });
}

/** A constant with the hook `literal-X` is no operator: it gives its sort to a class of literals. */
function declareLiteral(
  vocabulary: Vocabulary,
  { name, range, span }: OperatorDeclaration,
  literalClass: string,
): void {
  const { literals } = vocabulary.signature;
  const sort = resolve(vocabulary.signature, range);
  if (literalClass.startsWith("smt-")) {
    vocabulary.smtSorts[literalClass === "smt-real" ? "real" : "integer"] = sort;
    return;
  }
  const value = NAMED_LITERALS[literalClass];
  const key =
    typeof value === "boolean"
      ? "boolean"
      : (literalClass.replace(/-./, (dash) => dash[1].toUpperCase()) as Exclude<keyof LiteralSorts, "refineQid">);
  const { kind } = sort;
  const known = [kind.literals[key], literals[key]].find((each) => each?.kind === kind) ?? (literals[key] ??= sort);
  if (known.kind === kind && known !== sort)
    throw refusal(`two copies of a built-in sort in one kind, as ${known.name} and ${sort.name} are`, span);
  if (known !== sort) {
    // What the kind shares with the signature shows through, also if it is declared later.
    if (kind.literals === literals) kind.literals = Object.create(literals) as LiteralSorts;
    kind.literals[key] = sort;
    vocabulary.sharingLiterals.add(kind).add(known.kind);
  }
  if (value === undefined || vocabulary.allNamedLiterals.some((each) => each.name === name && each.sort === sort))
    return;
  vocabulary.allNamedLiterals.push({ name, value, sort });
  if (!vocabulary.namedLiterals.has(name)) vocabulary.namedLiterals.set(name, { value, sort });
}
