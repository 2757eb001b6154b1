import type * as ohm from "ohm-js";
import { InputError, type Source, type Span } from "../diagnostic/errors.js";
import {
  type Clause,
  type Expression,
  type Name,
  type Quantified,
  type Range,
  type Unary,
  between,
} from "./expression.js";
import { LONGEST_DECLARATION, tooDeep } from "./limits.js";
import { parseNumber } from "./number.js";
import { type Modifier, type Operand, PRECEDENCE, built, grouped, operatorSpelt } from "./precedence.js";
import { tokensOf } from "./scan.js";
import { type Failure, syntaxError } from "./syntax-error.js";

/** For each rule of a grammar, how its syntax tree is built. A rule with one child needs none. */
export type Actions = ohm.ActionDict<unknown>;

/** Ohm's nodes know only the text that it was given. The actions run with the span that it was cut from. */
let reading: Span;

/** In an action: the tree of a child. That of an iteration or a `ListOf` is an array. */
export const tree = <T = Expression>(node: ohm.Node): T => node.tree() as T;

/** In an action: the tree of a child marked `?`. */
export const optional = <T = Expression>(node: ohm.Node): T | undefined => tree<T[]>(node)[0];

/** In an action: where a node stands in its source. */
export function spanOf(node: ohm.Node): Span {
  const { startIdx, endIdx } = node.source;
  return { source: reading.source, start: reading.start + startIdx, end: reading.start + endIdx };
}

export const extentOf = (first: ohm.Node, last: ohm.Node): Span => between(spanOf(first), spanOf(last));

export const wholeOf = (source: Source): Span => ({ source, start: 0, end: source.text.length });

const written = ({ source, start, end }: Span): string => source.text.slice(start, end);

export const nameAt = (span: Span): Name => ({ kind: "name", name: written(span).normalize("NFC"), span });

export function numberAt(span: Span): Expression {
  const text = written(span);
  const value = parseNumber(text);
  if (value === undefined) throw new InputError("this number has too many digits", span);
  return { kind: "literal", value, decimal: text.includes("."), span };
}

/** The action of any rule of the form `Operand (operator Operand)*`. */
export function chain(first: ohm.Node, operators: ohm.Node, rest: ohm.Node): Expression {
  const operands = [tree<Operand>(first), ...tree<Operand[]>(rest)];
  return grouped(
    operands,
    operators.children.map((operator) => operatorSpelt(operator.sourceString)),
  );
}

/** One level of the operators between processes. */
export interface Level<P> {
  has(joint: ohm.Node): boolean;
  /** There are at least two operands. Their extents include any parentheses. */
  join(operands: P[], extents: Span[], joints: ohm.Node[]): P;
}

/** The action of a rule of the form `Operand (joint Operand)*`, given its levels from the loosest to the tightest. */
export const byLevels =
  <P>(...levels: Level<P>[]) =>
  (first: ohm.Node, { children: joints }: ohm.Node, rest: ohm.Node): P => {
    const nodes = [first, ...rest.children];
    const operands: P[] = [];
    for (const node of nodes) operands.push(tree<P>(node));

    function group(from: number, to: number, level: number): P {
      if (from === to) return operands[from];
      const cuts: number[] = [];
      for (let i = from; i < to; i++) if (levels[level].has(joints[i])) cuts.push(i);
      if (cuts.length === 0) return group(from, to, level + 1);
      const parts = [...cuts, to].map((last, i) => [i === 0 ? from : cuts[i - 1] + 1, last]);
      return levels[level].join(
        parts.map(([start, last]) => group(start, last, level + 1)),
        parts.map(([start, last]) => extentOf(nodes[start], nodes[last])),
        cuts.map((i) => joints[i]),
      );
    }
    return group(0, joints.length, 0);
  };

function quantifier(word: ohm.Node, span: Span, names: Name[], range?: Range): Modifier {
  const quantifier = word.sourceString as Quantified["quantifier"];
  const apply: Modifier["apply"] = (body, span) => ({ kind: "quantified", quantifier, names, range, body, span });
  return { precedence: PRECEDENCE.quantifier, span, apply };
}

/** `given` is looser than `when` and `at`. */
function withClauses(first: ohm.Node, clauses: ohm.Node): Expression {
  if (clauses.numChildren === 0) return tree(first);
  type Part = { readonly expression: Expression; readonly span: Span; readonly timed?: boolean };
  const join = (word: Clause["word"], left: Part, right: Part): Part => {
    const span = between(left.span, right.span);
    const expression = built({ kind: "clause", word, left: left.expression, right: right.expression, span });
    return { expression, span, timed: true };
  };
  const parts: Part[] = [{ expression: tree(first), span: spanOf(first) }];
  for (const clause of clauses.children) {
    const [sign, operand] = clause.children;
    const word = sign.sourceString as Clause["word"];
    const part = { expression: tree(operand), span: spanOf(operand) };
    if (word === "given") parts.push(part);
    else if (parts.at(-1)!.timed)
      throw new InputError("a query has one when or at, and this is a second", spanOf(sign));
    else parts.push(join(word, parts.pop()!, part));
  }
  return parts.reduce((left, right) => join("given", left, right)).expression;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r" };

/** The text between the quotes. */
export const stringAt = (span: Span): string =>
  written(span)
    .slice(1, -1)
    .replace(/\\(.)/gu, (_, next: string) => ESCAPES[next] ?? next);

const expressionActions: Actions = {
  Query: withClauses,
  Expression: chain,
  Operand: (modifiers, primary): Operand => ({
    modifiers: tree<Modifier[]>(modifiers),
    primary: tree(primary),
    span: spanOf(primary),
  }),
  Modifier_within(_eventually, _within, limit): Modifier {
    const deadline = tree(limit);
    const apply: Modifier["apply"] = (operand, span) => ({ kind: "within", deadline, operand, span });
    return { precedence: PRECEDENCE.not, span: spanOf(this), apply };
  },
  Modifier_range(word, name, _in, range, _colon): Modifier {
    return quantifier(word, spanOf(this), [tree<Name>(name)], tree<Range>(range));
  },
  Modifier_members(word, names, _colon): Modifier {
    return quantifier(word, spanOf(this), tree<Name[]>(names));
  },
  Modifier_plain(word): Modifier {
    const operator = word.sourceString.replace("¬", "not").replace("−", "-") as Unary["operator"];
    const apply: Modifier["apply"] = (operand, span) => ({ kind: "unary", operator, operand, span });
    return { precedence: operator === "-" ? PRECEDENCE.negate : PRECEDENCE.not, span: spanOf(this), apply };
  },
  Modifier_longrun(_word): Modifier {
    const apply: Modifier["apply"] = (operand, span) => ({ kind: "longrun", operand, span });
    return { precedence: PRECEDENCE.not, span: spanOf(this), apply };
  },
  Range(from, _dots, to): Range {
    return { from: tree(from), to: tree(to), span: spanOf(this) };
  },
  Fired(word, _open, label, _close): Expression {
    return { kind: "call", callee: nameAt(spanOf(word)), args: [nameAt(spanOf(label))], span: spanOf(this) };
  },
  Call(callee, _open, items, clauses, marks, _close): Expression {
    const args: Expression[] = [];
    const isColon = (i: number): boolean => marks.child(i)?.sourceString.startsWith(":") ?? false;
    for (let i = 0; i < items.numChildren; i++) {
      if (isColon(i)) {
        const [left, right] = [items.child(i), items.child(++i)];
        const stray = clauses.child(i - 1).child(0) ?? clauses.child(i).child(0);
        if (stray !== undefined) throw new InputError("a query cannot stand in a pair", spanOf(stray));
        if (isColon(i)) throw new InputError('expected "," or ")", but found ":"', spanOf(marks.child(i).child(0)));
        args.push(built({ kind: "pair", left: tree(left), right: tree(right), span: extentOf(left, right) }));
      } else args.push(withClauses(items.child(i), clauses.child(i)));
    }
    return built({ kind: "call", callee: tree<Name>(callee), args, span: spanOf(this) });
  },
  Indexed(family, _open, index, _close): Expression {
    return built({ kind: "indexed", family: tree<Name>(family), index: tree(index), span: spanOf(this) });
  },
  Group: (_open, inner, clauses, _close) => withClauses(inner, clauses),
  List(_open, items, _commas, _close): Expression {
    return built({ kind: "list", items: tree<Expression[]>(items), span: spanOf(this) });
  },
  boolean(word): Expression {
    return { kind: "literal", value: word.sourceString === "true", span: spanOf(this) };
  },
  number(_first, _digits): Expression {
    return numberAt(spanOf(this));
  },
  string(_open, _text, _close): Expression {
    return { kind: "literal", value: stringAt(spanOf(this)), span: spanOf(this) };
  },
  name(_first, _rest): Name {
    return nameAt(spanOf(this));
  },
  NonemptyListOf: (first, _separators, rest) => [tree(first), ...tree<unknown[]>(rest)],
  EmptyListOf: () => [],
  _iter(): unknown[] {
    return this.children.map(tree);
  },
  _terminal(): string {
    return this.sourceString;
  },
};

export interface ParserOptions {
  /** Rules that a message names as a whole, and their names: `{Process: "a process"}`. */
  readonly phrases?: Readonly<Record<string, string>>;
  readonly advise?: Failure["advise"];
}

export interface Parsed {
  readonly tree: unknown;
  /** What Ohm has matched. */
  readonly root: ohm.Node;
}

/** For an editor, which reads nearly the same text again and again. It gives the tree of a span, parsing it or not. */
export interface ParseMemo {
  recall(span: Span, rule: string, parse: () => Parsed): unknown;
}

let memo: ParseMemo | undefined;

/** Every parser asks `lent` for as long as `read` runs. */
export function remembering<T>(lent: ParseMemo, read: () => T): T {
  memo = lent;
  try {
    return read();
  } finally {
    memo = undefined;
  }
}

/** Reads text by a grammar that extends expression.ohm. Every fault is an `InputError`. */
export class Parser {
  private semantics: ohm.Semantics | undefined;
  private words: readonly string[] | undefined;

  constructor(
    private readonly grammar: () => ohm.Grammar,
    private readonly actions: Actions = {},
    private readonly options: ParserOptions = {},
  ) {}

  get keywords(): readonly string[] {
    this.words ??= ["keyword", "wordOperator", "wordModifier", "boolean"].flatMap((rule) =>
      Array.from(String(this.grammar().rules[rule].body).matchAll(/"([a-z]+)"/g), ([, word]) => word),
    );
    return this.words;
  }

  /** Every word of the grammar, with those that are keywords only in their place. */
  get vocabulary(): string[] {
    const words = new Set(this.keywords);
    // Ohm's own rules, at the end of the chain, have no words and cannot all be printed.
    for (let grammar = this.grammar(); !/BuiltInRules$/.test(grammar.name); grammar = grammar.superGrammar) {
      const bodies = Object.values(grammar.rules).map(({ body }) => String(body));
      for (const [, word] of bodies.join(" ").matchAll(/"([a-z]{2,})"/g)) words.add(word);
    }
    return [...words].sort();
  }

  isKeyword(word: string): boolean {
    return this.keywords.includes(word);
  }

  query(source: Source): Expression {
    const span = wholeOf(source);
    if (source.text.length <= LONGEST_DECLARATION) Array.from(tokensOf(span));
    return this.parse<Expression>(span, "Query");
  }

  /** The brackets in the span have been through `tokensOf`. */
  parse<T>(span: Span, rule: string): T {
    return (
      memo === undefined ? this.read(span, rule).tree : memo.recall(span, rule, () => this.read(span, rule))
    ) as T;
  }

  private read(span: Span, rule: string): Parsed {
    if (span.end - span.start > LONGEST_DECLARATION) {
      const message = `this is more than ${LONGEST_DECLARATION.toLocaleString("en")} characters long`;
      throw new InputError(message, { ...span, end: span.start + 1 }, "Split it into several declarations.");
    }
    try {
      const match = this.grammar().match(written(span), rule);
      if (match.failed()) throw this.explain(match, span);
      this.semantics ??= this.grammar()
        .createSemantics()
        .addOperation("tree", { ...expressionActions, ...this.actions });
      reading = span;
      const root = this.semantics(match) as ohm.Node;
      return { tree: tree<unknown>(root), root };
    } catch (error) {
      // Forms that nest without brackets, such as a `while` after a `do`, are found only by the stack that they use.
      throw error instanceof RangeError ? tooDeep(span) : error;
    }
  }

  private explain(match: ohm.MatchResult, span: Span): InputError {
    let expected = expectedBy(match);
    for (const [rule, phrase] of Object.entries({ ...this.options.phrases, Operand: "an expression" })) {
      const starts = expectedBy(this.grammar().match("", rule));
      if (starts.every((each) => expected.includes(each))) {
        expected = [phrase, ...expected.filter((each) => !starts.includes(each))];
      }
    }
    // After a name, sscc could also read a column.
    if (expected.includes('"||"')) expected = expected.filter((each) => each !== '"."');
    // A name can always go on as a call or an index, and an operand with an operator. Saying so first helps nobody.
    if (expected.includes("an operator")) {
      expected = [...expected.filter((each) => !['"("', '"["', '"."', "an operator"].includes(each)), "an operator"];
    }
    const position = span.start + (match as unknown as Failed).getRightmostFailurePosition();
    return syntaxError({ span, position, expected, keywords: this.keywords, advise: this.options.advise });
  }
}

/** Ohm has these methods, but does not declare them. */
interface Failed {
  getRightmostFailurePosition(): number;
  getRightmostFailures(): { isFluffy(): boolean; toString(): string }[];
}

/** Without the end of the input, and without Unicode spellings. */
function expectedBy(match: ohm.MatchResult): string[] {
  const failures = (match as unknown as Failed).getRightmostFailures().filter((failure) => !failure.isFluffy());
  const texts = failures.map(String).filter((text) => /^[ -~]+$/.test(text) && !/^(end of input|not )/.test(text));
  return [...new Set(texts)].reverse();
}
