// Gives the equations of rules/stcc.maude the model's text and its arithmetic.
import { InputError } from "../../diagnostic/errors.js";
import type { Builtins } from "../../rewrite/run.js";
import { showNumber } from "../../solver/index.js";
import { make } from "../../term/build.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { argumentsOfCall } from "../shared/calls.js";
import type { Definitions } from "../shared/definitions.js";
import type { Symbols, TemplateSymbols } from "./symbols.js";
import type { Process } from "./syntax.js";
import { type Translator, scopeOf } from "./translate.js";

export function showCall(call: Node, symbols: Symbols): string {
  const values = argumentsOfCall(symbols.argument, call).map(showNumber);
  return String(argument(call, 0)) + (values.length === 0 ? "" : `(${values.join(", ")})`);
}

export function unfoldingHooks(
  { procs }: Definitions<Process>,
  translator: () => Translator,
  symbols: Symbols,
  { instance }: TemplateSymbols,
): Builtins {
  const templates = new Map<string, Term>();
  /** The errors of guarded bodies, by the name of the call that stands for each. */
  const deferred = new Map<string, InputError>();
  /** The call whose instance is under way. A call in it is not unfolded, so there is only one. */
  let current: Node | undefined;
  return {
    "stcc-definition": () => (call) => {
      current = call as Node;
      const name = argument(current, 0) as string;
      if (deferred.has(name)) throw deferred.get(name)!;
      const proc = procs.get(name);
      if (proc?.parameters.length !== argumentsOfCall(symbols.argument, current).length) return undefined;
      if (!templates.has(name)) templates.set(name, translator().template(proc.body, { scope: scopeOf(proc) }));
      return templates.get(name);
    },
    "stcc-deferred-error": (run) => (template, environment) => {
      try {
        return run.apply(instance, [template, environment]);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const name = `<fault at ${error.line}:${error.column}>`;
        deferred.set(name, error);
        return make(symbols.call, [name, symbols.noArguments.constant!]);
      }
    },
    "value-compute": () => (operation, first, second) => {
      try {
        return translator().functions.compute(operation, first, second);
      } catch (error) {
        if (error instanceof InputError && current) error.message += `, in the call ${showCall(current, symbols)}`;
        throw error;
      }
    },
  };
}
