// A query on a Maude model: Maude terms over the state, joined by the connectives that every model's queries have.
import { InputError, type Source } from "../../diagnostic/errors.js";
import type { Clause, Expression, Operator, Unary } from "../../syntax/expression.js";
import { PRECEDENCE, groupsRight } from "../../syntax/precedence.js";
import { integer, rational } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import { sliceTokens, spanOf, tokenize } from "../syntax/tokens.js";
import type { Tokens } from "../syntax/tree.js";

/** The operators of the calculi's queries that a query on a Maude model has too. */
const INFIXES = ["until", "implies", "or", "xor", "and", "==", "=/=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"];
const operatorOf = (word: string): Operator => word.replace("=/=", "!=") as Operator;
/** Loosest first. The prefixes bind as `not` does, between the connectives and the rest. */
const LEVELS = Array.from({ length: PRECEDENCE.negate }, (_, level) =>
  INFIXES.filter((word) => PRECEDENCE[operatorOf(word)] === level),
);
const [CONNECTIVES, ARITHMETIC] = [LEVELS.slice(0, PRECEDENCE.not), LEVELS.slice(PRECEDENCE.not)];
const PREFIXES = ["not", "always", "eventually", "next"];
const STATE_NAMES = ["final", "stuck", "time", "steps"];
const CALLS = ["integral", "rate", "average", "quantile"];
/** Loosest first. */
const CLAUSES = [["given"], ["when", "at"]];
const KEYWORDS = new Set([
  ...STATE_NAMES,
  ...CALLS,
  ...CLAUSES.flat(),
  "always",
  "eventually",
  "next",
  "until",
  "fired",
  "longrun",
]);

const LONGEST_QUERY = 200;

/** The value of `3`, `-0.25` or `1/3`. */
export function exactNumber(text: string): Term | undefined {
  const [, whole, decimals = "", divisor = "1"] = /^(-?\d+)(?:\.(\d+)|\/([1-9]\d*))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  return rational(integer(BigInt(whole + decimals)), integer(BigInt(divisor) * 10n ** BigInt(decimals.length)));
}

/** The places of these words outside all brackets. */
export function outermost({ texts }: Pick<Tokens, "texts">, words: readonly string[]): number[] {
  let depth = 0;
  return texts.flatMap((text, i) => {
    depth += "([{".includes(text) ? 1 : ")]}".includes(text) ? -1 : 0;
    return depth === 0 && words.includes(text) ? [i] : [];
  });
}

/** Whatever can be read as a Maude term is one. `atom` reads it, or throws `InputError`. */
export function splitQuery(source: Source, atom: (tokens: Tokens) => Expression): Expression {
  let pieces = 0;

  function read(tokens: Tokens): Expression {
    const span = spanOf(tokens);
    const value = tokens.texts.length === 1 ? exactNumber(tokens.texts[0]) : undefined;
    if (value !== undefined) return { kind: "literal", value, span };
    if (++pieces > LONGEST_QUERY) throw new InputError(`a query has at most ${LONGEST_QUERY} parts`, span);
    let failure: InputError;
    try {
      return atom(tokens);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = error;
    }
    try {
      const expression = split(tokens);
      if (expression !== undefined) return expression;
    } catch (error) {
      if (!(error instanceof InputError) || tokens.texts.some((text) => KEYWORDS.has(text))) throw error;
    }
    throw failure;
  }

  /** A module may have `at` or `given` among its own words, so each place is tried. */
  function clause(tokens: Tokens): Expression | undefined {
    let failure: InputError | undefined;
    for (const words of CLAUSES) {
      for (const place of outermost(tokens, words).filter((i) => i > 0 && i < tokens.texts.length - 1)) {
        try {
          const [left, right] = [read(sliceTokens(tokens, 0, place)), read(sliceTokens(tokens, place + 1))];
          return { kind: "clause", word: tokens.texts[place] as Clause["word"], left, right, span: spanOf(tokens) };
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          failure ??= error;
        }
      }
    }
    if (failure === undefined) return undefined;
    try {
      const expression = operation(tokens);
      if (expression !== undefined) return expression;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    throw failure;
  }

  function infix(tokens: Tokens, levels: readonly string[][]): Expression | undefined {
    for (const words of levels) {
      const places = outermost(tokens, words).filter((i) => i > 0 && i < tokens.texts.length - 1);
      const place = groupsRight(words[0] as Operator) ? places[0] : places.at(-1);
      if (place === undefined) continue;
      const operator = operatorOf(tokens.texts[place]);
      const [left, right] = [read(sliceTokens(tokens, 0, place)), read(sliceTokens(tokens, place + 1))];
      return { kind: "binary", operator, left, right, span: spanOf(tokens) };
    }
    return undefined;
  }

  function prefix(tokens: Tokens): Expression | undefined {
    const { texts } = tokens;
    const span = spanOf(tokens);
    if (texts[0] === "eventually" && texts[1] === "within" && texts.length > 3) {
      return { kind: "within", deadline: read(sliceTokens(tokens, 2, 3)), operand: read(sliceTokens(tokens, 3)), span };
    }
    if (texts[0] === "longrun" && texts.length > 1)
      return { kind: "longrun", operand: read(sliceTokens(tokens, 1)), span };
    if (!PREFIXES.includes(texts[0]) || texts.length === 1) return undefined;
    return { kind: "unary", operator: texts[0] as Unary["operator"], operand: read(sliceTokens(tokens, 1)), span };
  }

  function primary(tokens: Tokens): Expression | undefined {
    const { texts } = tokens;
    const span = spanOf(tokens);
    if (texts.length === 1 && STATE_NAMES.includes(texts[0])) return { kind: "name", name: texts[0], span };
    if (outermost(tokens, [")"])[0] !== texts.length - 1) return undefined;
    if (texts[0] === "(" && texts.length > 2) return read(sliceTokens(tokens, 1, -1));
    if (CALLS.includes(texts[0]) && texts[1] === "(" && texts.length > 3) {
      const inner = sliceTokens(tokens, 2, -1);
      const [comma] =
        texts[0] === "quantile" ? outermost(inner, [","]).filter((i) => i > 0 && i < inner.texts.length - 1) : [];
      const parts = comma === undefined ? [inner] : [sliceTokens(inner, 0, comma), sliceTokens(inner, comma + 1)];
      const callee = { kind: "name", name: texts[0], span: spanOf(tokens, 0, 1) } as const;
      return { kind: "call", callee, args: texts[0] === "average" ? [] : parts.map(read), span };
    }
    if (texts[0] !== "fired" || texts.length !== 4) return undefined;
    const label = { kind: "literal", value: texts[2], span: spanOf(tokens, 2, 3) } as const;
    return { kind: "call", callee: { kind: "name", name: "fired", span: spanOf(tokens, 0, 1) }, args: [label], span };
  }

  const operation = (tokens: Tokens): Expression | undefined =>
    infix(tokens, CONNECTIVES) ?? prefix(tokens) ?? infix(tokens, ARITHMETIC) ?? primary(tokens);
  const split = (tokens: Tokens): Expression | undefined => clause(tokens) ?? operation(tokens);

  const tokens = tokenize(source);
  if (tokens.texts.length === 0) throw new InputError("the query is empty", { source, start: 0, end: 0 });
  return read(tokens);
}
