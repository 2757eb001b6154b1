import type { Language } from "../../analysis/specification.js";
import { Problems } from "../../diagnostic/problems.js";
import { timedSystem } from "../../system/index.js";
import { make } from "../../term/build.js";
import { Definitions } from "../shared/definitions.js";
import { despiteGaps } from "../shared/gaps.js";
import { Questions } from "../shared/questions.js";
import { Rules, collectionOf } from "../shared/rules.js";
import { Atoms } from "../threads/atoms.js";
import { runOf } from "../threads/engine.js";
import { Expressions, refuseReserved } from "../threads/expressions.js";
import { onlyRun } from "../threads/syntax.js";
import { presentationOf } from "./presentation.js";
import { refuseCertainLoops, through } from "./recursion.js";
import { SYMBOLS } from "./symbols.js";
import { type Process, parseModel, parser } from "./syntax.js";
import { Translator } from "./translate.js";

export const vpspa: Language = despiteGaps(parser, (source, options, host, gaps) => {
  const definitions = new Definitions<Process>(options.params, () => parser.keywords, gaps);
  const declarations = parseModel(source, gaps);
  const problems = new Problems();
  for (const declaration of declarations) {
    problems.attempt(() => {
      if ("name" in declaration) refuseReserved(declaration.name, ["none"]);
      if (declaration.kind !== "run") definitions.add(declaration);
    });
  }
  // A name whose declaration failed would be reported again at each use.
  problems.throwIfAny();
  definitions.close();
  const main = onlyRun(
    source,
    declarations.filter((each) => each.kind === "run"),
    "a!(1)",
  );

  const rules = new Rules("vpspa", options, host);
  const symbols = rules.ops(SYMBOLS);
  const run = runOf(rules, () => ({ expressions, bodies: translator.bodies }), {
    "vpspa-through": () => through(definitions, symbols),
  });
  const expressions = new Expressions(rules, symbols, definitions);
  const translator = new Translator(definitions, symbols, expressions, problems);
  const process = translator.process(main, undefined);
  // A part that failed may have named channels and definitions, which what follows needs.
  problems.throwIfAny();
  refuseCertainLoops(definitions, translator.decided);

  const atoms = new Atoms(symbols, expressions, {
    noun: "channel",
    names: translator.channels,
    functions: ["count", "did", "enabled", "last"],
    channels: symbols,
  });
  const questions = new Questions(parser, definitions, {
    meaning: (expression, context) => atoms.meaning(expression, context),
    functions: atoms.functions,
    isCounter: (read) => atoms.isCounter(read),
    labels: () => rules.labels(),
  });

  return questions.with(async (read) => {
    const { elements, available } = atoms.fit(read);
    const first = collectionOf(symbols.configuration, [...elements, make(symbols.run, [process])]);
    const presentation = presentationOf(symbols, expressions, (state) => questions.observedIn(state, available));
    return timedSystem(run, first, { ...presentation, inOrder: true });
  });
});
