// The descent functions that do what a command does: reduce, rewrite, search and check.
import { drawsOf } from "../../builtin/random.js";
import { construct } from "../../match/shape.js";
import { instantiate, make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import type { Substitution } from "../../term/variable.js";
import { firstUnbound } from "../module/checks.js";
import type { ModuleStatement } from "../module/module.js";
import { PositionFair } from "../strategy/fair.js";
import { Rotation, type Strategy, TopDown } from "../strategy/rewrite.js";
import { type Goal, Search } from "../strategy/search.js";
import { SmtSearch, type SymbolicSolution } from "../strategy/smt-search.js";
import { InvalidMetaTerm } from "./constructors.js";
import type { Solutions } from "./cursors.js";
import { descent, enumeration, type MetaBuiltins, type Target } from "./reflection.js";
import { upStatement } from "./up-modules.js";

/** A search holds all its states, so few are kept. */
const SEARCHES_KEPT = 16;
const ARROWS = ["+", "*", "!", "#"];

/** The `ResultPair` of a term that equations may still apply to. */
export const unreducedPair = ({ meta, up }: Target, term: Term): Term =>
  meta.build("result", up.term(term), up.typeOf(term));

function rewrite(target: Target, subject: Term, bound: Term, start: (term: Term) => Strategy): Term {
  const { meta, run } = target;
  let left = meta.bound(bound);
  if (left === 0) throw new InvalidMetaTerm("its bound is 0");
  const draws = drawsOf(run);
  const { count } = draws;
  draws.count = 0;
  try {
    const strategy = start(target.reduce(subject));
    while (left > 0 && strategy.step()) left--;
    const { result } = strategy;
    return "term" in result
      ? target.pair(result.term, subject)
      : unreducedPair(target, run.construct(result.unreduced));
  } finally {
    draws.count = count;
  }
}

function goalOf({ meta, down }: Target, [, start, end, condition, arrow]: Term[]): Goal {
  const [subject, pattern] = down.pair(start, end);
  const steps = meta.text(arrow);
  if (!ARROWS.includes(steps)) meta.reject(arrow, `one of ${ARROWS.map((each) => `'${each}`).join(" ")}`);
  return { subject, pattern, arrow: `=>${steps}` as Goal["arrow"], conditions: down.conditions(condition) };
}

function* searching(
  target: Target,
  args: Term[],
  describe: (search: Search, state: number, substitution: Substitution) => Term,
): Solutions {
  const goal = goalOf(target, args);
  const free = firstUnbound({ left: goal.pattern, conditions: goal.conditions });
  if (free !== undefined) throw new InvalidMetaTerm(`the variable ${free.name} is used before it is bound`);
  const search = new Search(target.run, goal, target.meta.bound(args[5]));
  let solution: () => Term;
  const found = (substitution: Substitution, state: number): boolean => {
    solution = () => describe(search, state, substitution);
    return true;
  };
  while (search.resume(found)) yield solution!;
}

function traceTo({ meta, up }: Target, search: Search, end: number): Term {
  const path = search.pathTo(end);
  const steps = path.slice(1).map(({ rule }, i) => {
    const term = search.graph.states.termOf(path[i].state);
    return meta.build("step", up.term(term), up.typeOf(term), upStatement(meta, up, rule as ModuleStatement));
  });
  return meta.join(meta.collection(meta.op("step").kind.top), steps);
}

export const rewritingBuiltins: MetaBuiltins = {
  reduce: descent((target, args) => target.pair(target.reduce(args[1]), args[1])),
  normalize: descent((target, args) => {
    // No axiom brings a fraction to its lowest terms.
    const term = instantiate(target.down.pattern(args[1]), (op, parts) =>
      op.attributes.special === "divide" ? make(op, parts) : construct(op, parts),
    );
    return unreducedPair(target, term);
  }),
  substitute: descent(({ run, up, down }, [, term, substitution]) => {
    const { variables, values } = down.substitution(substitution);
    return up.term(run.construct(down.pattern(term), { variables, values: values.map((each) => run.construct(each)) }));
  }),
  rewrite: descent((target, [, subject, bound]) =>
    rewrite(target, subject, bound, (term) => new TopDown(target.run, term)),
  ),
  frewrite: descent((target, [, subject, bound, turns]) => {
    const gas = target.meta.natural(turns);
    if (gas === 0) throw new InvalidMetaTerm("it allows no rewrite at a position");
    return rewrite(target, subject, bound, (term) => new PositionFair(target.run, term, gas, new Rotation()));
  }),
  search: enumeration("no-triple", SEARCHES_KEPT, (target, args) =>
    searching(target, args, ({ graph }, state, substitution) => {
      const { meta, up } = target;
      const term = graph.states.termOf(state);
      return meta.build("triple", target.result(term), up.typeOf(term), up.substitution(substitution));
    }),
  ),
  "search-path": enumeration("no-trace", SEARCHES_KEPT, (target, args) =>
    searching(target, args, (search, state) => traceTo(target, search, state)),
  ),
  check: descent(({ flat, run, down }, args) => {
    const formula = run.construct(down.pattern(args[1]));
    if (!run.host.solver.isConstraint(formula))
      throw new InvalidMetaTerm(`${flat.print(formula)} is not an SMT formula`);
    return run.host.solver.satisfiable(formula);
  }),
  "smt-search": enumeration("no-smt-result", SEARCHES_KEPT, function* (target, args, reflection) {
    const { meta, up, flat, run } = target;
    const rules = flat.statements.flatMap((statement) => (statement.kind === "rl" ? [statement] : []));
    const [goal, fresh, deepest] = [goalOf(target, args), meta.natural(args[5]), meta.bound(args[6])];
    const search = reflection.found(() => new SmtSearch(run, rules, goal, deepest, reflection.span, fresh));
    let solution: () => Term;
    const found = ({ state, substitution, constraint, fresh }: SymbolicSolution): boolean => {
      solution = () =>
        meta.build("smt-result", up.term(state), up.substitution(substitution), up.term(constraint), fresh);
      return true;
    };
    while (search.resume(found)) yield solution!;
  }),
};
