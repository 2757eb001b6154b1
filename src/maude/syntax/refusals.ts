import { InputError, type Span } from "../../diagnostic/errors.js";

const FEATURES: Readonly<Record<string, string>> = {
  narrowing: "vu-narrow fvu-narrow narrow xg-narrow {",
  "unification and variants": "unify irredundant irred variant filtered get",
  "Full Maude": "( loop",
  "OBJ3's syntax": "obj",
};

const REFUSED = new Map(
  Object.entries(FEATURES).flatMap(([feature, words]) => words.split(" ").map((word) => [word, feature] as const)),
);

/** The use of a feature of Maude that is left out. It is no fault of the text. */
export class Refusal extends InputError {}

export const refusal = (feature: string, span: Span | undefined): InputError =>
  new Refusal(`sscc does not support ${feature}`, span, "docs/maude.md lists what it leaves out of Maude.");

/** The error for a module, declaration or command that starts with a keyword of a feature that is left out. */
export function refuseKeyword(keyword: string, span: Span): InputError | undefined {
  const feature = REFUSED.get(keyword);
  if (keyword === "(") {
    const hint = "Core Maude has omod, views and parameters: remove the parentheses around the module or command.";
    return new InputError(`sscc does not support ${feature}`, span, hint);
  }
  return feature === undefined ? undefined : refusal(/^\w/.test(keyword) ? `${feature} (${keyword})` : feature, span);
}
