// The variables, cells and ports of a state, as properties read them and as they are shown.
import { InputError } from "../../diagnostic/errors.js";
import { asBoolean, asNumber, mismatch } from "../../property/arithmetic.js";
import { type Context, type Meaning, needsOf } from "../../property/meaning.js";
import type { StateView } from "../../property/query.js";
import type { Expression, Name } from "../../syntax/expression.js";
import type { Run } from "../../rewrite/run.js";
import { elementsWith } from "../../term/bag.js";
import { elementsOf, make } from "../../term/build.js";
import { isInteger, qidName } from "../../term/literal.js";
import { type Node, type Term, isOp, argument } from "../../term/term.js";
import { inNaturalOrder } from "../shared/stores.js";
import type { Model } from "./model.js";
import { type Storage, familyOf } from "./storage.js";
import type { Symbols } from "./symbols.js";

/** In `Atom.reads`. */
export const CLOCK = "the clock";

export class States {
  readonly functions: readonly string[] = [];

  constructor(
    protected readonly run: Run,
    protected readonly symbols: Symbols,
    protected readonly model: Model,
    protected readonly storage: Storage,
  ) {}

  meaning(expression: Expression, context: Context): Meaning | undefined {
    if (expression.kind === "name") return this.named(expression);
    const family = familyOf(expression);
    if (expression.kind !== "indexed" || family === undefined) return undefined;
    const index = context.compile(expression.index, "number");
    const evaluate = (state: StateView): Term => {
      const address = index.evaluate(state);
      if (!isInteger(address) || address < 0)
        throw mismatch("a whole number from 0 up", address, expression.index.span);
      return this.valueAt(make(family === "mem" ? this.symbols.cell : this.symbols.port, [address]), state.term);
    };
    return { ...needsOf(index), type: "any", evaluate };
  }

  /** Every variable, and the cells and ports that do not hold 0. */
  variables(state: Term): Record<string, string> {
    const { entries, cell, port } = this.symbols;
    const others = [this.memoryOf(state), this.memoryOf(state, "machine")]
      .flatMap((memory) => elementsOf(entries, memory).map((entry) => argument(entry as Node, 0) as Node))
      .filter(({ op }) => op === cell || op === port);
    const locations = [
      ...this.storage.locations.values(),
      ...this.objectsIn(state),
      ...inNaturalOrder(others, (each) => this.nameOf(each)),
    ];
    return Object.fromEntries(locations.map((each) => [this.nameOf(each as Node), this.shownAt(each, state)]));
  }

  nameOf(location: Node): string {
    const { cell, port } = this.symbols;
    if (location.op !== cell && location.op !== port) return qidName(argument(location, 0));
    return `${location.op === cell ? "mem" : "port"}[${String(argument(location, 0))}]`;
  }

  /** The locations that a calculus adds to these. */
  protected objectsIn(_state: Term): Term[] {
    return [];
  }

  protected memoryOf(state: Term, owner: "main" | "machine" = "main"): Term {
    const { configuration, memory, entries } = this.symbols;
    const [found] = elementsWith(configuration, state, memory, this.symbols[owner].constant!);
    return found === undefined ? entries.unit! : argument(found, 1);
  }

  /** As properties have values. */
  protected valueAt(location: Term, state: Term): Term {
    const { valueAt, sees, unbound, port, entries } = this.symbols;
    const memories = isOp(location, port)
      ? [entries.unit!, this.memoryOf(state, "machine")]
      : [this.memoryOf(state), entries.unit!];
    const value = this.run.apply(valueAt, [location, make(sees, [unbound.constant!, ...memories])]);
    return this.storage.expressions.values.unwrap(value);
  }

  private shownAt(location: Term, state: Term): string {
    const entry = this.run.apply(this.symbols.get, [this.memoryOf(state), location]);
    const shown = this.storage.expressions.values.show(this.valueAt(location, state));
    return isOp(entry, this.symbols.alias) ? `${shown} (at mem[${String(argument(entry, 0))}])` : shown;
  }

  private named({ name, span }: Name): Meaning | undefined {
    const { configuration, dial } = this.symbols;
    if (name === "now") {
      const evaluate = ({ term }: StateView): Term =>
        this.storage.expressions.values.unwrap(argument(elementsWith(configuration, term, dial)[0], 0));
      return { type: "number", evaluate, reads: [CLOCK], rises: true };
    }
    if (name === "mem" || name === "port") throw new InputError(`${name} needs an index`, span, `Write ${name}[0].`);
    if (this.model.events.has(name))
      throw new InputError(`${name} is an event`, span, `Write did(${name}) or count(${name}).`);
    const location = this.storage.locations.get(name);
    if (location === undefined) return undefined;
    const read = ({ term }: StateView): Term => this.valueAt(location, term);
    // A variable with an address holds whatever is written to its cell.
    switch (this.model.variables.get(name)!.type) {
      case "anything":
      case "strings":
        return { type: "any", evaluate: read };
      case "booleans":
        return { type: "boolean", evaluate: (state) => asBoolean(read(state), span) };
      default:
        return { type: "number", evaluate: (state) => asNumber(read(state), span) };
    }
  }
}
