// The first state: the variables' values, the environment's script, and the process.
import { InputError } from "../../diagnostic/errors.js";
import { calculate, compareNumbers } from "../../property/arithmetic.js";
import { evaluate, numberOf } from "../../property/constant.js";
import { type Expression, excerpt } from "../../syntax/expression.js";
import type { Run } from "../../rewrite/run.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import { collectionOf } from "../shared/rules.js";
import type { Model, Variable } from "./model.js";
import { type Storage, familyOf } from "./storage.js";
import type { Symbols } from "./symbols.js";
import type { Input } from "./syntax.js";
import type { Translator } from "./translate.js";

export function firstMemory(run: Run, symbols: Symbols, { variables, definitions }: Model, storage: Storage): Term {
  const { expressions } = storage;
  const entryOf = (name: string, { type, typeName }: Variable, written: Expression): Term => {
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
    return make(symbols.entry, [storage.locations.get(name)!, value]);
  };
  const entries = [...variables].flatMap(([name, variable]) => {
    const { value } = variable;
    return (value && definitions.check(value, () => entryOf(name, variable, value))) ?? [];
  });
  return collectionOf(symbols.entries, entries);
}

export function scriptOf(
  symbols: Symbols,
  { inputs, definitions }: Model,
  storage: Storage,
  translator: Translator,
): Term {
  const timeOf = (input: Input): { time: Term; input: Input } => {
    const time = numberOf(input.time, definitions.lookup());
    if (compareNumbers(time, 0) < 0)
      throw new InputError("the clock starts at 0", input.time.span, "Use a time of 0 or more.");
    return { time, input };
  };
  const timed = inputs.flatMap((input) => definitions.check(input, () => timeOf(input)) ?? []);
  timed.sort((a, b) => compareNumbers(a.time, b.time));
  const before = (rest: Term, i: number): Term => {
    const {
      time,
      input: { stimulus, span },
    } = timed[i];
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
  };
  return timed.reduceRight<Term>(
    (rest, { input }, i) => definitions.check(input, () => before(rest, i)) ?? rest,
    symbols.over.constant!,
  );
}
