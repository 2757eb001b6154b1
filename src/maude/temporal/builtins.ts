// `modelCheck` and `satSolve`, of theories/model-checker.maude.
import { Column } from "../../analysis/column.js";
import type { Ltl } from "../../analysis/ltl/formula.js";
import { Branching } from "../../rewrite/chance.js";
import type { Builtins, Run } from "../../rewrite/run.js";
import type { Rule } from "../../theory/theory.js";
import { qid } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import { TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import { StateSpace } from "../strategy/state-space.js";
import { Buchi } from "./buchi.js";
import { findLasso } from "./lasso.js";

const special = (run: Run, name: string): Op => run.signature.companion(`ltl-${name}`);

/** Any subterm that is no connective is an atom, and gets its number from `atoms`. */
function formulaOf(term: Term, atoms: TermTable): Ltl {
  const name = typeof term === "object" ? term.op.attributes.special : undefined;
  if (typeof term !== "object" || !name?.startsWith("ltl-")) return { kind: "atom", index: atoms.intern(term) };
  const kind = name.slice("ltl-".length);
  if (kind === "true" || kind === "false") return { kind };
  if (kind === "not" || kind === "next") return { kind, operand: formulaOf(term.a as Term, atoms) };
  if (kind === "and" || kind === "or" || kind === "until" || kind === "release") {
    return { kind, left: formulaOf(term.a as Term, atoms), right: formulaOf(term.b as Term, atoms) };
  }
  return { kind: "atom", index: atoms.intern(term) };
}

const listOf = (run: Run, op: Op, items: Term[]): Term =>
  items.length === 0 ? op.unit! : items.reduce((list, item) => run.apply(op, [list, item]));

const FALSE = 1;
const TRUE = 2;

function modelCheck(run: Run, first: Term, property: Term): Term {
  const atoms = new TermTable();
  const automaton = new Buchi(formulaOf(property, atoms));
  const satisfies = special(run, "satisfies");

  const space = new StateSpace(run);
  space.add(first);
  const values = Array.from({ length: atoms.size }, () => new Column());
  let reading = 0;
  const holds = (atom: number): boolean => {
    const known = values[atom].get(reading);
    if (known !== 0) return known === TRUE;
    const value = run.apply(satisfies, [space.termAt(reading), atoms.termAt(atom)]) === true;
    values[atom].set(reading, value ? TRUE : FALSE);
    return value;
  };
  const lasso = findLasso({
    firstStates: [0],
    firstMode: automaton.first,
    accepts: (mode) => automaton.accepts(mode),
    modes(mode, state) {
      reading = state;
      return automaton.next(mode, holds);
    },
    successors(state) {
      const targets: number[] = [];
      space.forEachSuccessor(state, (result) => void targets.push(space.add(result)));
      return targets.length > 0 ? targets : [state];
    },
  });
  if (lasso === undefined) return true;

  const states = [...lasso.prefix, ...lasso.cycle, lasso.cycle[0]];
  const nameOf = (rule: Rule | undefined): Term => {
    if (rule?.label !== undefined) return qid(rule.label);
    return run.apply(special(run, rule === undefined ? "deadlock" : "unlabeled"), []);
  };
  const transitions = states.slice(1).map((target, i) => {
    const name = nameOf(space.ruleBetween(states[i], target));
    return run.apply(special(run, "transition"), [space.termAt(states[i]), name]);
  });
  const parts = [transitions.slice(0, lasso.prefix.length), transitions.slice(lasso.prefix.length)];
  const paths = parts.map((part) => listOf(run, special(run, "path"), part));
  return run.apply(special(run, "counterexample"), paths);
}

/** The system is the automaton itself: a state is a conjunction of literals, with the mode that reading it leads to. */
function satSolve(run: Run, property: Term): Term {
  const atoms = new TermTable();
  const automaton = new Buchi({ kind: "not", operand: formulaOf(property, atoms) });
  const steps: { literals: Map<number, boolean>; mode: number }[] = [];
  const stepsFrom: number[][] = [];
  const expand = (from: number): number[] => {
    const found = new Map<number, number>();
    const branching = new Branching();
    do {
      run.host.poll();
      const literals = new Map<number, boolean>();
      const holds = (atom: number): boolean => {
        if (!literals.has(atom)) literals.set(atom, branching.flip(0.5));
        return literals.get(atom)!;
      };
      for (const mode of automaton.next(from, holds)) {
        if (!found.has(mode)) found.set(mode, steps.push({ literals, mode }) - 1);
      }
    } while (branching.next());
    return [...found.values()];
  };
  const lasso = findLasso({
    firstStates: expand(automaton.first),
    firstMode: automaton.first,
    accepts: (mode) => automaton.accepts(mode),
    modes: (_mode, step) => [steps[step].mode],
    successors: (step) => (stepsFrom[steps[step].mode] ??= expand(steps[step].mode)),
  });
  if (lasso === undefined) return false;
  const apply = (name: string, ...args: Term[]): Term => run.apply(special(run, name), args);
  const conjunction = (step: number): Term => {
    const literals = [...steps[step].literals].map(([i, value]) =>
      value ? atoms.termAt(i) : apply("not", atoms.termAt(i)),
    );
    return literals.length === 0 ? apply("true") : literals.reduce((left, right) => apply("and", left, right));
  };
  const word = (part: number[]): Term => listOf(run, special(run, "word"), part.map(conjunction));
  return apply("model", word(lasso.prefix), word(lasso.cycle));
}

export const temporalBuiltins: Builtins = {
  "ltl-check": (run) => (first, property) =>
    sortOf(property, run).isKind ? undefined : modelCheck(run, first, property),
  "ltl-solve": (run) => (property) => (sortOf(property, run).isKind ? undefined : satSolve(run, property)),
};
