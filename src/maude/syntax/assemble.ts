// Loading Ohm takes longer than running a small file does, so the build stores its answers for the usual skeletons.
// Lists make skeletons countless. So each element of a list is looked up alone, and the sentence with one stand-in for
// the whole list, and their shapes are put together. Whatever does not come apart in this way goes to Ohm whole.
import type { Shape } from "./shape.js";

/** A place where the grammar repeats a rule. */
interface List {
  /** The skeleton up to the list, in which any earlier list is already a stand-in. */
  readonly after: RegExp;
  readonly element: string;
  /** What an element starts with, if that tells. */
  readonly head?: RegExp;
  readonly separator?: string;
  /** Besides a closing bracket and the last dot, what may follow the list. */
  readonly until?: readonly string[];
  /** By default, `w`. */
  readonly standIn?: string;
}

const ATTRIBUTE = /^(?!w$)[a-z]{3}/;
const domain = (after: RegExp): List => ({ after, element: "Type", head: /^[w[]$/, until: ["->", "~>"] });
const attributes = (after: RegExp): List => ({ after, element: "Attribute", head: ATTRIBUTE, standIn: "ctor" });
const summands = (after: RegExp): List => ({ after, element: "Summand", separator: "+", until: ["is"] });
const inBraces = (element: string): List => ({ after: /^w (\{ w \} )*\{ /, element, separator: "," });
const mappedSort: List = { after: /^sort (w to )?/, element: "Sort", until: ["to"] };
const mappedRange: List = { after: /^op [^:]+: (w )?-> /, element: "Type", until: ["to"] };

/** By the rule that a skeleton is matched with. */
const LISTS: Readonly<Record<string, readonly List[] | undefined>> = {
  Header: [summands(/^view .* to /)],
  Declaration: [
    { after: /^vars? w : /, element: "Type" },
    domain(/^(op|msg)s? w : /),
    { after: /^(op|msg)s? w : (w )?[-~]> /, element: "Type", until: ["["] },
    attributes(/^(op|msg)s? w : (w )?[-~]> w \[ /),
    { after: /^(sorts?|subsorts?|subclass(es)?) (w < )*/, element: "Sort", head: /^w$/, until: ["<"] },
    summands(/^(pr|protecting|ex|extending|inc|including) /),
    { after: /^class w \| /, element: "ClassAttribute", separator: ",", standIn: "w : w" },
  ],
  Statement: [{ after: /^\w+ (\[ w \] : )?w \[ /, element: "StatementAttribute", head: ATTRIBUTE, standIn: "owise" }],
  ViewDeclaration: [mappedSort, domain(/^op [^:]+: /), mappedRange],
  Rename: [mappedSort, domain(/^op [^:]+: /), mappedRange, attributes(/^op .* to w \[ /)],
  Summand: [
    summands(/^\( /),
    inBraces("ViewExpression"),
    {
      after: /^(w |\( w \) )(\{ w \} |\* \( label w to w \) )*\* \( /,
      element: "Rename",
      head: /^(sort|op|label|class|attr|msg)$/,
      separator: ",",
      standIn: "label w to w",
    },
  ],
  ViewExpression: [inBraces("ViewExpression")],
  ClassAttribute: [{ after: /^w : /, element: "Type" }],
  Type: [
    { after: /^\[ /, element: "Sort", separator: "," },
    { after: /^(?=w )/, element: "Sort" },
  ],
  Sort: [inBraces("Sort")],
};

/** The symbols of a skeleton, in which a space follows each. */
const symbolsOf = (skeleton: string): string[] => skeleton.split(" ").slice(0, -1);
const skeletonOf = (symbols: readonly string[]): string => `${symbols.join(" ")} `;

/** Where each element of the list at `start` begins and ends. */
function elementsOf({ head, separator, until }: List, symbols: readonly string[], start: number): [number, number][] {
  const elements: [number, number][] = [];
  let from = start;
  let at = start;
  for (let depth = 0; at < symbols.length; at++) {
    const symbol = symbols[at];
    if (depth === 0) {
      const isLastDot = symbol === "." && at === symbols.length - 1;
      if (isLastDot || ")]}".includes(symbol) || (until?.includes(symbol) && (symbol !== "[" || at > start))) break;
      const next = separator === undefined ? at : at + 1;
      const isHead = symbols[next] === "id:" ? !/^(left|right)$/.test(symbols[at - 1]) : head?.test(symbols[next]);
      if (at > from && (separator === undefined ? head && isHead : symbol === separator && isHead !== false)) {
        elements.push([from, at]);
        from = next;
      }
    }
    depth += "([{".includes(symbol) ? 1 : ")]}".includes(symbol) ? -1 : 0;
  }
  return at > start ? [...elements, [from, at]] : [];
}

const moved = (shape: Shape, by: number): Shape => [
  shape[0],
  shape[1] + by,
  shape[2] + by,
  shape[3].map((part) => moved(part, by)),
];

/** The shape of a skeleton, put together from those that `shapeOf` gives for smaller ones, if they all have one. */
export function assemble(
  rule: string,
  skeleton: string,
  shapeOf: (rule: string, skeleton: string) => Shape | undefined,
): Shape | undefined {
  const symbols = symbolsOf(skeleton);
  for (const list of LISTS[rule] ?? []) {
    const before = list.after.exec(skeleton)?.[0];
    if (before === undefined) continue;
    const { element, standIn = "w" } = list;
    const start = symbolsOf(before).length;
    const elements = elementsOf(list, symbols, start);
    const end = elements.at(-1)?.[1];
    if (end === undefined || symbols.slice(start, end).join(" ") === standIn) continue;

    const shapes: Shape[] = [];
    for (const [from, to] of elements) {
      const shape = shapeOf(element, skeletonOf(symbols.slice(from, to)));
      if (shape === undefined) return undefined;
      shapes.push(moved(shape, from));
    }
    const frame = shapeOf(rule, before + skeletonOf([standIn, ...symbols.slice(end)]));
    const standInEnd = start + standIn.split(" ").length;
    let found = false;
    const fill = (shape: Shape): Shape[] => {
      if (shape[2] <= start) return [shape];
      if (shape[1] >= standInEnd) return [moved(shape, end - standInEnd)];
      if (shape[0] !== element || shape[1] !== start || shape[2] !== standInEnd)
        return [[shape[0], shape[1], shape[2] + end - standInEnd, shape[3].flatMap(fill)]];
      found = true;
      return shapes;
    };
    const whole = frame && fill(frame)[0];
    return found ? whole : undefined;
  }
  return undefined;
}
