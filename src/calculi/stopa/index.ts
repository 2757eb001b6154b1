import type { Language } from "../../analysis/specification.js";
import { readModel } from "../rtpa/model.js";
import { specificationOf } from "../rtpa/specification.js";
import { despiteGaps } from "../shared/gaps.js";
import { Rules } from "../shared/rules.js";
import { runOf } from "../threads/engine.js";
import { ObjectStates, ObjectStorage } from "./objects.js";
import { SYMBOLS } from "./symbols.js";
import { STARTERS, createdIn, parser } from "./syntax.js";
import { StochasticThreads } from "./threads.js";
import { StochasticTranslator } from "./translate.js";

export const stopa: Language = despiteGaps(parser, (source, options, host, gaps) => {
  const model = readModel(source, parser, STARTERS, options.params, gaps);
  return model.definitions.unlessProblems(() => {
    const rules = new Rules("stopa", options, host);
    const symbols = rules.ops(SYMBOLS);
    const run = runOf(rules, () => ({ expressions: storage.expressions, bodies: translator.bodies }));
    const created = createdIn([model.run, ...[...model.definitions.procs.values()].map(({ body }) => body)]);
    const storage: ObjectStorage = new ObjectStorage(rules, symbols, model, created);
    const translator: StochasticTranslator = new StochasticTranslator(symbols, model, storage);
    const process = translator.run();
    const states = new ObjectStates(run, symbols, model, storage);
    const threads = new StochasticThreads(symbols, storage.expressions, states);
    const names = new Map([...[...model.events].map((event) => [event, false] as const), ...translator.channels]);
    const subjects = {
      noun: "channel or event",
      names,
      functions: ["count", "did", "enabled"],
      channels: symbols,
    } as const;
    const facts = translator.syncs;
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
      facts,
    });
  });
});
