// Paths and groups of spaces in a property.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { NoValue, isNumeric } from "../../property/arithmetic.js";
import { type Context, type Domain, type Meaning, type Type, constant, needsOf } from "../../property/meaning.js";
import type { StateView } from "../../property/query.js";
import { bindingOf } from "../../property/scope.js";
import {
  type Binary,
  type Call,
  type Collection,
  type Expression,
  type Name,
  excerpt,
} from "../../syntax/expression.js";
import { elementsWith } from "../../term/bag.js";
import { elementsOf, make } from "../../term/build.js";
import { TermTable } from "../../term/table.js";
import { type Term, argument, isOp } from "../../term/term.js";
import { checkCount } from "../shared/definitions.js";
import { inNaturalOrder, remembered } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import { showName } from "./space.js";

export const OF_PATHS: readonly string[] = ["parent", "name", "children", "below"];

/** A value that depends on nothing but its parts. */
function derived(type: Type, parts: readonly Meaning[], compute: (values: Term[]) => Term): Meaning {
  if (parts.every((part) => part.constant !== undefined))
    return constant(compute(parts.map((part) => part.constant!)), type);
  const fixed = parts.every(({ rises, falls }) => rises && falls);
  const evaluate = (state: StateView): Term => compute(parts.map((part) => part.evaluate(state)));
  return { ...needsOf(...parts), type, evaluate, rises: fixed, falls: fixed };
}

function distinct(members: readonly Term[]): Term[] {
  const met = new TermTable();
  return members.filter((member) => met.size === met.intern(member));
}

export class Groups {
  /** The declared groups that are being compiled. */
  private readonly open: string[] = [];
  private readonly inOrder = remembered((names) =>
    inNaturalOrder(elementsOf(this.calculus.symbols.names, names), showName),
  );

  constructor(private readonly calculus: Calculus) {}

  readonly show = (member: Term): string => this.calculus.printer.path(member);

  /** The meaning of a path, a `parent` or a `name`. It refuses a group, which is no value. */
  meaning(expression: Expression, context: Context): Meaning | undefined {
    if (expression.kind === "path") return this.path(expression, context);
    if (this.isGroup(expression, context)) {
      const text = excerpt(expression.span);
      const hint = `Range over it, as in some s in ${text}: …, or give it to pooled, smallest, infers or common.`;
      throw new InputError(`${text} is a group, which cannot stand here`, expression.span, hint);
    }
    const isOwn = expression.kind === "call" && OF_PATHS.includes(expression.callee.name);
    return isOwn ? this.partOf(expression, context) : undefined;
  }

  /** An expression that must be a path. */
  space(expression: Expression, context: Context): Meaning {
    const { model } = this.calculus;
    const isWord = expression.kind === "name" && !bindingOf(context.scope, expression.name);
    const isDeclared = (name: Name): boolean =>
      model.definitions.whatIs(name.name) !== undefined || model.lexicon.isBuiltIn(name, undefined);
    if (!isWord || (isDeclared(expression) && model.symbol(expression) === undefined)) {
      const meaning = context.compile(expression);
      if (meaning.type === "any") return this.asPath(meaning, expression.span);
      return meaning.type === "space" ? meaning : context.compile(expression, "space");
    }
    const { name, span } = expression;
    const failure = model.definitions.failureOf(name);
    if (failure !== undefined) throw failure;
    const hint = name === "root" ? "The root is /." : `Write the path /${name}, or bind it, as in some ${name}: ….`;
    throw new InputError(`${name} is not a path`, span, didYouMean(name, model.groups.keys()) ?? hint);
  }

  /** `s/alice`. A value of unknown kind is taken for a path if a word follows it, by which nothing can be divided. */
  below(left: Meaning, { left: outer, right, span }: Binary, context: Context): Meaning | undefined {
    const { model, symbols, rules } = this.calculus;
    const isPath = left.type === "space" || (left.constant !== undefined && model.paths.has(left.constant));
    const isName = right.kind === "name" && this.isWord(right, context) && model.symbol(right) !== undefined;
    if (!isPath && left.type === "name") {
      const hint = `A path starts with a slash: /${excerpt(span)}.`;
      throw new InputError(`expected a path or a number, but ${excerpt(outer.span)} is a name`, outer.span, hint);
    }
    if (!isPath && !(left.type === "any" && isName)) return undefined;
    const item = this.item(right, context);
    const slip =
      item.constant === undefined
        ? undefined
        : model.spelling.ofName(model.paths.asItem(item.constant, right.span), right.span);
    if (slip !== undefined) rules.host.warn(slip);
    return derived("space", [this.asPath(left, outer.span), item], ([path, name]) =>
      make(symbols.inside, [model.paths.asItem(name, right.span), path]),
    );
  }

  group(expression: Expression, context: Context): Domain {
    if (expression.kind === "list") {
      const hint = "Write a group of spaces in braces, as in {/a, /b}, and numbers as a range, as in 1..3.";
      throw new InputError("expected a group, but found a list", expression.span, hint);
    }
    const value = expression.kind === "name" ? this.calculus.model.definitions.parameter(expression) : undefined;
    const isNumber = expression.kind === "literal" ? isNumeric(expression.value) : value !== undefined;
    if (isNumber && !(expression.kind === "name" && bindingOf(context.scope, expression.name))) {
      const text = excerpt(expression.span);
      const hint = `A path starts with a slash, as in /${text}. A range of numbers is written 1..${text}.`;
      throw new InputError(`expected a space, but ${text} is a number`, expression.span, hint);
    }
    if (!this.isGroup(expression, context)) return this.single(this.space(expression, context));
    if (expression.kind === "name") return this.declared(expression, context);
    if (expression.kind === "call") return this.family(expression, context);
    const groups = (expression as Collection).items.map((item) => this.group(item, context));
    const fixed = groups.every((each) => each.constant)
      ? distinct(groups.flatMap((each) => each.constant!))
      : undefined;
    return {
      parts: groups.flatMap(({ parts }) => parts),
      grows: groups.every(({ grows }) => grows),
      shrinks: groups.every(({ shrinks }) => shrinks),
      constant: fixed,
      members: (state) => fixed ?? distinct(groups.flatMap((each) => each.members(state))),
      show: this.show,
    };
  }

  private isGroup(expression: Expression, { scope }: Context): boolean {
    if (expression.kind === "call") return ["children", "below"].includes(expression.callee.name);
    if (expression.kind !== "name") return expression.kind === "set";
    return this.calculus.model.groups.has(expression.name) && !bindingOf(scope, expression.name);
  }

  single(space: Meaning): Domain {
    const isFixed = Boolean(space.rises && space.falls);
    const fixed = space.constant === undefined ? undefined : [space.constant];
    const members = (state: StateView): readonly Term[] => fixed ?? [space.evaluate(state)];
    return { parts: [space], grows: isFixed, shrinks: isFixed, constant: fixed, members, show: this.show };
  }

  private declared({ name, span }: Name, context: Context): Domain {
    const { expression, scope } = this.calculus.model.groups.get(name)!;
    if (this.open.includes(name)) throw new InputError(`${name} is defined by itself`, span);
    this.open.push(name);
    try {
      return context.within(scope).group(expression);
    } finally {
      this.open.pop();
    }
  }

  /** `children(s)`, or `below(s)`, where each space comes before its own children. */
  private family({ callee, args, span }: Call, context: Context): Domain {
    checkCount(`${callee.name}(s)`, 1, args, span);
    const { symbols, states, rules } = this.calculus;
    const space = this.space(args[0], context);
    const childrenOf = (state: StateView, path: Term): Term[] => {
      const [agent] = states.agents(state.term, path);
      const [found] = agent ? elementsWith(symbols.attributes, argument(agent, 2), symbols.children) : [];
      return found ? this.inOrder(argument(found, 0)).map((name) => make(symbols.inside, [name, path])) : [];
    };
    const members = (state: StateView): Term[] => {
      const children = childrenOf(state, space.evaluate(state));
      if (callee.name === "children") return children;
      const [all, waiting]: Term[][] = [[], children.reverse()];
      for (let path = waiting.pop(); path !== undefined; path = waiting.pop()) {
        all.push(path);
        for (const child of childrenOf(state, path).reverse()) waiting.push(child);
      }
      return all;
    };
    const grows = Boolean(rules.stock && space.rises && space.falls);
    return { parts: [space], grows, shrinks: false, members, show: this.show };
  }

  private partOf({ callee, args, span }: Call, context: Context): Meaning {
    checkCount(`${callee.name}(s)`, 1, args, span);
    const isName = callee.name === "name";
    const part = (path: Term): Term => {
      if (isOp(path, this.calculus.symbols.inside)) return argument(path, isName ? 0 : 1);
      throw new NoValue(
        `the root has no ${callee.name}, so ${excerpt(span)} has no value`,
        span,
        "Test s != / first, or range over below(/).",
      );
    };
    const space = this.space(args[0], context);
    // The fault of the root counts only where it is evaluated.
    const isRoot = space.constant === this.calculus.symbols.root.constant;
    return derived(isName ? "any" : "space", [isRoot ? { ...space, constant: undefined } : space], ([path]) =>
      part(path),
    );
  }

  private path({ items }: Collection, context: Context): Meaning {
    const { model, rules } = this.calculus;
    const names = items.map((item) => this.item(item, context));
    const whole = (name: Term, i: number): Term => model.paths.asItem(name, items[i].span);
    const slip = model.spelling.ofPath(
      names.map(({ constant }, i) => (constant === undefined ? undefined : whole(constant, i))),
      items.map((item) => item.span),
    );
    if (slip !== undefined) rules.host.warn(slip);
    return derived("space", names, (all) => model.paths.of(all.map(whole)));
  }

  private isWord(item: Name, { scope }: Context): boolean {
    const { model } = this.calculus;
    if (bindingOf(scope, item.name) || model.lexicon.isCell(item, scope)) return false;
    return model.symbol(item) !== undefined || !model.definitions.observed(item.name);
  }

  private item(expression: Expression, context: Context): Meaning {
    // As in any path, a cell needs parentheses.
    const isBare = expression.kind === "name" && /\/\s*$/.test(textBefore(expression.span));
    const item = isBare ? { ...expression, bare: true } : expression;
    if (item.kind !== "name" || !this.isWord(item, context)) return context.compile(item);
    return constant(this.calculus.model.spaceName({ ...item, bare: true }, context.scope), "any");
  }

  private asPath(meaning: Meaning, span: Span): Meaning {
    if (meaning.type === "space") return meaning;
    return derived("space", [meaning], ([value]) => this.calculus.model.paths.asPath(value, span));
  }
}

const textBefore = ({ source, start }: Span): string => source.text.slice(Math.max(0, start - 40), start);
