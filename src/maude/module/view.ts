import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Pattern, type Variable, application, occurrences, variable, variablesOf } from "../../term/pattern.js";
import type { Op, Sort } from "../../term/signature.js";
import { quotedName } from "../syntax/names.js";
import type { NamedStrategy } from "../syntax/strategy-tree.js";
import { quoted, spanOf } from "../syntax/tokens.js";
import type { Mapping, ViewSyntax } from "../syntax/tree.js";
import type { Derivation } from "./derivation.js";
import type { FlatModule } from "./flat.js";
import { Module, type Type } from "./module.js";
import { concerns, withoutClasses } from "./renaming.js";
import { operatorOf } from "./signature.js";
import type { StrategyImage } from "./strategies.js";
import { type ExpressionMapping, ownStrategies, plainStrategyImage, strategyImages } from "./strategy-view.js";
import { type Image, Translation, lookUp } from "./translation.js";

interface TermMapping {
  readonly from: Pattern;
  readonly to: Pattern;
}

/** How a module satisfies a theory. A parameter in scope is a view too, from its theory to the copy that stands for it. */
export interface View {
  /** As it stands in the names of sorts: `Nat`, `List{X}`. */
  readonly name: string;
  readonly theory: Module;
  /** Its parameters are the view's. */
  readonly target: Module;
  /** For each of the theory's own sorts. */
  readonly sorts: ReadonlyMap<string, string>;
  /** For each of the theory's own operators, in its flat signature. */
  readonly operators: ReadonlyMap<Op, Image>;
  /** The names of the theory's own polymorphs, and those of their images. */
  readonly polymorphs: ReadonlyMap<string, string>;
  /** The mappings `op f(X) to term t` of a declared view, in the flat signatures of the theory and the target. */
  readonly terms?: readonly TermMapping[];
  readonly strategies: ReadonlyMap<NamedStrategy, StrategyImage>;
  /** As `terms`, for the mappings `strat s(X) to expr e`. */
  readonly expressions?: readonly ExpressionMapping[];
}

/** A theory's own sorts are those that no module among its imports declares. */
export function ownSorts(theory: Module): string[] {
  const declaredIn = (isTheory: boolean): string[] =>
    theory.parts.flatMap((part) => (part.isTheory === isTheory ? part.sorts : []));
  const fixed = new Set(declaredIn(false));
  return declaredIn(true).filter((name) => !fixed.has(name));
}

function ownOperators(theory: Module): Op[] {
  const { signature } = theory.flat;
  const declaredIn = (isTheory: boolean): Op[] =>
    theory.parts
      .flatMap((part) => (part.isTheory === isTheory ? part.operators : []))
      .flatMap((declaration) => operatorOf(signature, declaration) ?? []);
  const fixed = new Set(declaredIn(false));
  return [...new Set(declaredIn(true))].filter((op) => !fixed.has(op));
}

function ownPolymorphs(theory: Module): string[] {
  const declared = theory.parts.flatMap((part) => (part.isTheory ? part.operators : []));
  return declared.filter(({ attributes }) => attributes.poly !== undefined).map(({ name }) => name);
}

function plainImage(op: Op): Image {
  const variables = op.declarations[0].domain.map((sort, i) => variable(`X${i}`, sort));
  return { variables, term: application(op, ...variables) };
}

export const identityView = (theory: Module): View => ({
  name: theory.name,
  theory,
  target: theory,
  sorts: new Map(ownSorts(theory).map((name) => [name, name])),
  operators: new Map(ownOperators(theory).map((op) => [op, plainImage(op)])),
  polymorphs: new Map(ownPolymorphs(theory).map((name) => [name, name])),
  strategies: new Map(ownStrategies(theory).map((each) => [each, plainStrategyImage(each)])),
});

/** The view followed by a derivation from its target. */
export const compose = (view: View, derivation: Derivation, name: string): View => ({
  name,
  theory: view.theory,
  target: derivation.module,
  sorts: new Map([...view.sorts].map(([from, to]) => [from, derivation.sort(to)])),
  operators: new Map([...view.operators].map(([op, image]) => [op, derivation.translation().image(image)])),
  polymorphs: new Map([...view.polymorphs].map(([from, to]) => [from, derivation.polymorph(to)])),
  strategies: new Map(
    [...view.strategies].map(([each, image]) => [each, derivation.translation().strategyImage(image)]),
  ),
});

const noSort = (flat: FlatModule, name: string, span: Span, hint?: string): InputError =>
  new InputError(
    `${flat.name} has no sort ${quoted(name)}`,
    span,
    hint ??
      didYouMean(
        name,
        flat.signature.sorts.map((sort) => sort.name),
      ),
  );

/** Checks that the target has all that the theory asks for. Its axioms are the user's to prove, as in Maude. */
export function declareView(syntax: ViewSyntax, theory: Module, target: Module): View {
  const [from, to] = [theory.flat, target.flat];
  const mappings = withoutClasses(syntax.mappings);
  const sorts = new Map(ownSorts(theory).map((name) => [name, name]));
  const mapped = new Set<string>();
  for (const mapping of mappings) {
    if (mapping.kind !== "sort") continue;
    if (mapped.has(mapping.from))
      target.report(new InputError(`${mapping.from} is already mapped, so this is ignored`, mapping.span), "warning");
    else if (from.signature.sort(mapping.from) === undefined)
      target.report(noSort(from, mapping.from, mapping.span), "warning");
    else if (to.signature.sort(mapping.to) === undefined) throw noSort(to, mapping.to, mapping.span);
    else if (sorts.has(mapping.from)) sorts.set(mapping.from, mapping.to);
    else if (mapping.from !== mapping.to)
      throw new InputError(`a view cannot map ${mapping.from}, which a module declares`, mapping.span);
    mapped.add(mapping.from);
  }
  const sort = (name: string): string => sorts.get(name) ?? name;
  for (const name of theory.parts.flatMap((part) => part.sorts))
    if (to.signature.sort(sort(name)) === undefined)
      throw noSort(to, name, syntax.name.span, sorts.has(name) ? `Map it to one: sort ${name} to S .` : undefined);
  const translation = new Translation(to.vocabulary, { sort, operator: (op) => op.name, label: (name) => name });
  for (const {
    sorts: [first, ...others],
  } of from.signature.kinds) {
    const apart = others.find((other) => translation.sort(other).kind !== translation.sort(first).kind);
    if (apart !== undefined)
      throw new InputError(
        `the view maps the related sorts ${first.name} and ${apart.name} to unrelated ones`,
        syntax.name.span,
      );
  }

  let scopes: Scopes | undefined;
  const scopesOf = (): Scopes => (scopes ??= withVariables(syntax, theory, target, sort));
  const terms = termImages(syntax, theory, target, scopesOf, translation);
  const operators = new Map<Op, Image>();
  const named = mappings
    .filter((mapping) => mapping.kind === "operator")
    .sort((a, b) => Number(!a.profile) - Number(!b.profile));
  const polymorphs = new Map<string, string>();
  for (const name of ownPolymorphs(theory)) {
    const mapping = named.find((each) => each.from === name && each.profile === undefined);
    const image = mapping?.to ?? name;
    if (!to.vocabulary.polymorphs.some((each) => each.name === image))
      throw new InputError(`${to.name} has no polymorphic operator ${image}`, mapping?.span ?? syntax.name.span);
    polymorphs.set(name, image);
  }
  for (const { from: name, span } of named)
    if (!polymorphs.has(name) && from.signature.opsNamed(name).length === 0)
      target.report(new InputError(`${from.name} has no operator ${quoted(name)}`, span), "warning");
  for (const op of ownOperators(theory)) {
    const mapping = named.find((each) => concerns(each, op.name, op, from.signature));
    const { domain, range } = op.declarations[0];
    const profile = [domain.map((each) => translation.sort(each)), translation.sort(range)] as const;
    operators.set(
      op,
      terms.get(op) ?? namedImage(to, mapping?.to ?? op.name, ...profile, mapping?.span ?? syntax.name.span),
    );
  }
  const { strategies, expressions } = strategyImages(syntax, theory, target, translation, scopesOf);
  return {
    name: syntax.name.text,
    theory,
    target,
    sorts,
    operators,
    polymorphs,
    strategies,
    expressions,
    terms: [...terms.values()].map(({ written }) => written),
  };
}

function namedImage(target: FlatModule, name: string, domain: Sort[], range: Sort, span: Span): Image {
  const op = lookUp(target.vocabulary, name, domain, range);
  if (op !== undefined) return plainImage(op);
  if (domain.length === 0) {
    try {
      const tokens = { source: span.source, texts: [quotedName(name)], starts: [span.start], ends: [span.end] };
      return { variables: [], term: target.parseTerm(tokens, range.kind) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  const profile = [...domain.map((sort) => sort.name), "->", range.name].join(" ");
  throw new InputError(
    `${target.name} has no operator ${name} : ${profile}`,
    span,
    `Map it to one, with op ${name} to f . or to term t .`,
  );
}

/** `op f(X, Y) to term t`, where the view's variables have the theory's sorts on the left and their images on the right. */
function termImages(
  syntax: ViewSyntax,
  theory: Module,
  target: Module,
  scopes: () => Scopes,
  translation: Translation,
): Map<Op, Image & { written: TermMapping }> {
  const images = new Map<Op, Image & { written: TermMapping }>();
  const mappings = syntax.mappings.filter(
    (mapping): mapping is Extract<Mapping, { kind: "term" }> => mapping.kind === "term",
  );
  if (mappings.length === 0) return images;
  const [from, to] = scopes();
  for (const mapping of mappings) {
    const left = from.parseTerm(mapping.from);
    const isVariable = (arg: Pattern): arg is Variable => arg.kind === "variable";
    if (left.kind !== "application" || !left.args.every(isVariable))
      throw new InputError("a view maps an operator that is applied to variables", spanOf(mapping.from));
    if (variablesOf(left).length < left.args.length)
      throw new InputError("a view maps an operator whose arguments are different variables", spanOf(mapping.from));
    if (from.vocabulary.derived.has(left.op))
      throw new InputError("a view maps a polymorph to another, and not to a term", spanOf(mapping.from));
    const op = theory.flat.translation.operator(left.op) as Op;
    const range = to.translation.sort(translation.sort(op.declarations[0].range));
    const term = target.flat.translation.pattern(to.parseTerm(mapping.to, range.kind));
    const variables = left.args.map((each) => translation.variable(each));
    const free = occurrences(term).find(
      ({ name, sort }) => !variables.some((each) => each.name === name && each.sort === sort),
    );
    if (free !== undefined)
      throw new InputError(`the variable ${free.name} is not an argument of ${op.name}`, spanOf(mapping.to));
    images.set(op, { variables, term, written: { from: theory.flat.translation.pattern(left), to: term } });
  }
  return images;
}

/** The theory and the target, each with the view's variables. */
type Scopes = readonly [FlatModule, FlatModule];

function withVariables(syntax: ViewSyntax, theory: Module, target: Module, sort: (name: string) => string): Scopes {
  const scope = (module: Module, map: (name: string) => string): FlatModule => {
    const variables = new Map<string, Type>();
    for (const { names, type } of syntax.variables) {
      if (theory.flat.signature.sort(type.sorts[0]) === undefined) throw noSort(theory.flat, type.sorts[0], type.span);
      for (const { text } of names) variables.set(text, { sort: map(type.sorts[0]), isKind: type.isKind });
    }
    return new Module(
      { name: module.name, keyword: "fmod", imports: [module], variables, span: syntax.span },
      module.report,
    ).flat;
  };
  return [scope(theory, (name) => name), scope(target, sort)];
}
