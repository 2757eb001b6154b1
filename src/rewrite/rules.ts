// Compiles rules. Each is compiled apart for each way in which it is used, so that the common ways make no closure.
import { InputError } from "../diagnostic/errors.js";
import { MAUDE_ORDER, type Goal } from "../match/matcher.js";
import { Scope } from "../match/scope.js";
import { fixedTop, normalize, partsOf, staysLazy } from "../match/shape.js";
import { make } from "../term/build.js";
import type { Kind, Op } from "../term/signature.js";
import { kindOfTerm } from "../term/sorts.js";
import type { Term } from "../term/term.js";
import { formsFor } from "./collapse.js";
import { boundBy, Emitter, evaluatedIn, extensionFor, inContext, passedOn } from "./emitter.js";
import { CollectionParts, NumeralParts, type Parts } from "./parts.js";
import type { Position } from "./places.js";
import type { Program } from "./program.js";
import { leftOf, PerOp, StatementIndex } from "./statement-index.js";
import type { Condition, Rule } from "./theory.js";

/** Whether a rule applied, and if so, whether its visitor has had enough. */
export type Outcome = "none" | "applied" | "stop";

/** Returns true to stop. */
export type Visitor = (result: Term, rule: Rule) => unknown;

/** Each method tries the rule at the top of its subject, and gives way to compiled code when it is first called. */
export class CompiledRule {
  constructor(
    private readonly program: Program,
    readonly rule: Rule,
    /** Whether it is for the inside of a lazy argument, where its subject is unreduced and its result stays so. */
    readonly lazy: boolean,
    /** What is compiled: the rule, or one way in which its left side collapses. */
    readonly form = rule,
  ) {}

  /** The result of the first match. */
  first = (subject: Term): Term | undefined => {
    this.first = compileRule(this.program, this, "subject", "", "undefined", (_, rewrite) => rewrite("return "));
    return this.first(subject);
  };

  /** Visits the whole term as each match at the position leaves it. */
  each = (subject: Term, position: Position, visit: Visitor): Outcome => {
    const { program, rule } = this;
    const { places } = program.engine;
    const conclude: Conclusion = ({ unit }, rewrite) => {
      const whole = `position.parent === undefined ? result : ${unit.constant(places)}.replace(position, result)`;
      return `${rewrite("result = ")}\nif (visit(${whole}, ${unit.constant(rule)}) === true) return "stop";\noutcome = "applied";`;
    };
    this.each = compileRule(
      program,
      this,
      "subject, position, visit",
      'let result, outcome = "none";\n',
      "outcome",
      conclude,
    );
    return this.each(subject, position, visit);
  };

  /** Gives `visit` each match, to be rewritten if wanted. Returns true as soon as `visit` does. */
  offers = (subject: Term, visit: (rewrite: () => Term) => unknown): boolean => {
    const conclude: Conclusion = ({ unit }, rewrite) =>
      `if (visit(() => ${unit.block(() => rewrite("return "))}) === true) return true;`;
    this.offers = compileRule(this.program, this, "subject, visit", "", "false", conclude);
    return this.offers(subject, visit);
  };
}

/** The code for a match. `rewrite` gives the statements that evaluate the right side, and put `use` before its value. */
type Conclusion = (emitter: Emitter, rewrite: (use: string) => string) => string;

/**
 * A condition that ends by naming random draws, `X := sample(D)`, does not decide whether the rule applies. That part
 * is evaluated with the right side, so that only the rewrite that is taken draws.
 */
function splitAtDraws({ effects }: Program, rule: Rule): [tests: Condition[], draws: Condition[]] {
  const { left, conditions } = rule;
  const first = conditions.findIndex((each) => evaluatedIn(each).some((term) => effects.occurIn(term)));
  const onlyNames = (each: Condition, i: number): boolean =>
    i < first ||
    (each.kind === "match" &&
      each.pattern.kind === "variable" &&
      boundBy({ left, conditions: conditions.slice(0, i) }).length <
        boundBy({ left, conditions: conditions.slice(0, i + 1) }).length);
  const cut = first >= 0 && conditions.every(onlyNames) ? first : conditions.length;
  return [conditions.slice(0, cut), conditions.slice(cut)];
}

function compileRule<Code>(
  program: Program,
  { form: rule, lazy }: CompiledRule,
  parameters: string,
  start: string,
  end: string,
  conclude: Conclusion,
): Code {
  const left = leftOf(rule);
  const right = normalize(rule.right);
  const op = left.kind === "application" && left.op.attributes.assoc ? left.op : undefined;
  // There are fewer of the elements that a rule consumes, such as messages, than of those that it puts back.
  const lasting = new Set(op === undefined ? [] : partsOf(op, right).map(fixedTop));
  const emitter = new Emitter(program, { ...MAUDE_ORDER, rank: (top) => top.rank + (lasting.has(top) ? 2 ** 36 : 0) });
  const { unit, expressions } = emitter;
  const extension = op === undefined ? undefined : extensionFor(op, passedOn(op, left, { ...rule, right }));
  const result = (scope: Scope): string => {
    const instance = (waits: boolean): string =>
      waits ? expressions.suspended(right, scope) : emitter.value(right, scope);
    if (op === undefined || extension === undefined) return instance(lazy);
    const { remainder } = scope.get(extension.before)!;
    // What takes the place of some of a lazy operator's arguments waits, as they do.
    const waits = lazy || staysLazy(op, 0);
    if (remainder !== undefined && !waits) return expressions.edit(remainder, partsOf(op, right), scope).code;
    const join = (terms: Term[]): Term => {
      if (terms.length > 1) return lazy ? make(op, terms) : program.apply(op, terms);
      return waits && !lazy ? program.force(terms[0]) : terms[0];
    };
    return unit.call(join, inContext(extension, scope, instance(waits)));
  };
  const goal: Goal = { pattern: left, subject: "subject", extension, unreduced: lazy ? "lazy" : undefined };
  const [tests, draws] = splitAtDraws(program, rule);
  const misfit = (): never => {
    throw new InputError("a value drawn in this rule's condition does not have its variable's sort", rule.span);
  };
  const rewrite = (matched: Scope, use: string): string => {
    const finish = (scope: Scope): string => `${emitter.applied(rule, () => "subject", scope)}${use}${result(scope)};`;
    if (draws.length === 0) return finish(matched);
    const drawn = emitter.conditions(draws, [right], matched, (scope) => `${finish(scope)}\nbreak drawing;`);
    return `drawing: {\n${drawn}\n${unit.call(misfit)};\n}`;
  };
  const body = unit.block(() =>
    emitter.solve([goal], tests, draws.length > 0 ? [] : [right], new Scope(), (matched) =>
      conclude(emitter, (use) => rewrite(matched, use)),
    ),
  );
  return unit.build(`function (${parameters}) {\n${start}${body}\nreturn ${end};\n}`);
}

/** Makes a rule apply to the parts of its subject too. */
function onParts(program: Program, whole: CompiledRule, parts: Parts): CompiledRule {
  const { rule } = whole;
  const inside = new CompiledRule(program, rule, whole.lazy);
  inside.first = (subject) => whole.first(subject) ?? parts.replaceInside(subject, (part) => whole.first(part));
  inside.offers = (subject, visit) =>
    parts.some(subject, (part, put) => whole.offers(part, (rewrite) => visit(() => put(rewrite()))));
  inside.each = (subject, position, visit) => {
    let outcome: Outcome = "none";
    const stopped = inside.offers(subject, (rewrite) => {
      outcome = "applied";
      return visit(program.engine.places.replace(position, rewrite()), rule);
    });
    return stopped ? "stop" : outcome;
  };
  return inside;
}

const NO_RULES: readonly CompiledRule[] = [];

/** The rules that may apply at the top of a term, in the order in which they were written. */
export class Rules {
  private readonly onOperators: PerOp<readonly CompiledRule[]>;
  private readonly onLiterals: (readonly CompiledRule[])[];
  private readonly anyOnLiterals: boolean;
  private lazyRules: Rules | undefined;

  constructor(
    private readonly program: Program,
    lazy = false,
  ) {
    const { theory, signature } = program.engine;
    const index = new StatementIndex(theory.rules, signature);
    const compiled = new Map(theory.rules.map((rule) => [rule, new CompiledRule(program, rule, lazy)]));
    const onOperator = (op: Op, rule: Rule): CompiledRule[] =>
      (op.attributes.assoc ? formsFor(op, rule, leftOf(rule)) : [rule]).map((form) => {
        const whole = compiled.get(form) ?? new CompiledRule(program, rule, lazy, form);
        const left = leftOf(form);
        const hasParts = op.attributes.assoc && left.kind === "variable";
        return hasParts ? onParts(program, whole, new CollectionParts(program, op, left)) : whole;
      });
    const onLiteral = (rule: Rule): CompiledRule => {
      const whole = compiled.get(rule)!;
      return theory.wholeNumerals ? whole : onParts(program, whole, new NumeralParts(program, leftOf(rule)));
    };
    this.onOperators = new PerOp(signature, (op) => index.of(op).flatMap((rule) => onOperator(op, rule)));
    this.onLiterals = signature.kinds.map((kind) => index.ofLiterals(kind).map(onLiteral));
    this.anyOnLiterals = this.onLiterals.some((rules) => rules.length > 0);
  }

  /** The same rules, for the inside of a lazy argument. */
  get lazy(): Rules {
    return (this.lazyRules ??= new Rules(this.program, true));
  }

  of(term: Term): readonly CompiledRule[] {
    if (typeof term === "object" && term.op.shape !== "literal") return this.onOperators.get(term.op);
    return this.anyOnLiterals ? this.ofLiterals(kindOfTerm(term, this.program.engine.signature)) : NO_RULES;
  }

  ofOperator(op: Op): readonly CompiledRule[] {
    return this.onOperators.get(op);
  }

  ofLiterals(kind: Kind): readonly CompiledRule[] {
    return this.onLiterals[kind.id];
  }
}
