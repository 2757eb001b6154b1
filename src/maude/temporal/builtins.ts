// `modelCheck` and `satSolve`, of theories/model-checker.maude.
import type { Edge } from "../../explore/graph.js";
import { Automaton } from "../../explore/ltl/automaton.js";
import { type Lasso, type Ltl, LtlSearch, type Model } from "../../explore/ltl/index.js";
import { Branching } from "../../rewrite/chance.js";
import type { Builtins, Run } from "../../rewrite/run.js";
import { qid } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import { TermTable } from "../../term/table.js";
import { argument, type Term } from "../../term/term.js";
import { RewriteGraph } from "../strategy/rewrite-graph.js";

const special = (run: Run, name: string): Op => run.signature.companion(`ltl-${name}`);

/** Any subterm that is no connective is an atom, and gets its number from `atoms`. */
function formulaOf(term: Term, atoms: TermTable): Ltl {
  const name = typeof term === "object" ? term.op.attributes.special : undefined;
  if (typeof term !== "object" || !name?.startsWith("ltl-")) return { kind: "atom", index: atoms.intern(term) };
  const kind = name.slice("ltl-".length);
  if (kind === "true" || kind === "false") return { kind };
  if (kind === "not" || kind === "next") return { kind, operand: formulaOf(argument(term, 0), atoms) };
  if (kind === "and" || kind === "or" || kind === "until" || kind === "release") {
    return { kind, left: formulaOf(argument(term, 0), atoms), right: formulaOf(argument(term, 1), atoms) };
  }
  return { kind: "atom", index: atoms.intern(term) };
}

const listOf = (run: Run, op: Op, items: Term[]): Term =>
  items.length === 0 ? op.unit! : items.reduce((list, item) => run.apply(op, [list, item]));

function counterexample(model: Model, formula: Ltl): Lasso | undefined {
  const finding = new LtlSearch(model, formula, { order: "nested" }).finish();
  return finding.kind === "none" ? undefined : finding.lasso;
}

/** The states that a formula is checked on. */
export interface Checked {
  readonly first: number;
  termOf(state: number): Term;
  successors(state: number): number[];
  /** The `RuleName` of an arc. `apply` builds a term of one of the model checker's hooks. */
  nameOf(edge: Edge, apply: (name: string, ...args: Term[]) => Term): Term;
}

function modelCheck(run: Run, first: Term, property: Term): Term {
  const graph = new RewriteGraph(run);
  return check(run, property, {
    first: graph.states.intern(first),
    termOf: (state) => graph.states.termOf(state),
    successors(state) {
      const targets: number[] = [];
      graph.forEachTarget(state, (target) => targets.push(target));
      return targets;
    },
    nameOf(edge, apply) {
      const { label } = graph.labelOf(edge);
      return label === undefined ? apply("unlabeled") : qid(label);
    },
  });
}

/** `true`, or a counterexample. */
export function check(run: Run, property: Term, { first, termOf, successors, nameOf }: Checked): Term {
  const atoms = new TermTable();
  const satisfies = special(run, "satisfies");
  const holds: Model["holds"] = (state, atom) => run.apply(satisfies, [termOf(state), atoms.termAt(atom)]) === true;
  const model: Model = { first: [first], holds, successors };
  const lasso = counterexample(model, formulaOf(property, atoms));
  if (lasso === undefined) return true;

  const apply = (name: string, ...args: Term[]): Term => run.apply(special(run, name), args);

  const transition = (edge: Edge): Term =>
    apply("transition", termOf(edge.state), edge.index < 0 ? apply("deadlock") : nameOf(edge, apply));
  const path = (edges: readonly Edge[]): Term => listOf(run, special(run, "path"), edges.map(transition));
  return apply("counterexample", path(lasso.prefix), path(lasso.cycle));
}

const ACCEPTS: Ltl = { kind: "atom", index: 0 };
const ACCEPTS_FINITELY: Ltl = {
  kind: "eventually",
  operand: { kind: "always", operand: { kind: "not", operand: ACCEPTS } },
};

/**
 * The system is the automaton itself: a state is a conjunction of literals, with the mode that reading it leads to.
 * A model of the formula is a path that accepts for ever.
 */
function satSolve(run: Run, property: Term): Term {
  const atoms = new TermTable();
  const automaton = new Automaton({ kind: "not", operand: formulaOf(property, atoms) });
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
      for (const move of automaton.moves(automaton.stateIn(from), holds)) {
        const mode = automaton.modeAfter(from, move);
        if (!found.has(mode)) found.set(mode, steps.push({ literals, mode }) - 1);
      }
    } while (branching.next());
    return [...found.values()];
  };
  const successors = (step: number): number[] => (stepsFrom[steps[step].mode] ??= expand(steps[step].mode));
  // The check repeats a state with no successor, where the automaton is stuck.
  const holds = (step: number): boolean => automaton.accepts(steps[step].mode) && successors(step).length > 0;
  const lasso = counterexample({ first: expand(automaton.firstMode), successors, holds }, ACCEPTS_FINITELY);
  if (lasso === undefined) return false;
  const apply = (name: string, ...args: Term[]): Term => run.apply(special(run, name), args);
  const conjunction = ({ state }: Edge): Term => {
    const literals = [...steps[state].literals].map(([i, value]) =>
      value ? atoms.termAt(i) : apply("not", atoms.termAt(i)),
    );
    return literals.length === 0 ? apply("true") : literals.reduce((left, right) => apply("and", left, right));
  };
  const word = (part: readonly Edge[]): Term => listOf(run, special(run, "word"), part.map(conjunction));
  return apply("model", word(lasso.prefix), word(lasso.cycle));
}

export const temporalBuiltins: Builtins = {
  "ltl-check": (run) => (first, property) =>
    sortOf(property, run).isKind ? undefined : modelCheck(run, first, property),
  "ltl-solve": (run) => (property) => (sortOf(property, run).isKind ? undefined : satSolve(run, property)),
};
