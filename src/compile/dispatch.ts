// A decision tree over the equations of an operator. Neighbours that all fix the symbol at one place become a `switch`
// on that place, which keeps their order and spares a table of many equations a walk through them all.
import { argumentCode, type Matcher } from "../match/matcher.js";
import { fixedTop, isPlain } from "../match/shape.js";
import { all, when } from "../match/unit.js";
import { QID, qidName } from "../term/literal.js";
import type { Pattern } from "../term/pattern.js";
import { Op } from "../term/signature.js";
import type { Term } from "../term/term.js";

/** From this many neighbours that a symbol tells apart, a `switch` beats a row of tests. */
const SWITCH_FROM = 5;
const DEEPEST = 3;

export interface Attempt {
  /** The patterns of `a0`, `a1` and so on, or none if the attempt does not match them one by one. */
  readonly args: readonly Pattern[];
  /** It makes all its own tests. */
  readonly code: string;
}

/** Equal terms have the same symbol. */
const symbolOf = (term: Term): unknown => (typeof term !== "object" ? term : term.op === QID ? qidName(term) : term.op);

interface Place {
  /** Whether the subject has this place. */
  readonly guard: string;
  readonly code: string;
  readonly symbol: unknown;
}

interface Row {
  readonly code: string;
  /** The places at which the attempt fixes the symbol, by their guard and code. */
  readonly places: Map<string, Place>;
}

export function dispatch(matcher: Matcher, attempts: readonly Attempt[]): string {
  if (attempts.length < SWITCH_FROM) return attempts.map(({ code }) => code).join("\n");
  const rows = attempts.map(({ args, code }) => {
    const places = new Map<string, Place>();
    const visit = (pattern: Pattern, guard: string, subject: string, depth: number): void => {
      const symbol = pattern.kind === "literal" ? symbolOf(pattern.value) : fixedTop(pattern);
      if (symbol !== undefined) places.set(`${guard} ${subject}`, { guard, code: subject, symbol });
      if (pattern.kind !== "application" || !isPlain(pattern.op) || depth === DEEPEST) return;
      const { op } = pattern;
      pattern.args.forEach((arg, i) => {
        visit(arg, all(guard, matcher.hasTop(subject, op)), argumentCode(subject, op, i), depth + 1);
      });
    };
    args.forEach((arg, i) => visit(arg, "true", `a${i}`, 1));
    return { code, places };
  });
  return tree(matcher, rows);
}

function tree(matcher: Matcher, rows: readonly Row[]): string {
  const pieces: string[] = [];
  /** For a place, the end of a run of rows that it was found not to be worth a `switch` for. */
  const skippedUntil = new Map<string, number>();
  for (let start = 0; start < rows.length;) {
    let best: { key: string; end: number; cases: Map<unknown, Row[]> } | undefined;
    for (const key of rows[start].places.keys()) {
      if (start < (skippedUntil.get(key) ?? 0)) continue;
      const cases = new Map<unknown, Row[]>();
      let end = start;
      for (let place; end < rows.length && (place = rows[end].places.get(key)) !== undefined; end++) {
        if (!cases.get(place.symbol)?.push(rows[end])) cases.set(place.symbol, [rows[end]]);
      }
      if (cases.size < 2 || end - start < SWITCH_FROM) skippedUntil.set(key, end);
      else if (best === undefined || end > best.end || (end === best.end && cases.size > best.cases.size))
        best = { key, end, cases };
    }
    pieces.push(best === undefined ? rows[start].code : branch(matcher, rows[start].places.get(best.key)!, best.cases));
    start = best?.end ?? start + 1;
  }
  return pieces.join("\n");
}

function branch(matcher: Matcher, { guard, code }: Place, cases: ReadonlyMap<unknown, Row[]>): string {
  const { unit } = matcher;
  const symbols = [...cases.keys()];
  const ids = symbols.every((symbol) => symbol instanceof Op) ? symbols.map(({ id }) => id) : undefined;
  const bodies = [...cases.values()]
    .map((rows, i) => `case ${ids?.[i] ?? i}:\n${tree(matcher, rows)}\nbreak;`)
    .join("\n");
  if (ids !== undefined)
    return when(all(guard, `typeof ${code} === "object"`), `switch (${code}.op.id) {\n${bodies}\n}`);
  const numbers = unit.constant(new Map(symbols.map((symbol, i) => [symbol, i])));
  return when(guard, `switch (${numbers}.get(${unit.call(symbolOf, code)})) {\n${bodies}\n}`);
}
