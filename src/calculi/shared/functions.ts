// The term function(name, n) stands for the nth operation of the model, which knows its place in the text.
import { parseNumber } from "../../syntax/number.js";
import { elementsOf, make } from "../../term/build.js";
import { floatValue, isFloat } from "../../term/literal.js";
import { TermMap } from "../../term/table.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { type DurationSyntax, durationWith } from "./durations.js";
import type { ValueSymbols } from "./symbols.js";
import type { Operation, Values } from "./values.js";

const MOST_DURATIONS = 10_000;

/** A float stands for the shortest decimal that reads as it. */
export const exactValueOf = (number: Term): Term =>
  isFloat(number) ? parseNumber(String(floatValue(number)))! : number;

export class Functions {
  private readonly operations: Operation[] = [];

  constructor(
    private readonly symbols: ValueSymbols,
    private readonly values: Values,
  ) {}

  add(name: string, operation: Operation): Term {
    return make(this.symbols.function, [name, this.operations.push(operation) - 1]);
  }

  /** From the values of its operands to the duration. Equal ones are one term, so its sampler is made once. */
  distribution(syntax: DurationSyntax): (operands: Term) => Term {
    const { append } = this.symbols;
    const known = new TermMap<Term>();
    return (operands) => {
      let duration = known.get(operands);
      if (duration === undefined) {
        const numbers = elementsOf(append, operands).map((each, i) =>
          this.values.number(each, syntax.operands[i].span),
        );
        const exact = numbers.map(exactValueOf);
        if (known.size === MOST_DURATIONS) known.clear();
        known.set(operands, (duration = durationWith(append.signature, syntax, exact)));
      }
      return duration;
    };
  }

  /** The operators `compute` and `durationOf`. Only a binary operation looks at `second`. */
  readonly compute = (operation: Term, first: Term, second: Term): Term =>
    this.operations[argument(operation as Node, 1) as number](first, second);
}
