// An equality and a conditional on truth values of the user's own, which their `term-hook`s name.
import type { Builtins } from "../rewrite/run.js";
import { equal } from "../term/order.js";

export const termHookBuiltins: Builtins = {
  "equal-with": (run, { attributes }) => {
    const answers = attributes.hookTerms?.();
    return (left, right) => answers && run.evaluate(answers[equal(left, right) ? 0 : 1]);
  },
  "branch-with": (run, { attributes }) => {
    const cases = attributes.hookTerms?.().map((each) => run.construct(each)) ?? [];
    return (test, ...branches) => {
      const chosen = branches[cases.findIndex((each) => equal(each, test))];
      return chosen === undefined ? undefined : run.reduce(chosen);
    };
  },
};
