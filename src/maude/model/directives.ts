// What a calculus declares, a Maude model says in comments, so that Maude still reads the file:
// `---! init TERM`, `---! assert FORMULA` and `---! expect …`.
import type { Expectation } from "../../analysis/specification.js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { Problems } from "../../diagnostic/problems.js";
import type { Query } from "../../property/query.js";
import { toNumber } from "../../term/literal.js";
import { exactNumber } from "./query.js";

const DIRECTIVE = /^([ \t]*---![ \t]*(init|assert|expect)\b[ \t]*)(.*)/gm;

const textOf = ({ source, start, end }: Span): string => source.text.slice(start, end);

/** What follows the word in each such comment. */
function directives(source: Source, word: string): Span[] {
  return [...source.text.matchAll(DIRECTIVE)]
    .filter((match) => match[2] === word)
    .map(({ index, 1: head, 3: rest }) => {
      return { source, start: index + head.length, end: index + head.length + rest.trimEnd().length };
    });
}

export const hasTests = (source: Source): boolean =>
  ["assert", "expect"].some((word) => directives(source, word).length > 0);

export function initIn(source: Source): string | undefined {
  const [first, second] = directives(source, "init");
  if (second !== undefined) throw new InputError("a file has one init", second);
  return first && textOf(first);
}

type Parse = (source: Source) => Query;

/** Its errors point into the file. */
function queryAt(span: Span, parse: Parse): Query {
  const piece = { name: span.source.name, text: textOf(span) };
  try {
    return parse(piece);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const inner = error.span?.source === piece ? error.span : { start: 0, end: piece.text.length };
    const place = { ...span, start: span.start + inner.start, end: span.start + inner.end };
    throw new InputError(error.message, place, error.hint);
  }
}

function readAll<T>(source: Source, word: string, read: (span: Span) => T): T[] {
  const problems = new Problems();
  const all = directives(source, word).map((span) => problems.attempt(() => read(span))!);
  problems.throwIfAny();
  return all;
}

export const assertionsIn = (source: Source, parse: Parse): Query[] =>
  readAll(source, "assert", (span) => queryAt(span, parse));

export const expectationsIn = (source: Source, parse: Parse): Expectation[] =>
  readAll(source, "expect", (span): Expectation => {
    const text = textOf(span);
    const [, query, value, tolerance] = /^(.*\S)\s+is\s+([-\d]\S*)(?:\s+within\s+(\d\S*))?$/.exec(text) ?? [];
    if (query !== undefined) {
      const number = (digits: string): number => {
        const exact = exactNumber(digits);
        if (exact === undefined) throw new InputError(`${digits} is not a number`, span, "Write 4, 0.25 or 1/3.");
        return toNumber(exact)!;
      };
      const answer = { value: number(value), tolerance: tolerance === undefined ? undefined : number(tolerance) };
      return { text, query: queryAt({ ...span, end: span.start + query.length }, parse), answer, span };
    }
    const [head, answer] = /^(found|none)\s+/.exec(text) ?? [];
    if (head === undefined) {
      const hint = "Write expect QUERY is NUMBER, expect found EXPRESSION or expect none EXPRESSION.";
      throw new InputError("this expect gives no answer", span, hint);
    }
    const condition = queryAt({ ...span, start: span.start + head.length }, parse);
    return { text, query: condition, answer: answer as "found" | "none", span };
  });
