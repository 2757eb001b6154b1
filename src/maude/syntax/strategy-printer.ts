import type { Pattern } from "../../term/pattern.js";
import type { Condition } from "../../theory/theory.js";
import { STRATEGY_PRECEDENCE, type StrategyExpression } from "./strategy-tree.js";
import { ANY } from "./vocabulary.js";

export interface StrategyPrinting {
  term(pattern: Pattern): string;
  /** A term that is to be matched. */
  pattern(pattern: Pattern): string;
  conditions(conditions: readonly Condition[]): string;
  /** A strategy that has a rule's name is called with empty parentheses. */
  isLabel(name: string): boolean;
  readonly suchThat?: "s.t.";
}

function precedenceOf({ kind }: StrategyExpression): number {
  if (kind === "matchrew" || kind === "sample") return STRATEGY_PRECEDENCE.match;
  return (STRATEGY_PRECEDENCE as Partial<Record<string, number>>)[kind] ?? 0;
}

export function printStrategy(whole: StrategyExpression, printing: StrategyPrinting): string {
  const terms = (patterns: readonly Pattern[]): string => patterns.map((each) => printing.term(each)).join(", ");
  const within = (limit: number, expression: StrategyExpression): string =>
    precedenceOf(expression) > limit ? `(${print(expression)})` : print(expression);
  const tight = STRATEGY_PRECEDENCE.match - 1;

  function print(expression: StrategyExpression): string {
    switch (expression.kind) {
      case "idle":
      case "fail":
        return expression.kind;
      case "apply": {
        const { label = "all", top, substitution, strategies } = expression;
        const values = substitution
          .map(({ variable, value }) => `${terms([variable])} <- ${terms([value])}`)
          .join(", ");
        const controls = strategies.map(print).join(", ");
        const text = `${label}${values && `[${values}]`}${controls && `{${controls}}`}`;
        return top ? `top(${text})` : text;
      }
      case "call": {
        const { name, args } = expression;
        return args.length > 0 || printing.isLabel(name) ? `${name}(${terms(args)})` : name;
      }
      case "match":
      case "matchrew": {
        const { reach, pattern, conditions } = expression;
        const test = `${printing.pattern(pattern)}${conditions.length > 0 ? ` ${printing.suchThat ?? "such that"} ${printing.conditions(conditions)}` : ""}`;
        if (expression.kind === "match") return `${reach} ${test}`;
        const weight = expression.weight ? ` with weight ${terms([expression.weight])}` : "";
        const using = expression.using.map((each) => `${terms([each.variable])} using ${within(tight, each.strategy)}`);
        return `${reach}rew ${test}${weight} by ${using.join(", ")}`;
      }
      case "sample": {
        const { variable, distribution, args, body } = expression;
        return `sample ${terms([variable])} := ${distribution}(${terms(args)}) in ${within(STRATEGY_PRECEDENCE.match, body)}`;
      }
      case "choice":
        return `choice(${expression.options.map((each) => `${terms([each.weight])} : ${print(each.strategy)}`).join(", ")})`;
      case "*":
      case "+":
      case "!":
        return `${within(0, expression.body)}${precedenceOf(expression.body) > 0 ? "" : " "}${expression.kind}`;
      case "?": {
        const [condition, success, failure] = expression.parts;
        const limit = STRATEGY_PRECEDENCE["?"];
        return `${within(limit - 1, condition)} ? ${within(ANY, success)} : ${within(limit, failure)}`;
      }
      case ";":
      case "|":
      case "or-else":
        return expression.parts.map((part) => within(precedenceOf(expression), part)).join(` ${expression.kind} `);
      default:
        return `${expression.kind}(${print(expression.body)})`;
    }
  }

  return print(whole);
}
