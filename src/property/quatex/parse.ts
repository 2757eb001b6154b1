import type { FailedMatchResult, Node, Semantics } from "ohm-js";
import { numberAround, respelt } from "../../diagnostic/decimal-comma.js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import grammar from "../../generated/grammars/quatex.js";
import type { Expression, Statement } from "./syntax.js";

const DEEPEST = 200;
const LONGEST_STATEMENT = 200_000;
const PRECEDENCE = [["||"], ["&&"], ["==", "!="], ["<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]];
const STRING_OR_COMMENT = /"(?:[^"\\]|\\.)*"|\/\/[^\r\n]*|\/\*[^]*?\*\/|[^\S \t\r\n]/gu;
const STRUCTURE = /"(?:[^"\\]|\\.)*"|[;()[\]{}]|(?<![\p{L}\p{N}_$])(?:if|fi)(?![\p{L}\p{N}_$])/gu;

function chainOf(operands: readonly Expression[], operators: readonly string[], level = 0): Expression {
  if (operators.length === 0) return operands[0];
  const cuts = [...operators.keys()].filter((index) => PRECEDENCE[level].includes(operators[index]));
  if (cuts.length === 0) return chainOf(operands, operators, level + 1);
  const parts = [...cuts, operators.length].map((end, index) => {
    const start = index === 0 ? 0 : cuts[index - 1] + 1;
    return chainOf(operands.slice(start, end + 1), operators.slice(start, end), level + 1);
  });
  const span = { ...operands[0].span, end: operands[operands.length - 1].span.end };
  return { kind: "chain", span, operands: parts, operators: cuts.map((index) => operators[index]) };
}

const read = (node: Node): Expression => node.tree() as Expression;
const listed = (list: Node): Node[] => list.asIteration().children;
const texts = (nodes: Node[]): string[] => nodes.map((node) => node.sourceString);
const unescaped = (text: string): string => text.replace(/\\(["\\])/g, "$1");

function createSemantics(spanOf: (node: Node) => Span): Semantics {
  const literal = (node: Node, value: number | string): Expression => ({ kind: "literal", span: spanOf(node), value });
  return grammar()
    .createSemantics()
    .addOperation<unknown>("tree", {
      Import(_import, path) {
        return { kind: "import", span: spanOf(path), path: unescaped(path.sourceString.slice(1, -1)) };
      },
      Definition(name, _open, names, _close, _is, body) {
        const parameters = texts(listed(names));
        return { kind: "definition", span: spanOf(name), name: name.sourceString, parameters, body: read(body) };
      },
      Eval_single(_eval, expectation, width) {
        return {
          kind: "eval",
          span: spanOf(this),
          expressions: [read(expectation)],
          delta: width.children.map(read)[0],
        };
      },
      Eval_parametric(_eval, _word, _open, expectations, _commas, name, _1, from, _2, step, _3, to, _close, width) {
        const range = { name: name.sourceString, from: read(from), step: read(step), to: read(to) };
        const expressions = expectations.children.map(read);
        return { kind: "eval", span: spanOf(this), expressions, range, delta: width.children.map(read)[0] };
      },
      Eval_steady(_eval, _word, _open, expectations, _close, width) {
        const expressions = listed(expectations).map(read);
        return { kind: "eval", span: spanOf(this), expressions, steady: true, delta: width.children.map(read)[0] };
      },
      Expectation: (_e, _open, expression, _close) => read(expression),
      Width: (_with, _delta, _is, expression) => read(expression),
      Expression(first, operators, rest, _question, ifSo, _colon, ifNot) {
        const condition = chainOf([first, ...rest.children].map(read), texts(operators.children));
        const [yes, no] = [...ifSo.children, ...ifNot.children].map(read);
        return yes === undefined ? condition : { kind: "if", span: spanOf(this), condition, yes, no };
      },
      Operand(prefixes, primary) {
        const operand = read(primary);
        if (prefixes.numChildren === 0) return operand;
        const span = { ...operand.span, start: spanOf(prefixes.children[0]).start };
        return { kind: "prefixed", span, prefixes: texts(prefixes.children), operand };
      },
      Primary_conditional(_if, condition, _then, yes, _else, no, _fi) {
        return { kind: "if", span: spanOf(this), condition: read(condition), yes: read(yes), no: read(no) };
      },
      Primary_parentheses(_open, inner, _close) {
        return { ...read(inner), span: spanOf(this) };
      },
      Primary_braces(_open, inner, _close) {
        return { ...read(inner), span: spanOf(this) };
      },
      Primary_next(_next, call) {
        return { ...read(call), kind: "next", span: spanOf(this) };
      },
      Primary_observation(_s, _dot, name, _open, args, _close) {
        return { kind: "observation", span: spanOf(this), name: name.sourceString, args: listed(args).map(read) };
      },
      Primary_math(_math, _dot, name, _open, args, _close) {
        const given = args.children.flatMap(listed).map(read);
        return { kind: "call", span: spanOf(this), name: `Math.${name.sourceString}`, args: given };
      },
      Primary_discard: (word) => ({ kind: "discard", span: spanOf(word) }),
      Primary_truth: (word) => literal(word, word.sourceString === "true" ? 1 : 0),
      Primary_format(_open, parts, _close) {
        return { kind: "format", span: spanOf(this), parts: parts.children.map(read) };
      },
      Primary_constant(_dollar, name) {
        return { kind: "constant", span: spanOf(this), name: name.sourceString };
      },
      Primary_variable: (name) => ({ kind: "variable", span: spanOf(name), name: name.sourceString }),
      Call(name, _open, args, _close) {
        return { kind: "call", span: spanOf(this), name: name.sourceString, args: listed(args).map(read) };
      },
      number: (digits) => literal(digits, Number(digits.sourceString)),
      string(_open, _characters, _close) {
        return literal(this, unescaped(this.sourceString.slice(1, -1)));
      },
      formatPart_brace: (pair) => ({ value: literal(pair, pair.sourceString[0]), plain: true }),
      formatPart_text: (character) => ({ value: literal(character, unescaped(character.sourceString)), plain: true }),
      formatPart_field(_open, _before, dollar, name, style, _after, _close) {
        const kind = dollar.numChildren > 0 ? "constant" : "variable";
        return { value: { kind, span: spanOf(name), name: name.sourceString }, plain: style.numChildren > 0 };
      },
    });
}

const KEYWORDS = ["eval", "parametric", "import", "with", "delta", "if", "then", "else", "fi", "discard", "E"];
const SPELLINGS = new Map(
  Object.entries({
    "≥": ">=",
    "≤": "<=",
    "≠": "!=",
    "∧": "&&",
    "∨": "||",
    "¬": "!",
    "×": "*",
    "·": "*",
    "÷": "/",
    "−": "-",
    "–": "-",
  }),
);

/** A keyword in the wrong case is read as a name, so reading may stop only after it. */
function miscased(text: string, position: number): string | undefined {
  const before = /(\w+)\s*$/.exec(text.slice(Math.max(position - 40, 0), position))?.[1];
  for (const word of [/^\w+/.exec(text.slice(position))?.[0], before, /^\s*(\w{2,})\s+\w/.exec(text)?.[1]]) {
    const keyword = KEYWORDS.find((each) => each !== word && each.toLowerCase() === word?.toLowerCase());
    if (keyword !== undefined && (keyword !== "E" || /^e\s*\[/.test(text.slice(position))))
      return `Write ${keyword} for ${word}.`;
  }
  return undefined;
}

function hintAt(text: string, position: number, expected: string): string | undefined {
  const rest = text.slice(position);
  if (SPELLINGS.has(rest[0])) return `Write ${SPELLINGS.get(rest[0])} for ${rest[0]}.`;
  if (/^[“”‘’']/.test(rest)) return 'Write strings in straight double quotes: "time".';
  if (/^=(?!=)/.test(rest)) return "Write == to compare, and end each definition with a semicolon.";
  if (/^(manualBM|manualRD|batchMeans|warmup)\b/.test(rest)) {
    return "The warm-up and the length of the runs are found for you: write eval autoRD(E[ e ], …).";
  }
  if (/^(and|or)\b/.test(rest)) return "QuaTEx writes && and ||.";
  const number = numberAround({ name: "", text }, position);
  if (number !== undefined) return `Write ${respelt(text.slice(number.start, number.end))}.`;
  const recased = miscased(text, position);
  if (recased !== undefined) return recased;
  if (expected.includes('"fi"')) return "Each if ends with fi.";
  return /^eval\b/.test(rest) ? "End the statement before it with a semicolon." : undefined;
}

function parseStatement(semantics: Semantics, source: Source, offset: number, text: string): Statement {
  const at = (position: number): Span => ({ source, start: offset + position, end: offset + position + 1 });
  const first = at(text.search(/\S/));
  if (text.length > LONGEST_STATEMENT)
    throw new InputError(`this statement is over ${LONGEST_STATEMENT} characters long`, first);
  try {
    const match = grammar().match(text, "Statement");
    if (match.failed()) {
      const { startIdx } = (match as FailedMatchResult).getInterval();
      const listing = (match as FailedMatchResult).getExpectedText();
      const expected = listing.includes('"#"') ? "an expression" : listing.replace("end of input", '";"');
      const position = Math.min(startIdx, text.trimEnd().length);
      throw new InputError(`expected ${expected}`, at(position), hintAt(text, startIdx, expected));
    }
    return semantics(match).tree() as Statement;
  } catch (error) {
    throw error instanceof RangeError ? new InputError("this statement is nested too deeply", first) : error;
  }
}

/** Reads one statement at a time, as Ohm's memory and stack grow with its input. */
export function parseQuatex(source: Source): Statement[] {
  const text = source.text.replace(STRING_OR_COMMENT, (token) => (token[0] === '"' ? token : " ".repeat(token.length)));
  const statements: Statement[] = [];
  let start = 0;
  let depth = 0;
  const semantics = createSemantics(({ source: { startIdx, endIdx } }) => ({
    source,
    start: start + startIdx,
    end: start + endIdx,
  }));
  const cut = (end: number): void => {
    const statement = text.slice(start, end);
    if (/\S/.test(statement)) statements.push(parseStatement(semantics, source, start, statement));
    start = end + 1;
    depth = 0;
  };
  for (const { 0: token, index } of text.matchAll(STRUCTURE)) {
    if (token === ";") cut(index);
    else if (token[0] !== '"') depth += ["(", "[", "{", "if"].includes(token) ? 1 : -1;
    if (depth > DEEPEST) {
      throw new InputError(`this is nested over ${DEEPEST} levels deep`, { source, start: index, end: index + 1 });
    }
  }
  cut(text.length);
  return statements;
}
