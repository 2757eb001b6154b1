// The order of theories/term-order.maude.
import { bytesOf } from "../../builtin/string.js";
import { elementsOf } from "../../term/build.js";
import type { Op } from "../../term/signature.js";
import { argument, isOp, type Term } from "../../term/term.js";
import type { MetaBuiltins } from "./reflection.js";

export const termOrderBuiltins: MetaBuiltins = {
  precedes: ({ meta }) => {
    const [application, list]: Op[] = [meta.op("application"), meta.collectionIn("application", 1)];
    const headOf = (term: Term): string => meta.text(isOp(term, application) ? argument(term, 0) : term, "a meta-term");
    const argumentsIn = (term: Term): Term[] => (isOp(term, application) ? elementsOf(list, argument(term, 1)) : []);
    const compare = (left: readonly Term[], right: readonly Term[]): number => {
      for (let i = 0; i < left.length && i < right.length; i++) {
        if (left[i] === right[i]) continue;
        const [one, other] = [headOf(left[i]), headOf(right[i])];
        if (one !== other) return bytesOf(one) < bytesOf(other) ? -1 : 1;
        const order = compare(argumentsIn(left[i]), argumentsIn(right[i]));
        if (order !== 0) return order;
      }
      return left.length - right.length;
    };
    return (left, right) => compare(elementsOf(list, left), elementsOf(list, right)) < 0;
  },
};
