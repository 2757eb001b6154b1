// A decision tree over the equations of an operator. Neighbours that all fix the symbol at one place become a `switch`
// on that place, which keeps their order and spares a table of many equations a walk through them all.
import { argumentCode, type Matcher } from "../match/matcher.js";
import { fixedTop, isPlain } from "../match/shape.js";
import { hasPrimitives } from "../match/sort-test.js";
import { all, when } from "../match/unit.js";
import { QID, qidName } from "../term/literal.js";
import type { Pattern } from "../term/pattern.js";
import { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";

/** From this many neighbours that a symbol tells apart, a `switch` beats a row of tests. */
const SWITCH_FROM = 5;
/** Inside a `switch` the next place is at hand, so fewer will do. */
const INNER_SWITCH_FROM = 3;
const DEEPEST = 40;
/** The most symbols above a place that are tested only to reach it. */
const LONGEST_GUARD = 2;

export interface Attempt {
  /** The patterns of `a0`, `a1` and so on, or none if the attempt does not match them one by one. */
  readonly args: readonly Pattern[];
  /** It makes all its own tests. */
  readonly code: string;
}

/** Equal terms have the same symbol. */
const symbolOf = (term: Term): unknown => (typeof term !== "object" ? term : term.op === QID ? qidName(term) : term.op);

/** An argument of the operator, or an argument of the term at another place when that has the top symbol `op`. */
class Place {
  private readonly below = new Map<Op, Place[]>();

  constructor(
    readonly index: number,
    readonly above?: { readonly place: Place; readonly op: Op },
  ) {}

  argument(op: Op, index: number): Place {
    const places = this.below.get(op) ?? this.below.set(op, []).get(op)!;
    return (places[index] ??= new Place(index, { place: this, op }));
  }
}

interface Row {
  readonly code: string;
  /** The places at which the attempt fixes the symbol. */
  readonly symbols: Map<Place, unknown>;
}

/** The places of the enclosing `switch` statements, with the names of their terms. */
type Known = ReadonlyMap<Place, string>;

export function dispatch(matcher: Matcher, attempts: readonly Attempt[]): string {
  if (attempts.length < SWITCH_FROM) return attempts.map(({ code }) => code).join("\n");
  const parameters: Place[] = [];
  const rows = attempts.map(({ args, code }) => {
    const symbols = new Map<Place, unknown>();
    const visit = (pattern: Pattern, place: Place, depth: number): void => {
      const symbol = pattern.kind === "literal" ? symbolOf(pattern.value) : fixedTop(pattern);
      if (symbol !== undefined) symbols.set(place, symbol);
      if (pattern.kind !== "application" || !isPlain(pattern.op) || depth === DEEPEST) return;
      pattern.args.forEach((arg, i) => arg.kind === "variable" || visit(arg, place.argument(pattern.op, i), depth + 1));
    };
    args.forEach((arg, i) => visit(arg, (parameters[i] ??= new Place(i)), 1));
    return { code, symbols };
  });
  return tree(matcher, rows, new Map());
}

function guardLength({ above }: Place, known: Known): number {
  return above === undefined || known.has(above.place) ? 0 : 1 + guardLength(above.place, known);
}

/** An expression for the term at a place, and the test of whether the subject has that place. */
function reach(matcher: Matcher, { index, above }: Place, known: Known): { guard: string; code: string } {
  if (above === undefined) return { guard: "true", code: `a${index}` };
  const name = known.get(above.place);
  if (name !== undefined) return { guard: "true", code: argumentCode(name, above.op, index) };
  const { guard, code } = reach(matcher, above.place, known);
  return { guard: all(guard, matcher.hasTop(code, above.op)), code: argumentCode(code, above.op, index) };
}

function tree(matcher: Matcher, rows: readonly Row[], known: Known): string {
  const least = known.size === 0 ? SWITCH_FROM : INNER_SWITCH_FROM;
  const pieces: string[] = [];
  /** For a place, the end of a run of rows that it was found not to be worth a `switch` for. */
  const skippedUntil = new Map<Place, number>();
  for (let start = 0; start < rows.length;) {
    let best: { place: Place; end: number; cases: Map<unknown, Row[]> } | undefined;
    for (const place of rows.length - start < least ? [] : rows[start].symbols.keys()) {
      if (start < (skippedUntil.get(place) ?? 0) || known.has(place)) continue;
      if (guardLength(place, known) > LONGEST_GUARD) continue;
      const cases = new Map<unknown, Row[]>();
      let end = start;
      for (let symbol; end < rows.length && (symbol = rows[end].symbols.get(place)) !== undefined; end++) {
        if (!cases.get(symbol)?.push(rows[end])) cases.set(symbol, [rows[end]]);
      }
      if (cases.size < 2 || end - start < least) skippedUntil.set(place, end);
      else if (best === undefined || end > best.end || (end === best.end && cases.size > best.cases.size))
        best = { place, end, cases };
    }
    pieces.push(best === undefined ? rows[start].code : branch(matcher, best.place, best.cases, known));
    start = best?.end ?? start + 1;
  }
  return pieces.join("\n");
}

function branch(matcher: Matcher, place: Place, cases: ReadonlyMap<unknown, Row[]>, known: Known): string {
  const { unit } = matcher;
  const { guard, code } = reach(matcher, place, known);
  const name = unit.fresh("x");
  const inside = new Map(known).set(place, name);
  const symbols = [...cases.keys()];
  const ids = symbols.every((symbol) => symbol instanceof Op) ? symbols.map(({ id }) => id) : undefined;
  const bodies = [...cases.values()]
    .map((rows, i) => `case ${ids?.[i] ?? i}: {\n${tree(matcher, rows, inside)}\nbreak;\n}`)
    .join("\n");
  const numbered = (): string =>
    `${unit.constant(new Map(symbols.map((symbol, i) => [symbol, i])))}.get(${unit.call(symbolOf, name)})`;
  const isNode = ids !== undefined && hasPrimitives((symbols[0] as Op).kind) ? `typeof ${name} === "object"` : "true";
  const choice = when(isNode, `switch (${ids === undefined ? numbered() : `${name}.op.id`}) {\n${bodies}\n}`);
  return when(guard, `const ${name} = ${code};\n${choice}`);
}
