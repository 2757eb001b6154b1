// The values of theories/value.maude, and the operations on them.
import { InputError, type Span } from "../../diagnostic/errors.js";
import {
  asBoolean,
  openOf,
  calculate,
  compareNumbers,
  describeValue,
  fromNumber,
  holds,
  isNumeric,
} from "../../property/arithmetic.js";
import { type Arithmetic, type Comparison, excerpt } from "../../syntax/expression.js";
import { MOST_TERMS } from "../../syntax/limits.js";
import { showNumber } from "../../solver/show.js";
import { countOf, elementAt, elementsOf, make } from "../../term/build.js";
import { floatValue, isFloat, isInteger, isRational } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import { asList, slice } from "../../term/sequence.js";
import { type Term, argument, isOp } from "../../term/term.js";
import { collectionOf } from "./rules.js";
import type { ValueSymbols } from "./symbols.js";

export type Operation = (first: Term, second: Term) => Term;

/** Operations that give their operand back, if it is what they say. */
export type Check = "test" | "number" | "whole" | "natural";
export type Unary = Check | "not" | "negate" | "head" | "tail" | "len";
export type Binary = Arithmetic | Comparison | "xor" | "++";

const LONGEST_SHOWN = 200;

export class Values {
  readonly nothing: Term;
  private readonly yes: Term;
  private readonly no: Term;

  constructor(private readonly symbols: ValueSymbols) {
    this.nothing = symbols.nothing.constant!;
    [this.yes, this.no] = [true, false].map((each) => make(symbols.truth, [each]));
  }

  /** From a value as properties have it, where Booleans, strings and floats stand bare. */
  wrap(value: Term): Term {
    if (typeof value === "boolean") return value ? this.yes : this.no;
    if (typeof value === "string") return make(this.symbols.text, [value]);
    if (!isFloat(value)) return value;
    const short = fromNumber(floatValue(value));
    return isFloat(short) ? make(this.symbols.real, [short]) : short;
  }

  unwrap(value: Term): Term {
    if (typeof value !== "object") return value;
    const { op } = value;
    return op === this.symbols.truth || op === this.symbols.text || op === this.symbols.real
      ? argument(value, 0)
      : value;
  }

  list(items: readonly Term[]): Term {
    return make(this.symbols.list, [collectionOf(this.symbols.append, items)]);
  }

  /** As a model would write it. The end of a long list is left out. */
  show(value: Term, room = LONGEST_SHOWN): string {
    if (isOp(value, this.symbols.list)) {
      const items: string[] = [];
      for (const item of elementsOf(this.symbols.append, argument(value, 0))) {
        items.push(room > 0 ? this.show(item, room - 1) : "…");
        if (room <= 0) break;
        room -= items[items.length - 1].length + 2;
      }
      return `[${items.join(", ")}]`;
    }
    const bare = this.unwrap(value);
    if (typeof bare !== "object") return typeof bare === "string" ? JSON.stringify(bare) : String(bare);
    return isFloat(bare) ? String(floatValue(bare)) : isRational(bare) ? showNumber(bare) : "none";
  }

  mismatch(wanted: string, value: Term, span: Span): InputError {
    const [text, shown, bare] = [excerpt(span), this.show(value, 40), this.unwrap(value)];
    const described = isOp(value, this.symbols.list) ? `the list ${shown}` : describeValue(bare);
    const found = value === this.nothing ? shown : described;
    return new InputError(`expected ${wanted}, but ${found.endsWith(text) ? "found" : `${text} is`} ${found}`, span);
  }

  /** A rational, or a bare float. */
  number(value: Term, span: Span): Term {
    if (typeof value === "number") return value;
    const bare = this.unwrap(value);
    if (!isNumeric(bare)) throw this.mismatch("a number", value, span);
    return bare;
  }

  /** The same, or a number that depends on an input. */
  operand(value: Term, span: Span): Term {
    return openOf(value)?.isNumber(value) ? value : this.number(value, span);
  }

  /** `whole` is where the operation stands, and `at` is where its operand does. */
  unary(name: Unary, whole: Span, at: Span): Operation {
    const { append, list } = this.symbols;
    const checked = (wanted: string, fits: (value: Term) => boolean): Operation => {
      return (value) => {
        if (!fits(value)) throw this.mismatch(wanted, value, at);
        return value;
      };
    };
    const filled = (value: Term): Term => {
      const items = this.items(value, at);
      if (countOf(append, items) > 0) return items;
      throw new InputError(`an empty list has no ${name}`, whole, `Test len(${excerpt(at)}) > 0 first.`);
    };
    switch (name) {
      case "test":
        return (value) => this.wrap(this.truth(value, at));
      case "number":
        return checked("a number", (value) => isNumeric(this.unwrap(value)));
      case "whole":
        return checked("a whole number", isInteger);
      case "natural":
        return checked("a whole number from 0 up", (value) => isInteger(value) && value >= 0);
      case "not":
        return (value) => this.wrap(!this.truth(value, at));
      case "negate":
        return (value) => this.wrap(calculate("-", 0, this.operand(value, at), whole));
      case "len":
        return (value) => countOf(append, this.items(value, at));
      case "head":
        return (value) => elementAt(append, filled(value), 0);
      case "tail":
        return (value) => {
          const items = filled(value);
          return make(list, [slice(asList(append, items), 1, countOf(append, items))]);
        };
    }
  }

  binary(name: Binary, whole: Span, left: Span, right: Span): Operation {
    const { yes, no, symbols } = this;
    switch (name) {
      case "==":
        return (a, b) => (this.same(a, b) ? yes : no);
      case "!=":
        return (a, b) => (this.same(a, b) ? no : yes);
      case "xor":
        return (a, b) => (this.truth(a, left) !== this.truth(b, right) ? yes : no);
      case "<":
      case "<=":
      case ">":
      case ">=":
        return (a, b) => (holds(name, this.operand(a, left), this.operand(b, right)) ? yes : no);
      case "++":
        return (a, b) => {
          const parts = [this.items(a, left), this.items(b, right)];
          if (countOf(symbols.append, parts[0]) + countOf(symbols.append, parts[1]) > MOST_TERMS) {
            throw new InputError(`${excerpt(whole)} has more than a million items`, whole);
          }
          return make(symbols.list, [make(symbols.append, parts)]);
        };
      default:
        return (a, b) => {
          const result = calculate(name, this.operand(a, left), this.operand(b, right), whole);
          if (typeof result === "number") return result;
          if (isFloat(result) && !Number.isFinite(floatValue(result))) {
            throw new InputError(`the value of ${excerpt(whole)} is too large`, whole);
          }
          return this.wrap(result);
        };
    }
  }

  /** Both are numbers. */
  less(a: Term, b: Term): boolean {
    return compareNumbers(this.unwrap(a), this.unwrap(b)) < 0;
  }

  same(a: Term, b: Term): boolean {
    if (openOf(a) ?? openOf(b)) return holds("==", this.unwrap(a), this.unwrap(b));
    if (!isOp(a, this.symbols.real) && !isOp(b, this.symbols.real)) return equal(a, b);
    const [x, y] = [this.unwrap(a), this.unwrap(b)];
    return isNumeric(x) && isNumeric(y) && compareNumbers(x, y) === 0;
  }

  private truth(value: Term, span: Span): boolean {
    if (isOp(value, this.symbols.truth)) return argument(value, 0) === true;
    if (openOf(value)) return asBoolean(value, span);
    throw this.mismatch("true or false", value, span);
  }

  private items(value: Term, span: Span): Term {
    if (!isOp(value, this.symbols.list)) throw this.mismatch("a list", value, span);
    return argument(value, 0);
  }
}
