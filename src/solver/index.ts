export { loadSolver, prepareSolver } from "./loader.js";
export { showConstraint, showNumber } from "./show.js";
export { Solver } from "./solver.js";
export { type ValueSort, conjunctsOf, membersOf } from "./syntax.js";
export { Coalitions, type Suffices } from "./coalitions.js";
export { Equivalences } from "./equivalence.js";
