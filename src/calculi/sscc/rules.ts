// The rules that a model runs by: no more of the built-in ones than it needs, or the user's.
import type { LanguageOptions } from "../../analysis/specification.js";
import { InputError } from "../../diagnostic/errors.js";
import type { Host } from "../../host/host.js";
import { listed } from "../../syntax/syntax-error.js";
import { Rules } from "../shared/rules.js";
import type { Survey } from "./survey.js";

const DATA = "SSCC-DATA";

const haveData = ({ signature }: Rules): boolean => signature.op("isDisposable", "Bool") !== undefined;

export function rulesFor({ hasData, constructs }: Survey, options: LanguageOptions, host: Host): Rules {
  const rules = new Rules("sscc", options, host, hasData ? DATA : "SSCC-UNFOLDING");
  if (!hasData || haveData(rules)) return rules;
  const { name, text } = options.rules!;
  const { database, theory } = rules.loaded;
  // A module that includes SSCC alone, so as to keep its own names, is joined with the rest.
  if (database.has(DATA)) {
    const sum = `\nmod ${theory.name}+DATA is including ${theory.name} . including ${DATA} . endm\n`;
    const joined = new Rules("sscc", { ...options, rules: { name, text: text + sum } }, host);
    if (haveData(joined)) return joined;
  }
  const [[first, span], ...others] = constructs;
  const rest =
    others.length === 0
      ? ""
      : ` They also lack ${listed(
          others.map(([each]) => each),
          "and",
        )}.`;
  const hint = `Make your edits in a copy of today's rules/sscc.maude, which has the module ${DATA}.${rest}`;
  throw new InputError(`the rules in ${name} have no ${first}`, span, hint);
}
