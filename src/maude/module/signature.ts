import { InputError, type Span } from "../../diagnostic/errors.js";
import { type Attributes, type LiteralSorts, type Op, Signature, type Sort } from "../../term/signature.js";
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
  const identities = new Map<Op, OperatorDeclaration>();
  // A copy has the faults of its original, which were reported there.
  const checked = module.content.isCopy ? undefined : module;
  const reportProblem: ReportProblem = (error, severity) => module.report(error, severity ?? "error");
  const overloaded = new Map<Op, Span>();
  const overruled = new Set<Span>();
  const merged = new Set<string>();
  for (const part of parts) {
    const imported = part === module ? undefined : soundOperators.get(part);
    for (let i = 0; i < part.operators.length; i++) {
      const written = part.operators[i];
      if (imported?.[i] !== undefined && declareAgain(vocabulary, imported[i]!)) continue;
      const hook = written.attributes.special?.[0];
      const declaration = hook !== undefined && isForeign(hook) ? asOverloading(signature, written, part) : written;
      if (hook?.startsWith("literal-")) declareLiteral(vocabulary, declaration, hook.slice("literal-".length));
      else if (declaration.attributes.poly !== undefined) declarePolymorph(vocabulary, declaration);
      else if (redeclaresLiteral(vocabulary, declaration)) {
        const hint =
          "Give it another name. To declare your own Booleans, put set include BOOL off . before the module.";
        if (part === checked)
          reportProblem(
            new InputError(`${declaration.name} is built in, and already of this kind`, declaration.span, hint),
          );
      } else {
        const report = part === checked ? reportProblem : undefined;
        const count = signature.ops.length;
        const op = declareOperator(signature, declaration, identities, report);
        if (hook === BUBBLE) {
          if (op.id === count) vocabulary.bubbles.push(bubbleOf(op, declaration.attributes, declaration.span));
        } else if (op.id === count && !part.content.isTransient) remember(part, i, op);
        if (part === checked && op.declarations.length > 1) overloaded.set(op, declaration.span);
        if (op.declarations.length > 1 && isOverruled(declaration, op)) {
          overruled.add(declaration.span);
          const isNew = !module.imports.some(({ flat }) => flat.overruled.has(declaration.span));
          if (checked !== undefined && part !== checked && isNew) merged.add(op.name);
        }
      }
    }
  }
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

/** A declaration that has given an operator all its attributes, none of which depends on the signature. */
interface SoundOperator {
  readonly name: string;
  readonly domain: readonly Type[];
  readonly range: Type;
  readonly ctor: boolean | undefined;
  readonly attributes: Attributes;
}

/** By module and place in it. Each is declared again in every module above, which need not check it again. */
const soundOperators = new WeakMap<Module, (SoundOperator | undefined)[]>();

function remember(part: Module, index: number, { attributes }: Op): void {
  const { name, domain, range, attributes: written } = part.operators[index];
  if (written.identity !== undefined) return;
  if (AXIOMS.some((axiom) => written[axiom] !== attributes[axiom])) return;
  if (!soundOperators.has(part))
    soundOperators.set(
      part,
      part.operators.map(() => undefined),
    );
  soundOperators.get(part)![index] = { name, domain, range, ctor: written.ctor, attributes };
}

/** Returns false, and declares nothing, if the signature has the operator already, or a literal of its name. */
function declareAgain(
  { signature, namedLiterals }: Vocabulary,
  { name, domain: types, range: type, ctor, attributes }: SoundOperator,
): boolean {
  if (types.length === 0 && namedLiterals.has(name)) return false;
  const domain = types.map((each) => resolve(signature, each));
  const range = resolve(signature, type);
  if (signature.find(name, domain, range) !== undefined) return false;
  signature.declare(name, { domain, range, ctor }, attributes);
  return true;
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
    const op = signature.declare(name, { domain, range, ctor }, attributesOf(written, domain.length));
    if (written.identity !== undefined) identities.set(op, declaration);
    return op;
  }
  const isRepeat = known.declarations.some(
    (other) => other.range === range && other.domain.every((sort, i) => sort === domain[i]),
  );
  if (!isRepeat) signature.declare(name, { domain, range, ctor });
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
