// Questions about stores. They are synchronous, and throw `Inconclusive` where Z3 cannot decide.
export { entails, equivalent, isConstraint, pooledEntails, satisfiable, valid } from "./decide.js";
export { entailingConjuncts, uniqueValue, unsatCore, witness } from "./explain.js";
export { withSolverLimit } from "./limit.js";
export { SolverNotLoaded, loadSolver, setSolverLoader, withSolver } from "./loader.js";
export { statistics as solverStatistics } from "./session.js";
export { showConstraint, showNumber } from "./show.js";
export { type ValueSort, conjunctsOf } from "./syntax.js";
