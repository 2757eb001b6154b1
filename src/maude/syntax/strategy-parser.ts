// Strategies hold terms, so they are parsed by a module's own grammar, with more productions.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Pattern, Variable } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import { parse } from "./chart.js";
import { declaredSort } from "./declared-sort.js";
import { type Form, MixfixGrammar } from "./mixfix.js";
import { Printer } from "./printer.js";
import type { Goal } from "./productions.js";
import { type Locate, type ParsedDefinition, checkDefinition, checkStrategy } from "./strategy-checks.js";
import { type StrategyPrinting, printStrategy } from "./strategy-printer.js";
import {
  DISTRIBUTION_ARITIES,
  type DistributionName,
  type NamedStrategy,
  type Reach,
  STRATEGY_PRECEDENCE as PRECEDENCE,
  type StrategyCall,
  type StrategyExpression,
  UNARY,
} from "./strategy-tree.js";
import type { Clause, Value } from "./term-builder.js";
import { TermParser, conditionsOf } from "./terms.js";
import { quoted, spanOf } from "./tokens.js";
import type { Tokens } from "./tree.js";
import { ANY, PREFIX_GATHER, type Vocabulary } from "./vocabulary.js";

export interface StrategyNames {
  readonly labels: ReadonlySet<string>;
  /** One declaration of each. */
  readonly strategies: readonly NamedStrategy[];
}

const REACHES: readonly Reach[] = ["match", "xmatch", "amatch"];

/** A clause's connective is a word, and for some a second word that says which rule, strategy or variant it is. */
function addStrategies(grammar: MixfixGrammar, { labels, strategies }: StrategyNames): void {
  const form = (name: Form, limit = ANY): Goal => grammar.form(name, limit);
  const any = form("strategy");
  const add = (symbols: (string | Goal)[], connective?: string, precedence = 0): void =>
    grammar.addForm("strategy", symbols, connective, precedence);
  const addList = (list: Form, element: (string | Goal)[]): void => {
    grammar.addForm(list, element, "list");
    grammar.addForm(list, [...element, ",", form(list)], "list");
  };

  for (const word of ["idle", "fail", "all"]) add([word], word);
  // Parentheses end a run of `|`, which shows in the order of solutions.
  add(["(", any, ")"], "group");
  for (const label of labels)
    for (const values of [[], ["[", form("values"), "]"]])
      for (const controls of [[], ["{", form("strategies"), "}"]])
        add([label, ...values, ...controls], `${values.length > 0 ? "instance" : "apply"} ${label}`);
  addList("strategies", [any]);
  addList("values", [form("value")]);
  strategies.forEach(({ name, domain }, index) => {
    const args = domain.flatMap((sort, i) => [...(i > 0 ? [","] : []), grammar.term(sort.kind, PREFIX_GATHER)]);
    grammar.addForm("call", [name, "(", ...args, ")"], `call ${index}`);
    if (domain.length === 0 && !labels.has(name)) grammar.addForm("call", [name], `call ${index}`);
  });
  add([form("call")]);

  for (const word of ["top", ...UNARY])
    add(word.length > 1 ? [word, "(", any, ")"] : [form("strategy", 0), word], word);
  for (const word of [";", "|", "or-else"] as const)
    add([form("strategy", PRECEDENCE[word] - 1), word, form("strategy", PRECEDENCE[word])], word, PRECEDENCE[word]);
  const branch = PRECEDENCE["?"];
  add([form("strategy", branch - 1), "?", any, ":", form("strategy", branch)], "?", branch);

  grammar.addForm("test", [form("term")], "test");
  grammar.addForm("test", [form("term"), form("suchThat"), form("condition")], "test");
  addList("using", [form("term"), "using", form("strategy", PRECEDENCE.match - 1)]);
  for (const reach of REACHES) {
    add([reach, form("test")], `match ${reach}`, PRECEDENCE.match);
    for (const weight of [[], ["with", "weight", form("term")]])
      add([`${reach}rew`, form("test"), ...weight, "by", form("using")], `matchrew ${reach}`, PRECEDENCE.match);
  }

  addList("options", [form("term"), ":", any]);
  add(["choice", "(", form("options"), ")"], "choice");
  for (const [name, arity] of Object.entries(DISTRIBUTION_ARITIES)) {
    const args = arity === 1 ? [form("term")] : [form("term"), ",", form("term")];
    const body = form("strategy", PRECEDENCE.match);
    add(["sample", form("term"), ":=", name, "(", ...args, ")", "in", body], `sample ${name}`, PRECEDENCE.match);
  }

  for (const kind of grammar.kinds) grammar.addForm("value", [grammar.term(kind), "<-", grammar.term(kind)], "<-");
  grammar.addForm("srewrite", [form("term"), "using", any], "using");
  grammar.addForm("sd", [form("call"), ":=", any], ":=");
  grammar.addForm("csd", [form("call"), ":=", any, "if", form("condition")], ":=");
}

const isClause = (value: Value | undefined, connective: string): value is Clause =>
  value?.kind === "clause" && value.connective === connective;

/** The parts of each element of a list that nests to the right. */
function elementsOf(list: Value, width: number): (readonly Value[])[] {
  const elements: (readonly Value[])[] = [];
  for (let rest: Value | undefined = list; rest !== undefined; rest = (rest as Clause).parts[width])
    elements.push((rest as Clause).parts.slice(0, width));
  return elements;
}

export const locateIn =
  (tokens: Tokens): Locate =>
  ({ name }) => {
    const at = tokens.texts.findLastIndex((text) => text === name || text.startsWith(`${name}:`));
    return at < 0 ? spanOf(tokens) : spanOf(tokens, at, at + 1);
  };

export class StrategyParser extends TermParser {
  constructor(
    vocabulary: Vocabulary,
    private readonly names: StrategyNames,
    report: (error: InputError) => void,
    poll?: () => void,
  ) {
    super(new MixfixGrammar(vocabulary, undefined, poll, undefined, (each) => addStrategies(each, names)), report);
  }

  /** It may use the `given` variables. */
  expression(tokens: Tokens, given: readonly Variable[] = []): StrategyExpression {
    const strategy = this.strategyOf(this.read(tokens, "strategy"), spanOf(tokens));
    checkStrategy(strategy, given, locateIn(tokens));
    return strategy;
  }

  /** As `readings` is for a term. The variables need not be bound. */
  strategyReadings(tokens: Tokens): StrategyExpression[] | number {
    const values = this.valuesOf(tokens, "strategy");
    return typeof values === "number" ? values : values.map((value) => this.strategyOf(value, undefined));
  }

  call(tokens: Tokens): StrategyCall {
    return this.strategyOf(this.read(tokens, "call"), spanOf(tokens)) as StrategyCall;
  }

  /** `term using strategy`. */
  command(tokens: Tokens): { subject: Pattern; strategy: StrategyExpression } {
    const [subject, written] = (this.read(tokens, "srewrite") as Clause).parts;
    const strategy = this.strategyOf(written, spanOf(tokens));
    checkStrategy(strategy, [], locateIn(tokens));
    return { subject: subject as Pattern, strategy };
  }

  definition(keyword: "sd" | "csd", tokens: Tokens, checks = true): ParsedDefinition {
    const [call, body, condition] = (this.read(tokens, keyword) as Clause).parts;
    const span = spanOf(tokens);
    const definition = {
      call: this.strategyOf(call, span) as StrategyCall,
      body: this.strategyOf(body, span),
      conditions: condition === undefined ? [] : conditionsOf(condition as Clause),
    };
    if (checks) checkDefinition(definition, locateIn(tokens));
    return definition;
  }

  /** An unknown word where a strategy can stand is no misspelt operator. */
  protected override explain(tokens: Tokens, start: Form | Kind, index: number): InputError {
    const { grammar, names } = this;
    const text = tokens.texts[index];
    const admits = (word: string): boolean => {
      const stop = parse(grammar, grammar.root(start), [...tokens.texts.slice(0, index), word]);
      return typeof stop !== "number" || stop > index;
    };
    const span = spanOf(tokens, index, index + 1);
    const declared = names.strategies.map(({ name }) => name);
    if (index === 0 && (start === "sd" || start === "csd" || start === "call") && !declared.includes(text)) {
      const hint = didYouMean(text, declared) ?? `Declare it with strat ${text} @ Sort .`;
      return new InputError(`there is no strategy ${quoted(text)}`, span, hint);
    }
    if (text !== undefined && /^\p{L}/u.test(text) && !grammar.knows(text) && admits("idle")) {
      const hint = didYouMean(text, [...names.labels, ...declared, "idle", "fail", "all", "match", "matchrew"]);
      return new InputError(`there is no rule or strategy ${quoted(text)}`, span, hint);
    }
    if (start === "srewrite" && !tokens.texts.includes("using") && text === undefined)
      return new InputError("a strategy is missing", span, "Write using and a strategy after the term.");
    if (text !== undefined && /^[ax]?match(rew)?$/.test(text) && tokens.texts[index - 1] === "using")
      return new InputError(`after using, a ${text} needs parentheses`, span);
    return super.explain(tokens, start, index);
  }

  protected override show(value: Value, parentheses: boolean): string {
    const printer = new Printer(this.grammar.vocabulary);
    const term = (pattern: Pattern): string => printer.print(pattern, { parentheses, format: false });
    const printing: StrategyPrinting = {
      term,
      pattern: term,
      conditions: (conditions) =>
        conditions
          .map((each) => {
            if (each.kind === "equal") return `${term(each.left)} = ${term(each.right)}`;
            if (each.kind === "sort") return `${term(each.subject)} : ${each.sort.name}`;
            return `${term(each.pattern)} := ${term(each.subject)}`;
          })
          .join(" /\\ "),
      isLabel: (name) => this.names.labels.has(name),
    };
    const print = (part: Value): string =>
      part.kind === "clause" ? printStrategy(this.strategyOf(part, undefined), printing) : term(part as Pattern);
    if (!isClause(value, "using") && !isClause(value, ":=")) return print(value);
    const [left, right, condition] = value.parts;
    const rest = condition ? ` if ${printing.conditions(conditionsOf(condition as Clause))}` : "";
    return `${print(left)} ${value.connective} ${print(right)}${rest}`;
  }

  private strategyOf(value: Value, span: Span | undefined): StrategyExpression {
    const { connective, parts } = value as Clause;
    const [kind, detail] = connective.split(/ (.*)/s);
    const strategy = (part: Value): StrategyExpression => this.strategyOf(part, span);
    const variable = (part: Value, role: string): Variable => {
      if (part.kind === "variable") return part;
      throw new InputError(`${role} a variable, and ${quoted(super.show(part, false))} is none`, span);
    };
    const number = (part: Value, role: string): Pattern => {
      const { signature } = this.grammar.vocabulary;
      const { kind } = declaredSort(part as Pattern, signature);
      if (kind === signature.literals.zero?.kind || kind === signature.literals.float?.kind) return part as Pattern;
      throw new InputError(`${role} a number, and ${quoted(super.show(part, false))} is none`, span);
    };
    switch (kind) {
      case "idle":
      case "fail":
        return { kind };
      case "all":
      case "apply":
      case "instance": {
        const [values, controls] = kind === "instance" ? parts : [undefined, ...parts];
        const substitution = (values ? elementsOf(values, 1) : []).map(([pair]) => ({
          variable: variable((pair as Clause).parts[0], "<- gives a value to"),
          value: (pair as Clause).parts[1] as Pattern,
        }));
        const strategies = controls ? elementsOf(controls, 1).map(([each]) => strategy(each)) : [];
        return { kind: "apply", label: detail, top: false, substitution, strategies };
      }
      case "group":
        return strategy(parts[0]);
      case "top": {
        const body = strategy(parts[0]);
        if (body.kind === "apply") return { ...body, top: true };
        throw new InputError("top takes a rule or all, and no other strategy", span, "Write top around each rule.");
      }
      case "call": {
        const { name, domain } = this.names.strategies[Number(detail)];
        return { kind, name, domain, args: parts as Pattern[] };
      }
      case "match":
      case "matchrew": {
        const [pattern, , condition] = (parts[0] as Clause).parts;
        const conditions = condition ? conditionsOf(condition as Clause) : [];
        const test = { reach: detail as Reach, pattern: pattern as Pattern, conditions };
        if (kind === "match") return { kind, ...test };
        const using = elementsOf(parts.at(-1)!, 2).map(([subterm, each]) => ({
          variable: variable(subterm, "matchrew rewrites"),
          strategy: strategy(each),
        }));
        return { kind, ...test, weight: parts.length > 2 ? number(parts[1], "a weight is") : undefined, using };
      }
      case "choice": {
        const options = elementsOf(parts[0], 2).map(([weight, each]) => ({
          weight: number(weight, "a weight is"),
          strategy: strategy(each),
        }));
        return { kind, options };
      }
      case "sample":
        return {
          kind,
          variable: variable(number(parts[0], "sample draws"), "sample draws"),
          distribution: detail as DistributionName,
          args: parts.slice(1, -1).map((part) => number(part, "a parameter of a distribution is")),
          body: strategy(parts.at(-1)!),
        };
      case ";":
      case "|": {
        const operands: Value[] = [];
        let rest = value;
        for (; isClause(rest, kind); rest = rest.parts[1]) operands.push(rest.parts[0]);
        return { kind, parts: [...operands, rest].map(strategy) };
      }
      case "or-else":
      case "?":
        return { kind, parts: parts.map(strategy) };
      default:
        return { kind: kind as (typeof UNARY)[number], body: strategy(parts[0]) };
    }
  }
}
