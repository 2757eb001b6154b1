import { InputError } from "../../diagnostic/errors.js";
import type { Condition } from "../../theory/theory.js";
import { type Pattern, literal } from "../../term/pattern.js";
import type { Kind, Sort } from "../../term/signature.js";
import { parse } from "./chart.js";
import type { Form, MixfixGrammar } from "./mixfix.js";
import { explainNoParse } from "./no-parse.js";
import { sortName } from "./names.js";
import { Printer } from "./printer.js";
import { type Clause, MAX_DEPTH, type Phrase, TermBuilder, type Value, tooDeep } from "./term-builder.js";
import { TokenList, spanOf } from "./tokens.js";
import type { StatementKeyword, Tokens } from "./tree.js";
import type { Vocabulary } from "./vocabulary.js";

export type SearchArrow = "=>1" | "=>+" | "=>*" | "=>!" | "=>#";

export interface ParsedStatement {
  readonly left: Pattern;
  readonly right: Pattern | Sort;
  readonly conditions: Condition[];
}

/** How many of a chart's choices are tried in search of a second reading that really differs. */
const CHOICES_TRIED = 8;

/** Parses the terms of one module. An ambiguous text is reported, and has its first reading, as in Maude. */
export class TermParser {
  private readonly vocabulary: Vocabulary;

  constructor(
    protected readonly grammar: MixfixGrammar,
    private readonly report: (error: InputError) => void,
  ) {
    this.vocabulary = grammar.vocabulary;
  }

  term(tokens: Tokens, kind?: Kind): Pattern {
    return this.read(tokens, kind ?? "term") as Pattern;
  }

  /** The term, if the tokens have just one reading. Nothing is explained or reported. */
  unambiguous(written: Tokens): Pattern | undefined {
    const tokens = joinSortNames(written, this.vocabulary);
    const root = parse(this.grammar, this.grammar.root("term"), tokens.texts);
    if (typeof root === "number") return undefined;
    let isAmbiguous = false;
    const value = this.valueOf(tokens, root, () => (isAmbiguous = true));
    return isAmbiguous ? undefined : (value as Pattern);
  }

  /** One reading of a term, or two if it is ambiguous; or else the start of the first token that none can take. */
  readings(written: Tokens, kind?: Kind): Pattern[] | number {
    return this.valuesOf(written, kind ?? "term") as Pattern[] | number;
  }

  protected valuesOf(written: Tokens, start: Form | Kind): Value[] | number {
    const tokens = joinSortNames(written, this.vocabulary);
    const root = parse(this.grammar, this.grammar.root(start), tokens.texts);
    if (typeof root === "number") return spanOf(tokens, root).start;
    const [first, second] = this.twoReadings(tokens, root);
    return second === undefined ? [first] : [first, second.value];
  }

  knows(token: string): boolean {
    return this.grammar.knows(token);
  }

  statement(keyword: StatementKeyword, tokens: Tokens): ParsedStatement {
    const { parts, conditions } = this.conditional(tokens, keyword);
    const right = parts[1].kind === "sort" ? parts[1].sort : (parts[1] as Pattern);
    return { left: parts[0] as Pattern, right, conditions };
  }

  search(tokens: Tokens): { subject: Pattern; arrow: SearchArrow; pattern: Pattern; conditions: Condition[] } {
    const { parts, conditions } = this.conditional(tokens, "search");
    const arrow = (parts[1] as Clause).connective;
    return { subject: parts[0] as Pattern, arrow: arrow as SearchArrow, pattern: parts[2] as Pattern, conditions };
  }

  match(tokens: Tokens): { pattern: Pattern; subject: Pattern; conditions: Condition[] } {
    const { parts, conditions } = this.conditional(tokens, "match");
    return { pattern: parts[0] as Pattern, subject: parts[1] as Pattern, conditions };
  }

  /** What follows `such that`. */
  conditions(tokens: Tokens): Condition[] {
    return conditionsOf(this.read(tokens, "ruleCondition") as Clause);
  }

  private conditional(tokens: Tokens, form: Form): { parts: readonly Value[]; conditions: Condition[] } {
    const clause = this.read(tokens, form) as Clause;
    if (clause.connective !== "if") return { parts: clause.parts, conditions: [] };
    return { parts: (clause.parts[0] as Clause).parts, conditions: conditionsOf(clause.parts.at(-1) as Clause) };
  }

  protected read(written: Tokens, start: Form | Kind): Value {
    const { vocabulary, grammar } = this;
    if (written.texts.length > MAX_DEPTH) checkDepth(written);
    const tokens = joinSortNames(written, vocabulary);
    const root = parse(grammar, grammar.root(start), tokens.texts);
    if (typeof root === "number") throw this.explain(tokens, start, root);
    return this.valueOf(tokens, root, this.report);
  }

  /** `index` is the first token that no reading can take. */
  protected explain(tokens: Tokens, start: Form | Kind, index: number): InputError {
    return explainNoParse(this.grammar, tokens, start, index);
  }

  private valueOf(tokens: Tokens, root: Phrase, report: (ambiguity: InputError) => void): Value {
    const [value, other] = this.twoReadings(tokens, root);
    if (other !== undefined) report(this.ambiguity(tokens, other.choice, value, other.value));
    return value;
  }

  private twoReadings(tokens: Tokens, root: Phrase): [Value, { value: Value; choice: Phrase }?] {
    const { vocabulary } = this;
    const builder = new TermBuilder(vocabulary, tokens);
    const first = builder.value(root);
    for (const choice of builder.choices.slice(0, CHOICES_TRIED)) {
      const value = new TermBuilder(vocabulary, tokens, choice).value(root);
      if (!isSameReading(first, value)) return [first, { value, choice }];
    }
    return [first];
  }

  protected show(value: Value, parentheses: boolean): string {
    if (value.kind === "sort") return value.sort.name;
    if (value.kind !== "clause") return new Printer(this.vocabulary).print(value, { parentheses, format: false });
    const parts = value.parts.map((part) => this.show(part, parentheses)).filter((part) => part !== "");
    if (value.connective.startsWith("=>") && parts.length === 0) return value.connective;
    return parts.join(value.connective === "search" ? " " : ` ${value.connective} `);
  }

  private ambiguity(tokens: Tokens, choice: Phrase, first: Value, second: Value): InputError {
    const show = this.show.bind(this);
    const parentheses = show(first, false) === show(second, false);
    const [one, two] = [first, second].map((value) => show(value, parentheses).replace(/(?<=^.{400}).{4,}/s, "..."));
    return new InputError(
      `this is ambiguous: it reads both as\n    ${one}\n  and as\n    ${two}`,
      spanOf(tokens, choice.origin.index, choice.end),
      "Add parentheses or a sort, as in (t).Sort, or give the operators prec and gather. The first reading is used.",
    );
  }
}

export function conditionsOf(clause: Clause): Condition[] {
  const conditions: Condition[] = [];
  let rest = clause;
  for (; rest.connective === "/\\"; rest = rest.parts[1] as Clause)
    conditions.push(conditionOf(rest.parts[0] as Clause));
  return [...conditions, conditionOf(rest)];
}

function conditionOf({ connective, parts }: Clause): Condition {
  const [left, right] = parts as Pattern[];
  if (connective === "holds") return { kind: "equal", left, right: literal(true) };
  if (connective === "=") return { kind: "equal", left, right };
  if (connective === ":=") return { kind: "match", pattern: left, subject: right };
  if (connective === "=>") return { kind: "rewrite", subject: left, pattern: right };
  return { kind: "sort", subject: left, sort: (parts[1] as { sort: Sort }).sort };
}

/** Readings that differ only in how an associative operator groups are the same. */
function isSameReading(first: Value, second: Value): boolean {
  const partsOf = (value: Value): readonly Value[] => {
    if (value.kind !== "application") return value.kind === "clause" ? value.parts : [];
    const { op, args } = value;
    return op.attributes.assoc
      ? args.flatMap((arg) => (arg.kind === "application" && arg.op === op ? partsOf(arg) : [arg]))
      : args;
  };
  const headOf = (value: Value): unknown =>
    value.kind === "application"
      ? value.op
      : value.kind === "clause"
        ? value.connective
        : value.kind === "literal"
          ? value.kind
          : value;
  const open = [[first, second]];
  for (let pair = open.pop(); pair !== undefined; pair = open.pop()) {
    const [left, right] = pair.map(partsOf);
    if (headOf(pair[0]) !== headOf(pair[1]) || left.length !== right.length) return false;
    for (let i = 0; i < left.length; i++) open.push([left[i], right[i]]);
  }
  return true;
}

function checkDepth(tokens: Tokens): void {
  const { texts } = tokens;
  for (let i = 0, depth = 0; i < texts.length; i++) {
    if (texts[i] === ")") depth--;
    else if (texts[i] === "(" && ++depth > MAX_DEPTH) throw tooDeep(tokens, i);
  }
}

/** The lexer splits `X:List{Nat}`, `X:[Nat]` and `.List{Nat}` at their brackets. Each becomes one token again. */
function joinSortNames(tokens: Tokens, vocabulary: Vocabulary): Tokens {
  const { texts, starts, ends } = tokens;
  if (!texts.includes("{") && !texts.includes("[")) return tokens;
  const joined = new TokenList(tokens.source);
  for (let i = 0; i < texts.length; i++) {
    const text = texts[i];
    let last = i;
    let head: string | undefined;
    if (texts[i + 1] === "[" && (text === "." ? texts[i - 1] === ")" : text.length > 1 && text.endsWith(":")))
      head = "";
    else if (texts[i + 1] === "{") {
      if (text.lastIndexOf(":") > 0) head = text.slice(text.lastIndexOf(":") + 1);
      else if (text.startsWith(".")) head = text.slice(1);
      else if (texts[i - 1] === ":" || texts[i - 1] === "::" || texts[i - 1] === ".") head = text;
    }
    for (let at = i + 1, depth = 0; head !== undefined && at < Math.min(texts.length, i + 200); at++) {
      depth += texts[at] === "{" || texts[at] === "[" ? 1 : texts[at] === "}" || texts[at] === "]" ? -1 : 0;
      if (depth > 0) continue;
      if (vocabulary.type(sortName([head, ...texts.slice(i + 1, at + 1)])) !== undefined) last = at;
      if (texts[at + 1] !== "{") break;
    }
    joined.push(last === i ? text : texts.slice(i, last + 1).join(""), starts[i], ends[last]);
    i = last;
  }
  return joined;
}
