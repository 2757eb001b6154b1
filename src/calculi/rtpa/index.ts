import type { Language } from "../../analysis/specification.js";
import { despiteGaps } from "../shared/gaps.js";
import { Rules } from "../shared/rules.js";
import { runOf } from "../threads/engine.js";
import { readModel } from "./model.js";
import { specificationOf } from "./specification.js";
import { States } from "./states.js";
import { Storage } from "./storage.js";
import { SYMBOLS } from "./symbols.js";
import { STARTERS, parser } from "./syntax.js";
import { Threads } from "./threads.js";
import { Translator } from "./translate.js";

export const rtpa: Language = despiteGaps(parser, (source, options, host, gaps) => {
  const model = readModel(source, parser, STARTERS, options.params, gaps);
  return model.definitions.unlessProblems(() => {
    const rules = new Rules("rtpa", options, host);
    const symbols = rules.ops(SYMBOLS);
    const run = runOf(rules, () => ({ expressions: storage.expressions, bodies: translator.bodies }));
    const storage: Storage = new Storage(rules, symbols, model);
    const translator: Translator = new Translator(symbols, model, storage);
    const process = translator.run();
    const states = new States(run, symbols, model, storage);
    const threads = new Threads(symbols, storage.expressions, states);
    const names = new Map([...model.events].map((event) => [event, false]));
    const subjects = { noun: "event", names, functions: ["count", "did"] } as const;
    return specificationOf({
      parser,
      model,
      rules,
      symbols,
      run,
      storage,
      translator,
      states,
      threads,
      process,
      subjects,
      facts: [],
    });
  });
});
