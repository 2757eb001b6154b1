// The arithmetic of weights. Unlike Maude's, it mixes kinds of number, and needs no spaces around its operators.
import { toNumber } from "../../term/literal.js";
import type { Pattern } from "../../term/pattern.js";
import { exactNumber, outermost } from "./query.js";

/** The value of a term of the module, with a Bool as 0 or 1. */
export type Valuation = (term: Pattern) => number;

export interface Arithmetic {
  /** The largest parts that are terms of the module. */
  readonly terms: readonly Pattern[];
  value(valuation: Valuation): number;
}

type Operation = (...values: number[]) => number;

/** Loosest first. As in Maude, each groups to the left, and a sign binds tighter than all. */
const OPERATORS: readonly ReadonlyMap<string, Operation>[] = [
  new Map<string, Operation>().set("+", (x, y) => x + y).set("-", (x, y) => x - y),
  new Map<string, Operation>().set("*", (x, y) => x * y).set("/", (x, y) => x / y),
  new Map<string, Operation>().set("^", Math.pow),
];

const { abs, ceil: ceiling, exp, floor, log, max, min, sqrt } = Math;
const FUNCTIONS = new Map<string, Operation>(Object.entries({ abs, ceiling, exp, floor, log, max, min, sqrt }));

export const isOperator = (text: string): boolean => OPERATORS.some((level) => level.has(text));

export function numberIn(text: string): number | undefined {
  const value = toNumber(exactNumber(text) ?? "") ?? Number(text);
  return Number.isNaN(value) ? undefined : value;
}

function applied(operation: Operation, operands: readonly (Arithmetic | undefined)[]): Arithmetic | undefined {
  if (!operands.every((each) => each !== undefined)) return undefined;
  return {
    terms: operands.flatMap(({ terms }) => terms),
    value: (valuation) => operation(...operands.map((each) => each.value(valuation))),
  };
}

/** Whatever `termOf` reads as a term of the module is one. */
export function readArithmetic(
  tokens: readonly string[],
  termOf: (texts: readonly string[], type: "number" | "boolean") => Pattern | undefined,
): Arithmetic | undefined {
  function term(texts: readonly string[], type: "number" | "boolean"): Arithmetic | undefined {
    const pattern = termOf(texts, type);
    return pattern && { terms: [pattern], value: (valuation) => valuation(pattern) };
  }

  function read(texts: readonly string[]): Arithmetic | undefined {
    if (texts.length === 0) return undefined;
    const constant = texts.length === 1 ? numberIn(texts[0]) : undefined;
    if (constant !== undefined) return { terms: [], value: () => constant };
    return term(texts, "number") ?? compound(texts);
  }

  function compound(texts: readonly string[]): Arithmetic | undefined {
    for (const level of OPERATORS) {
      const at = outside(texts, [...level.keys()]).findLast((i) => i > 0 && !isOperator(texts[i - 1]));
      if (at !== undefined)
        return applied(level.get(texts[at])!, [read(texts.slice(0, at)), read(texts.slice(at + 1))]);
    }
    const [first] = texts;
    if (first === "-") return applied((x) => -x, [read(texts.slice(1))]);
    if (first === "if" && texts.at(-1) === "fi") return conditional(texts.slice(1, -1));
    if (outside(texts, [")"])[0] !== texts.length - 1) return undefined;
    if (first === "(") return read(texts.slice(1, -1));
    const operation = texts[1] === "(" ? FUNCTIONS.get(first) : undefined;
    const args = between(texts.slice(2, -1), [","]);
    return args.length === operation?.length ? applied(operation, args.map(read)) : undefined;
  }

  function conditional(texts: readonly string[]): Arithmetic | undefined {
    const parts = between(texts, ["then", "else"]);
    if (parts.length !== 3) return undefined;
    const [test, yes, no] = [term(parts[0], "boolean"), read(parts[1]), read(parts[2])];
    if (test === undefined || yes === undefined || no === undefined) return undefined;
    return {
      terms: [...test.terms, ...yes.terms, ...no.terms],
      value: (valuation) => (test.value(valuation) ? yes : no).value(valuation),
    };
  }

  return read(tokens);
}

/** The places of these words outside all brackets and conditionals. */
function outside(texts: readonly string[], words: readonly string[]): number[] {
  return outermost({ texts: texts.map((text) => (text === "if" ? "[" : text === "fi" ? "]" : text)) }, words);
}

function between(texts: readonly string[], separators: readonly string[]): (readonly string[])[] {
  const places = outside(texts, separators);
  return [-1, ...places].map((at, i) => texts.slice(at + 1, places[i]));
}
