import type { Builtins, Run } from "../../rewrite/run.js";
import { qidName } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { Rules } from "../shared/rules.js";
import type { Functions } from "../shared/functions.js";
import type { Values } from "../shared/values.js";

interface Translation {
  readonly expressions: { readonly functions: Functions; readonly values: Values };
  readonly bodies: ReadonlyMap<string, Term>;
}

/** The engine lays out the terms, so it is made before the translation, which it asks for only when a rule runs. */
export function runOf(rules: Rules, translation: () => Translation, own: Builtins = {}): Run {
  const values = (): Values => translation().expressions.values;
  return rules.run({
    ...own,
    "value-compute": () => translation().expressions.functions.compute,
    "value-duration": () => translation().expressions.functions.compute,
    "value-same": () => values().same.bind(values()),
    "value-less": () => values().less.bind(values()),
    "definition-body": () => {
      const { bodies } = translation();
      return (name) => bodies.get(qidName(name));
    },
  });
}
