// Puts a specification together from the parts of rtpa, or from those of a calculus that extends them.
import type { Specification } from "../../analysis/specification.js";
import type { StateDescription } from "../../analysis/transition-system.js";
import type { Parser } from "../../syntax/parser.js";
import type { Run } from "../../rewrite/run.js";
import { type Presentation, timedSystem } from "../../system/index.js";
import { elementsWith } from "../../term/bag.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import { Questions } from "../shared/questions.js";
import { type Rules, collectionOf } from "../shared/rules.js";
import { inNaturalOrder } from "../shared/stores.js";
import { Atoms, type Subjects } from "../threads/atoms.js";
import { firstMemory, scriptOf } from "./first.js";
import type { Model } from "./model.js";
import { CLOCK, type States } from "./states.js";
import type { Storage } from "./storage.js";
import type { Symbols } from "./symbols.js";
import type { Threads } from "./threads.js";
import type { Translator } from "./translate.js";

export interface Parts {
  readonly parser: Parser;
  readonly model: Model;
  readonly rules: Rules;
  readonly symbols: Symbols;
  readonly run: Run;
  readonly storage: Storage;
  readonly translator: Translator;
  readonly states: States;
  readonly threads: Threads;
  /** The translated `run`. */
  readonly process: Term;
  readonly subjects: Subjects;
  /** More elements for the first state. */
  readonly facts: readonly Term[];
}

export function specificationOf(parts: Parts): Specification {
  const { model, symbols, run, storage, translator, states, threads } = parts;
  const { expressions } = storage;
  const memory = firstMemory(run, symbols, model, storage);
  const script = scriptOf(symbols, model, storage, translator);
  const start = [
    ...parts.facts,
    ...[...translator.awaited].map((event) => make(symbols.quiet, [expressions.name(event)])),
  ];
  const atoms = new Atoms(symbols, expressions, parts.subjects);
  const questions = new Questions(parts.parser, model.definitions, {
    meaning: (expression, context) => states.meaning(expression, context) ?? atoms.meaning(expression, context),
    functions: [...atoms.functions, ...states.functions],
    isCounter: (read) => atoms.isCounter(read),
    labels: () => parts.rules.labels(),
  });

  return questions.with(async (read) => {
    const { elements, available } = atoms.fit(read);
    const showsClock = read === "all" || read.some((atom) => atom.reads?.includes(CLOCK));
    const setting = [...start, ...elements, ...(showsClock ? [make(symbols.dial, [0])] : [])];
    const first = make(symbols.run, [collectionOf(symbols.configuration, setting), memory, script, parts.process]);
    const presentation: Presentation = {
      describe(state): StateDescription {
        const standings = inNaturalOrder(threads.standings(state.term, state.final), ({ process }) => process);
        return {
          blocked: standings.flatMap(({ process, reason }) =>
            reason === undefined ? [] : [{ space: "", process, reason }],
          ),
          observed: questions.observedIn(state, (atom) => read === "all" || available(atom)),
          pending: standings.flatMap(({ process, reason }) => (reason === undefined ? [{ space: "", process }] : [])),
          variables: states.variables(state.term),
        };
      },
      step: ({ subject }) => ({ space: "", process: threads.show(subject) }),
      stuck: (state) => elementsWith(symbols.configuration, state, symbols.finished).length === 0,
      readsClock: showsClock || storage.clockReadings > 0,
      ties: "open",
    };
    return timedSystem(run, first, { ...presentation, inOrder: true });
  });
}
