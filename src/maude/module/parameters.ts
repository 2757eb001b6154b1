// Parameters and their instantiation, as chapter 6 of Maude's manual describes them.
import { InputError, type Span } from "../../diagnostic/errors.js";
import type { Op } from "../../term/signature.js";
import { substituteArguments } from "../syntax/names.js";
import { type NamedStrategy, strategyKey } from "../syntax/strategy-tree.js";
import { type Derivation, type Renamed, derive } from "./derivation.js";
import type { Module, Parameter } from "./module.js";
import type { StrategyImage } from "./strategies.js";
import { type View, compose, identityView, ownSorts } from "./view.js";

export class Instantiator {
  private readonly copies = new WeakMap<Module, Map<string, Derivation>>();
  private readonly instances = new WeakMap<Module, { views: readonly View[]; derivation: Derivation }[]>();
  private readonly composed = new WeakMap<Derivation, Map<View | Module, View>>();

  /** The theory as the parameter `name` has it, with `Elt` renamed to `X$Elt`. */
  private copy({ name, theory }: Parameter): Derivation {
    const copies = this.copies.get(theory) ?? new Map<string, Derivation>();
    this.copies.set(theory, copies);
    if (!copies.has(name)) {
      const sorts = new Set(ownSorts(theory));
      const declared = theory.parts.flatMap((part) => (part.isTheory ? part.operators : []));
      const constants = new Set(declared.filter(({ attributes }) => attributes.pconst).map((each) => each.name));
      const morphism = {
        sort: (sort: string) => (sorts.has(sort) ? `${name}$${sort}` : sort),
        operator: (constant: string, op: Op | undefined) =>
          constants.has(constant) && op?.arity === 0 ? { name: `${name}$${constant}` } : undefined,
        replace: (part: Module) => (isFixed(part) ? part : undefined),
        standsFor: name,
      };
      copies.set(name, derive(theory, morphism, { name: `${name} :: ${theory.name}`, span: theory.content.span }));
    }
    return copies.get(name)!;
  }

  /** Equal compositions are one object, so that instances made with them are shared. */
  private compose(first: View | Module, derivation: Derivation, name: string): View {
    const views = this.composed.get(derivation) ?? new Map<View | Module, View>();
    this.composed.set(derivation, views);
    if (!views.has(first)) views.set(first, compose("target" in first ? first : identityView(first), derivation, name));
    return views.get(first)!;
  }

  /** What a parameter's name means inside its module. The target is what that module imports. */
  parameterView(parameter: Parameter): View {
    return this.compose(parameter.theory, this.copy(parameter), parameter.name);
  }

  instantiateView(view: View, views: readonly View[], span: Span): View {
    return this.compose(
      view,
      this.instantiate(view.target, views, span, `the view ${view.name}`),
      `${view.name}{${namesOf(views)}}`,
    );
  }

  instantiate(source: Module, views: readonly View[], span: Span, what = source.name): Derivation {
    const { parameters } = source;
    if (parameters.length !== views.length) {
      const wanted =
        parameters.length === 0 ? "no parameters" : `${parameters.length} parameter${parameters.length > 1 ? "s" : ""}`;
      throw new InputError(`${what} has ${wanted}, but is given ${views.length}`, span);
    }
    for (const [i, { name, theory }] of parameters.entries())
      if (views[i].theory.name !== theory.name)
        throw new InputError(
          `the parameter ${name} of ${what} needs a view from ${theory.name}, but ${views[i].name} is from ${views[i].theory.name}`,
          span,
        );
    const known = this.instances.get(source) ?? [];
    this.instances.set(source, known);
    let instance = known.find((other) => other.views.every((view, i) => view === views[i]));
    if (instance === undefined) known.push((instance = { views, derivation: this.apply(source, views, span) }));
    return instance.derivation;
  }

  /** A view to a theory leaves its parameter free, with that theory in place of the old one. */
  private apply(source: Module, written: readonly View[], span: Span): Derivation {
    const free: Parameter[] = [];
    const names = new Map<string, string>();
    const sorts = new Map<string, string>();
    const images = new Map<Op, Renamed>();
    const polymorphs = new Map<string, string>();
    const targets = new Map<string, Module>();
    const strategies = new Map<string, StrategyImage>();
    for (const [i, parameter] of source.parameters.entries()) {
      let view = written[i];
      if (view.target.isTheory && view.target.content.standsFor === undefined) {
        free.push({ name: parameter.name, theory: view.target });
        view = this.compose(view, this.copy(free[free.length - 1]), view.name);
      }
      names.set(parameter.name, view.name);
      targets.set(parameter.name, view.target);
      const copy = this.copy(parameter);
      for (const [from, to] of view.sorts) sorts.set(copy.sort(from), to);
      for (const [from, to] of view.polymorphs) polymorphs.set(from, to);
      for (const [{ name, domain }, image] of view.strategies) {
        const local = domain.map((sort) => source.flat.translation.sort(copy.translation().sort(sort)));
        strategies.set(strategyKey({ name, domain: local }), image);
      }
      for (const [op, image] of view.operators) {
        const local = source.flat.translation.operator(copy.translation().operator(op) as Op) as Op;
        const { term, variables } = image;
        const isPlain =
          term.kind === "application" &&
          term.args.length === variables.length &&
          term.args.every((arg) => arg.kind === "variable");
        images.set(local, { name: isPlain ? term.op.name : local.name, image });
      }
    }
    const structured = (name: string): string => {
      if (!name.endsWith("}")) return name;
      const left = free.filter((each) => substituteArguments(name, new Map([[each.name, ""]])) !== name);
      return substituteArguments(name, names) + (left.length > 0 ? `{${namesOf(left)}}` : "");
    };
    const morphism = {
      sort: (name: string) => sorts.get(name) ?? sorts.set(name, structured(name)).get(name)!,
      operator(name: string, op: Op | undefined): Renamed | undefined {
        const isPolymorph = op === undefined || source.flat.vocabulary.derived.get(op) !== undefined;
        if (isPolymorph && polymorphs.has(name)) return { name: polymorphs.get(name)! };
        const isConstant =
          op === undefined
            ? source.flat.vocabulary.polymorphs.some((each) => each.name === name && each.domain.length === 0)
            : op.arity === 0;
        return images.get(op!) ?? (isConstant && structured(name) !== name ? { name: structured(name) } : undefined);
      },
      strategy: (strategy: Pick<NamedStrategy, "name" | "domain">) => strategies.get(strategyKey(strategy)),
      replace: (part: Module) => targets.get(part.content.standsFor!) ?? (isFixed(part) ? part : undefined),
    };
    return derive(source, morphism, { name: `${source.name}{${namesOf(written)}}`, parameters: free, span });
  }
}

/** Whether no parameter can reach it. */
const isFixed = ({ parts }: Module): boolean =>
  parts.every(({ isTheory, sorts }) => !isTheory && !sorts.some((name) => name.endsWith("}")));

const namesOf = (named: readonly { readonly name: string }[]): string => named.map(({ name }) => name).join(",");
