// Strategies, their declarations and their definitions, as data of META-STRATEGY and META-MODULE, and back.
import { bytesOf } from "../../builtin/string.js";
import { InputError } from "../../diagnostic/errors.js";
import { argumentsOf } from "../../term/build.js";
import type { Variable } from "../../term/pattern.js";
import { argument, type Node, type Term } from "../../term/term.js";
import type { Condition } from "../../theory/theory.js";
import type { FlatModule } from "../module/flat.js";
import type { StrategyDefinition } from "../module/strategies.js";
import { checkStrategy } from "../syntax/strategy-checks.js";
import type { NamedStrategy, Reach, StrategyCall, StrategyExpression } from "../syntax/strategy-tree.js";
import { constructorOf, type Constructors, InvalidMetaTerm } from "./constructors.js";
import type { DownTerms } from "./down-terms.js";
import { unquoted } from "./identifiers.js";
import { upName } from "./module-expressions.js";
import type { UpTerms } from "./up-terms.js";

const UNARY = { "*": "star", "+": "plus", "!": "normalize", not: "not", test: "test", try: "try", one: "one" } as const;
const LISTED = { ";": "sequence", "|": "union", "or-else": "or-else" } as const;

export function upStrategy(meta: Constructors, up: UpTerms, expression: StrategyExpression): Term {
  const reflect = (each: StrategyExpression): Term => upStrategy(meta, up, each);
  switch (expression.kind) {
    case "idle":
    case "fail":
      return meta.build(`s-${expression.kind}`);
    case "apply": {
      const { label, top, substitution, strategies } = expression;
      const values = substitution.map((each) =>
        meta.build("assignment", up.variable(each.variable), up.evaluated(each.value)),
      );
      const application =
        label === undefined
          ? meta.build("s-all")
          : meta.build("s-apply", upName(label), values, strategies.map(reflect));
      return top ? meta.build("s-top", application) : application;
    }
    case "call":
      return meta.build(
        "s-call",
        upName(expression.name),
        expression.args.map((arg) => up.evaluated(arg)),
      );
    case "match":
      return meta.build(`s-${expression.reach}`, up.matched(expression.pattern), up.conditions(expression.conditions));
    case "matchrew": {
      const { reach, pattern, conditions, using, weight } = expression;
      if (weight !== undefined) throw new InvalidMetaTerm("META-STRATEGY has no matchrew with a weight");
      const pairs = using.map((each) => meta.build("s-using", up.variable(each.variable), reflect(each.strategy)));
      return meta.build(`s-${reach}rew`, up.matched(pattern), up.conditions(conditions), pairs);
    }
    case "choice":
    case "sample":
      throw new InvalidMetaTerm(`META-STRATEGY has no ${expression.kind}`);
    case "?":
      return meta.build("s-conditional", ...expression.parts.map(reflect));
    case ";":
    case "|":
    case "or-else":
      return meta.join(meta.op(`s-${LISTED[expression.kind]}`), expression.parts.map(reflect));
    default:
      return meta.build(`s-${UNARY[expression.kind]}`, reflect(expression.body));
  }
}

const upMetadata = (meta: Constructors, text: string | undefined): Term[] =>
  text === undefined ? [] : [meta.build("metadata", bytesOf(text))];

export function upDeclaration(
  meta: Constructors,
  up: UpTerms,
  { name, domain, subject, metadata }: NamedStrategy,
): Term {
  const types = domain.map((sort) => up.type(sort));
  return meta.build("strat-declaration", upName(name), types, up.type(subject), upMetadata(meta, metadata));
}

export function upDefinition(meta: Constructors, up: UpTerms, definition: StrategyDefinition): Term {
  const { call, body, conditions, label, metadata, nonexec } = definition;
  const left = meta.build(
    "s-call",
    upName(call.name),
    call.args.map((arg) => up.matched(arg)),
  );
  const attributes = [
    ...(nonexec ? [meta.build("nonexec")] : []),
    ...(label === undefined ? [] : [meta.build("label", upName(label))]),
    ...upMetadata(meta, metadata),
  ];
  const right = upStrategy(meta, up, body);
  if (conditions.length === 0) return meta.build("sd", left, right, attributes);
  return meta.build("csd", left, right, up.conditions(conditions), attributes);
}

const keyOf = <Table extends object>(table: Table, value: string): keyof Table | undefined =>
  (Object.keys(table) as (keyof Table)[]).find((key) => table[key] === value);

/** Each method throws `InvalidMetaTerm`. */
export class DownStrategies {
  constructor(
    private readonly meta: Constructors,
    private readonly down: DownTerms,
    private readonly flat: FlatModule,
  ) {}

  /** One that binds all its variables itself. */
  closed(term: Term): StrategyExpression {
    const strategy = this.strategy(term);
    try {
      checkStrategy(strategy, [], () => undefined);
    } catch (error) {
      throw error instanceof InputError ? new InvalidMetaTerm(error.message) : error;
    }
    return strategy;
  }

  strategy(term: Term): StrategyExpression {
    const { meta, down } = this;
    const node = term as Node;
    const name = /^s-(.*)/.exec(constructorOf(term))?.[1] ?? "";
    const parts = (): StrategyExpression[] => argumentsOf(node).map((part) => this.strategy(part));
    const [unary, listed] = [keyOf(UNARY, name), keyOf(LISTED, name)];
    if (unary !== undefined) return { kind: unary, body: parts()[0] };
    if (listed === "or-else") return parts().reduceRight((second, first) => ({ kind: listed, parts: [first, second] }));
    if (listed !== undefined) return { kind: listed, parts: parts() };
    const [, reach, rewrites] = /^([xa]?match)(rew)?$/.exec(name) ?? [];
    if (reach !== undefined) {
      const pattern = down.pattern(argument(node, 0));
      const test = { reach: reach as Reach, pattern, conditions: this.conditions(argument(node, 1)) };
      if (rewrites === undefined) return { kind: "match", ...test };
      const using = meta.elements(node, 2).map((each): { variable: Variable; strategy: StrategyExpression } => {
        const [variable, strategy] = argumentsOf(meta.expect(each, "a variable with its strategy", "s-using"));
        return { variable: down.variable(variable), strategy: this.strategy(strategy) };
      });
      return { kind: "matchrew", ...test, using };
    }
    switch (name) {
      case "idle":
      case "fail":
        return { kind: name };
      case "all":
        return { kind: "apply", label: undefined, top: false, substitution: [], strategies: [] };
      case "apply": {
        const { variables, values } = down.substitution(argument(node, 1));
        const substitution = variables.map((variable, i) => ({ variable, value: values[i] }));
        const strategies = meta.elements(node, 2).map((each) => this.strategy(each));
        return { kind: "apply", label: unquoted(meta.text(argument(node, 0))), top: false, substitution, strategies };
      }
      case "top": {
        const [body] = parts();
        return body.kind === "apply"
          ? { ...body, top: true }
          : meta.reject(argument(node, 0), "the application of a rule");
      }
      case "conditional":
        return { kind: "?", parts: parts() };
      case "call":
        return this.call(term);
      default:
        return meta.reject(term, "a strategy");
    }
  }

  call(term: Term): StrategyCall {
    const { meta, down, flat } = this;
    const node = meta.expect(term, "the call of a strategy", "s-call");
    const name = unquoted(meta.text(argument(node, 0)));
    const args = meta.elements(node, 1).map((each) => down.pattern(each));
    for (const { name: other, domain } of flat.strategies.declared.values())
      if (
        other === name &&
        domain.length === args.length &&
        domain.every(({ kind }, i) => kind === down.kindOf(args[i]))
      )
        return { kind: "call", name, domain, args };
    const kinds = args.map((arg) => ` ${down.kindOf(arg).top.name}`).join("");
    throw new InvalidMetaTerm(`${flat.name} has no strategy ${name}${kinds && ` on${kinds}`}`);
  }

  conditions(term: Term): Condition[] {
    const conditions = this.down.conditions(term);
    if (conditions.some(({ kind }) => kind === "rewrite")) this.meta.reject(term, "a condition without rewrites");
    return conditions;
  }
}
