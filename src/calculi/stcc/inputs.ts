// The `input` declarations, which stay outside the state until their unit comes.
import { InputError } from "../../diagnostic/errors.js";
import type { Problems } from "../../diagnostic/problems.js";
import { asWhole, evaluate } from "../../property/constant.js";
import { make } from "../../term/build.js";
import type { Op } from "../../term/signature.js";
import { type Term, argument, isOp } from "../../term/term.js";
import type { Constraints } from "../shared/constraints.js";
import type { Definitions } from "../shared/definitions.js";
import { type Symbols, listOf } from "./symbols.js";
import type { Input, Process } from "./syntax.js";

export class Inputs {
  /** In the order of the file. */
  private readonly all: [unit: number, constraint: Term][] = [];
  /** In the order of time. */
  private units: [unit: number, constraints: Term[]][] = [];
  /** The rules of version 1 lack it, and keep every input in the state. */
  private readonly agenda: Op | undefined;

  constructor(private readonly symbols: Symbols) {
    this.agenda = symbols.skip.signature.op("agenda", "Process", 2);
  }

  read(
    inputs: readonly Input[],
    definitions: Definitions<Process>,
    constraints: Constraints<Process>,
    problems: Problems,
  ): void {
    const byUnit = new Map<number, Term[]>();
    for (const { unit, constraint } of inputs) {
      problems.attempt(() => {
        const time = asWhole(evaluate(unit, definitions.lookup()), unit.span);
        if (time < 0) throw new InputError("time units are counted from 0", unit.span);
        const told = constraints.constraint(constraint, { scope: undefined })!;
        this.all.push([time, told]);
        (byUnit.get(time) ?? byUnit.set(time, []).get(time)!).push(told);
      });
    }
    this.units = [...byUnit].sort(([a], [b]) => a - b);
  }

  /** The processes that stand for them in unit 0. */
  first(): Term[] {
    return this.agenda === undefined ? this.all.map((each) => make(this.symbols.input, each)) : this.waiting(0, 0);
  }

  /** The built-in `inputsAt`. */
  at(index: number): Term | undefined {
    if (this.units[index] === undefined) return undefined;
    return listOf([...this.due(index, 0), ...this.waiting(index + 1, this.units[index][0])], this.symbols);
  }

  /** An agenda as the inputs that it stands for, in so many of its units. Any other process as it is. */
  spelt(process: Term, units = Infinity): Term[] {
    if (this.agenda === undefined || !isOp(process, this.agenda)) return [process];
    const [wait, first] = [argument(process, 0) as number, argument(process, 1) as number];
    const rest = this.units.slice(first, first + units);
    return rest.flatMap(([unit], i) => this.due(first + i, wait + unit - rest[0][0]));
  }

  private due(index: number, wait: number): Term[] {
    return this.units[index][1].map((constraint) => make(this.symbols.input, [wait, constraint]));
  }

  private waiting(index: number, now: number): Term[] {
    return index < this.units.length ? [make(this.agenda!, [this.units[index][0] - now, index])] : [];
  }
}
