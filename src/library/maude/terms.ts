// A module and its terms, as a program sees them.
import { drawsOf } from "../../builtin/random.js";
import { bytesOf, textOfBytes } from "../../builtin/string.js";
import type { BuiltinCode } from "../../compile/runtime.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { construct, hasLazyArgument } from "../../match/shape.js";
import type { FlatModule } from "../../maude/module/flat.js";
import { PositionFair } from "../../maude/strategy/fair.js";
import { plannerOf } from "../../maude/strategy/language/plan.js";
import { StrategySearch } from "../../maude/strategy/language/solutions.js";
import { Rotation, TopDown } from "../../maude/strategy/rewrite.js";
import { Search } from "../../maude/strategy/search.js";
import { operatorName, sortName } from "../../maude/syntax/names.js";
import { tokenize } from "../../maude/syntax/tokens.js";
import type { Tokens } from "../../maude/syntax/tree.js";
import type { Chance } from "../../rewrite/chance.js";
import type { Run } from "../../rewrite/run.js";
import { SiteMatcher, sitesIn } from "../../rewrite/sites.js";
import { argumentsOf, instantiate, toPattern } from "../../term/build.js";
import * as literals from "../../term/literal.js";
import { equal } from "../../term/order.js";
import { type Pattern, variableKey } from "../../term/pattern.js";
import type { Kind, Op } from "../../term/signature.js";
import { kindOfTerm, sortOf } from "../../term/sorts.js";
import { type Term, isLiteral, isOp } from "../../term/term.js";
import { type Substitution, asVariable } from "../../term/variable.js";
import type { Condition } from "../../theory/theory.js";
import { asLimit } from "../limits.js";
import { checkOptions, countOf, textOf } from "./arguments.js";
import type * as api from "./types.js";

const ARROWS = ["=>1", "=>+", "=>*", "=>!"];

const tokensOf = (what: string, text: string): Tokens =>
  tokenize({ name: `<${what}>`, text: textOf(`the ${what}`, text) });

export class OpenModule implements api.MaudeModule {
  readonly name: string;

  constructor(
    readonly flat: FlatModule,
    readonly run: Run,
    private readonly chance: Chance,
  ) {
    this.name = flat.name;
  }

  parse(text: string, sort?: string): OpenTerm {
    return this.compute(() => {
      const pattern = this.flat.parseTerm(tokensOf("term", text), this.kindNamed(sort));
      return new OpenTerm(this, this.run.construct(pattern), false);
    });
  }

  apply(operator: string, args: readonly api.MaudeValue[] = [], sort?: string): OpenTerm {
    if (!Array.isArray(args)) throw new InputError("the arguments of an operator are given as an array");
    const name = operatorName(textOf("the name of an operator", operator).normalize("NFC").split(/\s+/));
    if (
      args.length === 0 &&
      this.flat.signature.opsNamed(name).length === 0 &&
      /^\S+$/.test(operator) &&
      this.flat.parser.knows(operator)
    )
      return this.parse(operator, sort);
    return this.compute(() => {
      const op = this.operatorFor(name, args, this.kindNamed(sort));
      const terms = args.map((arg, i) => this.termOf(arg, kindAt(op, i))!);
      return new OpenTerm(this, construct(op, terms), false);
    });
  }

  /** The code of an operator that a function of the program computes. */
  bind(op: Op, compute: api.MaudeOperator): BuiltinCode {
    const isStrict = !hasLazyArgument(op);
    return (...args) => {
      const result = compute(...args.map((arg) => new OpenTerm(this, arg, isStrict)));
      if (result === undefined) return undefined;
      const term = this.termOf(result, op.kind);
      if (term !== undefined)
        return result instanceof OpenTerm && result.module === this ? result.normal() : this.run.reduce(term);
      const hint = (result as unknown) instanceof Promise ? "It cannot be asynchronous." : undefined;
      throw new InputError(
        `the function for ${op.name} gave ${describe(result)}, which is not of the kind ${op.kind.top.name}`,
        undefined,
        hint,
      );
    };
  }

  /** Does the engine's work, with the module's chance. A limit of the JavaScript engine becomes `Inconclusive`. */
  compute<T>(work: () => T): T {
    try {
      return this.run.using({ chance: this.chance }, work);
    } catch (error) {
      throw asLimit(error);
    }
  }

  /** `next` gives undefined at the end. */
  *lazily<T>(next: () => T | undefined): Generator<T> {
    for (let value; (value = this.compute(next)) !== undefined;) yield value;
  }

  /** Undefined if it is not of that kind. A term of another module is taken over by the names in it. */
  termOf(value: api.MaudeValue, kind: Kind): Term | undefined {
    const { flat, run } = this;
    const sorts = flat.signature.literals;
    if (value instanceof OpenTerm) {
      const term = value.module === this ? value.term : run.construct(flat.translation.pattern(toPattern(value.term)));
      return kindOfTerm(term, flat.signature) === kind ? term : undefined;
    }
    if (typeof value === "boolean") return kind === sorts.boolean?.kind ? value : undefined;
    if (typeof value === "string") return kind === sorts.string?.kind ? bytesOf(value) : undefined;
    if (typeof value !== "bigint" && (typeof value !== "number" || Number.isNaN(value))) return undefined;
    const isWhole = typeof value === "bigint" || Number.isSafeInteger(value);
    if (isWhole && kind === (value < 0 ? sorts.negative : sorts.zero)?.kind) return literals.integer(BigInt(value));
    return typeof value === "number" && kind === sorts.float?.kind ? literals.float(value) : undefined;
  }

  /** A pattern for terms of this kind, or of any, with its condition. */
  goal(
    given: api.MaudeTerm | string,
    kind: Kind | undefined,
    suchThat: string | undefined,
  ): { pattern: Pattern; conditions: Condition[] } {
    const conditions = suchThat === undefined ? [] : this.flat.parser.conditions(tokensOf("condition", suchThat));
    return { pattern: this.patternOf(given, kind), conditions };
  }

  private patternOf(given: api.MaudeTerm | string, kind?: Kind): Pattern {
    if (!(given instanceof OpenTerm)) return this.flat.parseTerm(tokensOf("pattern", given as string), kind);
    const pattern = this.flat.translation.pattern(toPattern(given.term));
    if (kind === undefined || this.termOf(given, kind) !== undefined) return pattern;
    throw new InputError(`the pattern ${given} is not of the kind ${kind.top.name}`);
  }

  substitutionOf({ variables, values }: Substitution, isNormal: boolean): api.MaudeSubstitution {
    const isShared = (name: string): boolean => variables.filter((each) => each.name === name).length > 1;
    return Object.fromEntries(
      variables.map((each, i) => [
        isShared(each.name) ? variableKey(each) : each.name,
        new OpenTerm(this, values[i], isNormal),
      ]),
    );
  }

  private kindNamed(name: string | undefined): Kind | undefined {
    if (name === undefined) return undefined;
    const { vocabulary, signature } = this.flat;
    const sort = vocabulary.type(sortName(textOf("a sort", name).normalize("NFC").split(/\s+/)));
    if (sort !== undefined) return sort.kind;
    throw new InputError(
      `${this.name} has no sort ${name}`,
      undefined,
      didYouMean(
        name,
        signature.sorts.map((each) => each.name),
      ),
    );
  }

  private operatorFor(name: string, args: readonly api.MaudeValue[], range: Kind | undefined): Op {
    const { flat } = this;
    const { signature, vocabulary } = flat;
    if (vocabulary.polymorphs.some((each) => each.name === name))
      for (const kind of signature.kinds)
        if (args.some((arg) => this.termOf(arg, kind) !== undefined)) flat.polymorph(name, kind);
    const named = signature.opsNamed(name);
    if (named.length === 0)
      throw new InputError(
        `${this.name} has no operator ${name}`,
        undefined,
        didYouMean(
          name,
          signature.ops.map((op) => op.name),
        ),
      );
    const fitting = named.filter(
      (op) =>
        (op.attributes.assoc ? args.length >= 2 : args.length === op.arity) &&
        (range ?? op.kind) === op.kind &&
        args.every((arg, i) => this.termOf(arg, kindAt(op, i)) !== undefined),
    );
    // Whole numbers are floats only where nothing else fits.
    const floats = (op: Op): number =>
      args.filter((arg, i) => typeof arg === "number" && kindAt(op, i) === signature.literals.float?.kind).length;
    const [best, second] = fitting.sort((a, b) => floats(a) - floats(b));
    if (best === undefined)
      throw new InputError(`no operator ${name} takes ${args.map(describe).join(", ") || "no arguments"}`);
    if (second === undefined || floats(best) < floats(second)) return best;
    const kinds = fitting.map((op) => op.kind.top.name).join(" and ");
    throw new InputError(
      `${name} is ambiguous here, as it is declared for ${kinds}`,
      undefined,
      "Give a sort as the last argument.",
    );
  }
}

const kindAt = ({ declarations: [{ domain }] }: Op, index: number): Kind => (domain[index] ?? domain[0]).kind;

const describe = (value: unknown): string =>
  value instanceof OpenTerm
    ? `${value} of sort ${value.sort}`
    : typeof value === "string"
      ? JSON.stringify(value)
      : String(value);

class OpenTerm implements api.MaudeTerm {
  private parts: readonly OpenTerm[] | undefined = undefined;

  constructor(
    readonly module: OpenModule,
    readonly term: Term,
    /** Whether it is known to be in normal form. */
    private readonly isNormal: boolean,
  ) {}

  get sort(): string {
    const { module, term } = this;
    return module.compute(() => sortOf(term, module.run).name);
  }

  /** A fraction is a division of integers, and a quoted identifier a constant. */
  get operator(): string | undefined {
    const { term } = this;
    if (typeof term !== "object" || term.op.isVariable || literals.isFloat(term)) return undefined;
    if (term.op === literals.RATIONAL) return this.module.flat.signature.companion("divide").name;
    return literals.isQid(term) ? this.toString() : term.op.name;
  }

  get variable(): string | undefined {
    return asVariable(this.term)?.name;
  }

  get value(): api.MaudeTerm["value"] {
    const { term } = this;
    if (typeof term === "object") return literals.isFloat(term) ? literals.floatValue(term) : undefined;
    return typeof term === "string" ? textOfBytes(term) : typeof term === "number" ? BigInt(term) : term;
  }

  get args(): readonly OpenTerm[] {
    const { module, term } = this;
    if (this.parts !== undefined) return this.parts;
    const isFraction = isOp(term, literals.RATIONAL);
    const terms = isFraction
      ? [literals.numeratorOf(term), literals.denominatorOf(term)]
      : typeof term === "object"
        ? argumentsOf(term)
        : [];
    const isNormal = this.isNormal && typeof term === "object" && !isLiteral(term) && !hasLazyArgument(term.op);
    return (this.parts = Object.freeze(terms.map((each) => new OpenTerm(module, each, isNormal))));
  }

  equals(other: api.MaudeTerm): boolean {
    if (!(other instanceof OpenTerm)) throw new InputError("equals takes a term", undefined, "Make one with parse.");
    const theirs = this.module.compute(() => this.module.termOf(other, this.kind));
    return theirs !== undefined && equal(this.term, theirs);
  }

  toString(): string {
    return this.module.compute(() => this.module.flat.print(this.term, { format: false }));
  }

  toJSON(): string {
    return this.toString();
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  substitute(substitution: Readonly<Record<string, api.MaudeValue>>): OpenTerm {
    const { module } = this;
    const values = new Map(Object.entries(substitution));
    const valueOf = (part: Pattern): Term | undefined => {
      if (part.kind !== "variable") return undefined;
      const value = values.get(variableKey(part)) ?? values.get(part.name);
      const term = value === undefined ? undefined : module.termOf(value, part.sort.kind);
      if (value === undefined || term !== undefined) return term;
      throw new InputError(`${variableKey(part)} cannot have the value ${describe(value)}`);
    };
    return module.compute(() => new OpenTerm(module, instantiate(toPattern(this.term), construct, valueOf), false));
  }

  reduce(): OpenTerm {
    return this.module.compute(() => this.result(this.normal()));
  }

  rewrite(options: api.MaudeRewriteOptions = {}): OpenTerm {
    checkOptions("rewrite", options, ["limit", "fair"]);
    const { run } = this.module;
    const draws = drawsOf(run);
    const { count } = draws;
    let left = countOf("limit", options.limit);
    draws.count = 0;
    try {
      return this.module.compute(() => {
        const strategy = options.fair
          ? new PositionFair(run, this.normal(), 1, new Rotation())
          : new TopDown(run, this.normal());
        while (left > 0 && strategy.step()) left--;
        const { result } = strategy;
        return this.result("term" in result ? result.term : run.reduce(run.construct(result.unreduced)));
      });
    } finally {
      draws.count = count;
    }
  }

  successors(): IterableIterator<api.MaudeStep> {
    let rewrites: ReturnType<Run["transitions"]> | undefined;
    return this.module.lazily(() => {
      const next = (rewrites ??= this.module.run.transitions(this.normal())).next();
      return next.done ? undefined : { rule: next.value.rule.label, term: this.result(next.value.result) };
    });
  }

  match(given: api.MaudeTerm | string, options: api.MaudeMatchOptions = {}): IterableIterator<api.MaudeMatch> {
    checkOptions("match", options, ["suchThat", "anywhere"]);
    const { module, term } = this;
    const { run } = module;
    const { pattern, conditions } = module.goal(given, options.anywhere ? undefined : this.kind, options.suchThat);
    const matcher = options.anywhere
      ? new SiteMatcher(run, pattern, conditions, { unreduced: true })
      : run.matcher(pattern, conditions, { unreduced: true });
    function* all(): Generator<Term[]> {
      if (!(matcher instanceof SiteMatcher)) return yield* matcher.in(term);
      for (const site of sitesIn(run, term, { entersFrozen: true }))
        for (const { values } of matcher.at(site)) yield values;
    }
    const matches = all();
    return module.lazily(() => {
      const next = matches.next();
      if (next.done) return undefined;
      const substitution = { variables: matcher.variables, values: next.value };
      const matched = options.anywhere ? new OpenTerm(module, run.construct(pattern, substitution), false) : this;
      return { term: matched, substitution: module.substitutionOf(substitution, false) };
    });
  }

  search(given: api.MaudeTerm | string, options: api.MaudeSearchOptions = {}): IterableIterator<api.MaudeSolution> {
    checkOptions("search", options, ["arrow", "suchThat", "depth"]);
    const { module } = this;
    const { arrow = "=>*" } = options;
    if (!ARROWS.includes(arrow))
      throw new InputError(`there is no arrow ${arrow}`, undefined, `The arrows are ${ARROWS.join(", ")}.`);
    const goal = {
      subject: module.compute(() => toPattern(this.term)),
      arrow,
      ...module.goal(given, this.kind, options.suchThat),
    };
    const search = new Search(module.run, goal, countOf("depth", options.depth));
    const termAt = (state: number): OpenTerm => this.result(search.graph.states.termOf(state));
    return module.lazily(() => {
      let solution: api.MaudeSolution | undefined;
      search.resume((substitution, state) => {
        const path = (): api.MaudeStep[] =>
          module.compute(() =>
            search
              .pathTo(state)
              .slice(1)
              .map((step) => ({ rule: step.rule?.label, term: termAt(step.state) })),
          );
        solution = { term: termAt(state), substitution: module.substitutionOf(substitution, false), path };
        return true;
      });
      return solution;
    });
  }

  srewrite(strategy: string, options: api.MaudeStrategyOptions = {}): IterableIterator<api.MaudeTerm> {
    checkOptions("srewrite", options, ["depthFirst"]);
    const { flat, run } = this.module;
    const plan = this.module.compute(() =>
      plannerOf(flat, run).plan(flat.strategies.parser.expression(tokensOf("strategy", strategy))),
    );
    let search: StrategySearch | undefined;
    return this.module.lazily(() => {
      const solution = (search ??= new StrategySearch(run, plan, this.normal(), {
        depthFirst: options.depthFirst,
      })).next();
      return solution === undefined ? undefined : this.result(solution);
    });
  }

  normal(): Term {
    return this.isNormal ? this.term : this.module.run.reduce(this.term);
  }

  private get kind(): Kind {
    return kindOfTerm(this.term, this.module.flat.signature);
  }

  private result(term: Term): OpenTerm {
    return new OpenTerm(this.module, term, true);
  }
}
