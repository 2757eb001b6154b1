// Compiles matching modulo associativity and identity. Single elements are matched from both ends inwards; what lies between
// is shared among the parts of variable length, from left to right.
import type { Application } from "../term/pattern.js";
import { elementOf } from "../term/sequence.js";
import { boundFor } from "../term/sorts.js";
import { at, follows, length, outside, part } from "./enumerate.js";
import type { Continuation, Matcher } from "./matcher.js";
import type { Scope } from "./scope.js";
import { mayHaveTop } from "./shape.js";
import { sortTest } from "./sort-test.js";
import { itemsOf, leastOf, type Goal, type Item } from "./stages.js";
import { when } from "./unit.js";

export function matchSequence(
  matcher: Matcher,
  application: Application,
  { subject, extension, unreduced }: Goal,
  scope: Scope,
  next: Continuation,
): string {
  const { unit } = matcher;
  const { op } = application;
  const operator = unit.constant(op);
  const size = unit.fresh("n");
  const items = itemsOf(application);
  const isList = leastOf(items) > 1;

  function element({ pattern }: Item, index: string, inner: Scope, then: Continuation): string {
    const name = unit.fresh("x");
    const value = isList ? unit.call(elementOf, subject, index) : unit.call(at, operator, subject, index);
    const goal: Goal = { pattern, subject: name, unreduced: unreduced === "lazy" ? "lazy" : undefined };
    return `const ${name} = ${value};\n${matcher.match([goal], inner, then)}`;
  }

  function stretch({ pattern }: Item, from: string, to: string, inner: Scope, then: Continuation): string {
    const name = unit.fresh("x");
    // Testing the whole list once leaves a bound on it, which all its parts inherit.
    const inherits = pattern.kind === "variable" && !pattern.sort.isKind && boundFor(op, pattern.sort) !== undefined;
    const bound = inherits
      ? `if (${size} > 2 && ${subject}.sort === 0) ${sortTest(unit, subject, pattern.sort)};\n`
      : "";
    const body = matcher.match([{ pattern, subject: name, unreduced }], inner, then);
    return `${bound}const ${name} = ${unit.call(part, operator, subject, from, to)};\n${body}`;
  }

  /** With `open`, the items need not reach `to`. There is room for the least that they take. */
  function cover(
    left: readonly Item[],
    from: string,
    to: string,
    open: boolean,
    inner: Scope,
    then: (scope: Scope, end: string) => string,
  ): string {
    if (left.length === 0) return when(open ? "true" : `${from} === ${to}`, then(inner, from));
    const [first, ...others] = left;
    const last = left[left.length - 1];
    if (first.single) return element(first, from, inner, (s) => cover(others, `${from} + 1`, to, open, s, then));
    if (last.single && !open) {
      return element(last, `${to} - 1`, inner, (s) => cover(left.slice(0, -1), from, `${to} - 1`, open, s, then));
    }
    const bound = first.pattern.kind === "variable" && !op.oneSided ? inner.get(first.pattern) : undefined;
    if (others.length === 0 && !open && bound === undefined) return stretch(first, from, to, inner, (s) => then(s, to));
    const end = unit.fresh("i");
    const latest = `${to} - ${leastOf(others)}`;
    const rest: Continuation = (s) => cover(others, end, to, open, s, then);
    if (bound !== undefined) {
      const found = unit.call(follows, operator, subject, from, latest, bound.code);
      return `const ${end} = ${found};\n${when(`${end} >= 0`, rest(inner))}`;
    }
    matcher.branches = true;
    const earliest = `${from} + ${first.least}`;
    const limit = mayHaveTop(first.pattern, op) ? latest : `Math.min(${latest}, ${from} + 1)`;
    const modest = first.pattern.kind === "variable" && matcher.isGreedy(first.pattern);
    if (modest && first.least === 0 && others.length > 0 && !others[0].single) {
      const [turn, room] = [unit.fresh("i"), `${limit} - (${from})`];
      const body = `const ${end} = ${from} + ${turn} % (${room} + 1);\n${stretch(first, from, end, inner, rest)}`;
      return `for (let ${turn} = 1; ${turn} <= ${room} + 1; ${turn}++) {\n${matcher.tick}\n${body}\n}`;
    }
    const loop =
      others.length === 0 && !matcher.order.numbered
        ? `let ${end} = ${limit}; ${end} >= ${earliest}; ${end}--`
        : `let ${end} = ${earliest}; ${end} <= ${limit}; ${end}++`;
    // An element that fails to match saves cutting the list before it.
    const body = others[0]?.single
      ? cover(others, end, to, open, inner, (s, last) => stretch(first, from, end, s, (bound) => then(bound, last)))
      : stretch(first, from, end, inner, rest);
    return `for (${loop}) {\n${matcher.tick}\n${body}\n}`;
  }

  const ofList = `${matcher.hasTop(subject, op)} ? ${subject}.c - ${subject}.b`;
  const declaration = `const ${size} = ${ofList} : ${isList ? 0 : unit.call(length, operator, subject)};\n`;
  if (extension === undefined) {
    const room = `${size} ${items.every((item) => item.single) ? "===" : ">="} ${leastOf(items)}`;
    return declaration + when(room, cover(items, "0", size, false, scope, next));
  }
  matcher.branches = true;
  const start = unit.fresh("i");
  const body = cover(items, start, size, true, scope, (inner, end) => {
    const before = { code: unit.call(outside, operator, subject, 0, start) };
    const after = { code: unit.call(outside, operator, subject, end, size) };
    const proper = `${end} - ${start} >= Math.min(2, ${size})`;
    return when(proper, next(inner.bind(extension.before, before).bind(extension.after, after)));
  });
  return `${declaration}for (let ${start} = 0; ${start} <= ${size} - ${leastOf(items)}; ${start}++) {\n${body}\n}`;
}
