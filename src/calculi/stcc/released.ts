// A copy of the rules of version 1 has hooks where today's rules have the equations of the module STCC-BINDING.
import type { LanguageOptions } from "../../analysis/specification.js";
import type { Source } from "../../diagnostic/errors.js";
import { builtinSource } from "../../maude/module/library.js";
import type { Builtin, Builtins } from "../../rewrite/run.js";
import { Rules } from "../shared/rules.js";

/** The same rules with that module on top, if they are such a copy. */
export function withBinding(rules: Rules, options: LanguageOptions): Rules {
  if (rules.signature.special("stcc-body") === undefined) return rules;
  const binding = /^mod STCC-BINDING is$[^]*?^endm$/m.exec(builtinSource("rules/stcc.maude").text)![0];
  const module = binding.replace("STCC-SYNTAX", () => rules.loaded.flat.name);
  const source: Source = { name: "<binding>", text: `load <copy>\nload symbolic\nload local\n${module}\n` };
  const resolve: LanguageOptions["resolve"] = (path, from) =>
    from !== source.name ? options.resolve?.(path, from) : path === "<copy>" ? options.rules : undefined;
  return new Rules("stcc", { rules: source, resolve }, rules.host);
}

const servedBy =
  (name: (range: string) => string): Builtin =>
  (run, hook) => {
    const range = hook.declarations[0].range.name;
    const op = hook.signature.op(name(range), range, hook.arity)!;
    return (...args) => run.apply(op, args.slice(0, op.arity));
  };

export const releasedHooks: Builtins = {
  "stcc-body": servedBy(() => "unfolded"),
  "stcc-fresh": servedBy(() => "withFresh"),
  "stcc-canonical": servedBy((range) => `canonical${range}`),
};
