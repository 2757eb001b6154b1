import { entails, equivalent, pooledEntails, satisfiable, valid } from "./decide.js";
import { entailingConjuncts, uniqueValue, unsatCore, witness } from "./explain.js";

/** Answers questions about stores. It is synchronous, and throws `Inconclusive` where Z3 cannot decide. */
export class Solver {
  readonly entails = entails;
  readonly equivalent = equivalent;
  readonly pooledEntails = pooledEntails;
  readonly satisfiable = satisfiable;
  readonly valid = valid;
  readonly entailingConjuncts = entailingConjuncts;
  readonly uniqueValue = uniqueValue;
  readonly unsatCore = unsatCore;
  readonly witness = witness;
}
