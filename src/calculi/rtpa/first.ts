// The first state: the variables' values, the environment's script, and the process.
import { InputError } from "../../diagnostic/errors.js";
import { calculate, compareNumbers } from "../../property/arithmetic.js";
import { evaluate, numberOf } from "../../property/constant.js";
import { excerpt } from "../../syntax/expression.js";
import type { Run } from "../../rewrite/run.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import { collectionOf } from "../shared/rules.js";
import type { Model } from "./model.js";
import { type Storage, familyOf } from "./storage.js";
import type { Symbols } from "./symbols.js";
import type { Translator } from "./translate.js";

export function firstMemory(run: Run, symbols: Symbols, { variables, definitions }: Model, storage: Storage): Term {
  const { expressions } = storage;
  const entries = [...variables].flatMap(([name, { type, typeName, value: written }]) => {
    if (written === undefined) return [];
    // What does not fold to a constant reads a variable or has no value, and `evaluate` says which.
    const value =
      expressions.valueOf(expressions.expression(written, undefined)) ??
      expressions.values.wrap(evaluate(written, definitions.lookup()));
    if (run.apply(symbols.fits, [value, symbols[type].constant!]) !== true) {
      throw new InputError(
        `${name} is a ${typeName}, so it cannot start as ${expressions.values.show(value, 40)}`,
        written.span,
      );
    }
    return [make(symbols.entry, [storage.locations.get(name)!, value])];
  });
  return collectionOf(symbols.entries, entries);
}

export function scriptOf(
  symbols: Symbols,
  { inputs, definitions }: Model,
  storage: Storage,
  translator: Translator,
): Term {
  const timed = inputs.map((input) => {
    const time = numberOf(input.time, definitions.lookup());
    if (compareNumbers(time, 0) < 0)
      throw new InputError("the clock starts at 0", input.time.span, "Use a time of 0 or more.");
    return { time, input };
  });
  timed.sort((a, b) => compareNumbers(a.time, b.time));
  return timed.reduceRight<Term>((rest, { time, input: { stimulus, span } }, i) => {
    if (stimulus.kind === "port" && familyOf(stimulus.target) !== "port") {
      const message = `the environment sets ports only, and not ${excerpt(stimulus.target.span)}`;
      throw new InputError(message, stimulus.target.span, "Write input 4: port[1] = 7.");
    }
    const script =
      stimulus.kind === "name"
        ? make(symbols.signal, [translator.event(stimulus), rest])
        : make(symbols.supply, [
            storage.target(stimulus.target, undefined),
            storage.expressions.expression(stimulus.value, undefined),
            rest,
          ]);
    storage.expressions.listing.record(script, span, 0);
    const gap = calculate("-", time, i === 0 ? 0 : timed[i - 1].time, span);
    return gap === 0 ? script : make(symbols.later, [gap, script]);
  }, symbols.over.constant!);
}
