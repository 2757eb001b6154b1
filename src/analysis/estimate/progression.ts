// Decides a temporal formula on one run by progression (Bacchus and Kabanza, 2000): each state turns the formula into
// a residual formula for the rest of the run. That is kept in disjunctive normal form, so its size does not depend on
// the run's length.
import type { Atom, Formula, StateView } from "../../property/query.js";
import { reachabilityOf, type Reachability } from "../reachability.js";

export interface Tracker {
  start(): void;
  /** Sees the next state, and gives the formula's value once that is settled. It is then shown no more states. */
  see(state: StateView): boolean | undefined;
  /** The value if the state seen last repeats for ever. None if that hangs on a deadline beyond the state's horizon. */
  end(state: StateView): boolean | undefined;
}

/** The sum of two times may round to either side of the time that it equals as a decimal. */
const SLACK = 1 + 4 * Number.EPSILON;

const isOpen = (deadline: number, { horizon }: StateView): boolean =>
  horizon !== undefined && deadline > horizon * SLACK * SLACK;

/** Kleene's `or` if `decisive` is true, and else his `and`. */
function join(decisive: boolean, values: readonly (boolean | undefined)[]): boolean | undefined {
  return values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive;
}

export function trackerOf(formula: Formula): Tracker {
  const reachability = reachabilityOf(formula);
  if (reachability) return new Reaching(reachability);
  if (formula.kind !== "and" && formula.kind !== "or") return new Progression(formula);
  return new Junction(trackerOf(formula.left), trackerOf(formula.right), formula.kind === "or");
}

class Reaching implements Tracker {
  constructor(private readonly question: Reachability) {}

  start(): void {}

  see(state: StateView): boolean | undefined {
    const { negated, stay, goal, deadline } = this.question;
    if (deadline !== Infinity && state.time > deadline) return negated;
    if (goal.atom.value(state) === goal.wanted) return !negated;
    return stay !== undefined && stay.atom.value(state) !== stay.wanted ? negated : undefined;
  }

  end(state: StateView): boolean | undefined {
    const { negated, deadline } = this.question;
    return deadline !== Infinity && isOpen(deadline, state) ? undefined : negated;
  }
}

class Junction implements Tracker {
  private first: boolean | undefined;
  private second: boolean | undefined;

  /** `decisive` is the value of one side that settles the whole: true for `or`. */
  constructor(
    private readonly left: Tracker,
    private readonly right: Tracker,
    private readonly decisive: boolean,
  ) {}

  start(): void {
    this.first = this.second = undefined;
    this.left.start();
    this.right.start();
  }

  see(state: StateView): boolean | undefined {
    const { decisive } = this;
    if ((this.first ??= this.left.see(state)) === decisive) return decisive;
    if ((this.second ??= this.right.see(state)) === decisive) return decisive;
    return this.first === undefined ? undefined : this.second;
  }

  end(state: StateView): boolean | undefined {
    const first = this.first ?? this.left.end(state);
    return first === this.decisive ? first : join(this.decisive, [first, this.second ?? this.right.end(state)]);
  }
}

/** Negation normal form. `throughout` is the dual of `within`. A missing left side makes `eventually` or `always`. */
type Node =
  | { readonly kind: "test"; readonly atom: Atom; readonly wanted: boolean }
  | { readonly kind: "and" | "or"; readonly left: Node; readonly right: Node }
  | { readonly kind: "next"; readonly right: Node }
  | { readonly kind: "until" | "release"; readonly left?: Node; readonly right: Node }
  | { readonly kind: "within" | "throughout"; readonly length: number; readonly right: Node };

/** `node` must hold from the next state on. A timed one is already under way if it has a `deadline`. */
interface Obligation {
  readonly node: Node;
  readonly deadline?: number;
}

/** A disjunction of conjunctions, none of which implies another. */
type Residual = readonly (readonly Obligation[])[];
const TRUE: Residual = [[]];
const FALSE: Residual = [];

function normalForm(formula: Formula, wanted: boolean): Node {
  const part = (inner: Formula): Node => normalForm(inner, wanted);
  switch (formula.kind) {
    case "atom":
      return { kind: "test", atom: formula.atom, wanted };
    case "not":
      return normalForm(formula.operand, !wanted);
    case "and":
    case "or":
      return {
        kind: (formula.kind === "and") === wanted ? "and" : "or",
        left: part(formula.left),
        right: part(formula.right),
      };
    case "next":
      return { kind: "next", right: part(formula.operand) };
    case "eventually":
    case "always":
      return { kind: (formula.kind === "eventually") === wanted ? "until" : "release", right: part(formula.operand) };
    case "until":
      return { kind: wanted ? "until" : "release", left: part(formula.left), right: part(formula.right) };
    case "within":
      return { kind: wanted ? "within" : "throughout", length: formula.deadline, right: part(formula.operand) };
  }
}

function implies(a: Obligation, b: Obligation): boolean {
  if (a.node !== b.node) return false;
  if (a.deadline === undefined || b.deadline === undefined) return a.deadline === b.deadline;
  return a.node.kind === "within" ? a.deadline <= b.deadline : a.deadline >= b.deadline;
}

const entails = (a: readonly Obligation[], b: readonly Obligation[]): boolean =>
  b.every((y) => a.some((x) => implies(x, y)));

function or(a: Residual, b: Residual): Residual {
  if (a === TRUE || b.length === 0) return a;
  if (b === TRUE || a.length === 0) return b;
  const fresh = b.filter((y) => !a.some((x) => entails(y, x)));
  return fresh.length === 0 ? a : [...a.filter((x) => !fresh.some((y) => entails(x, y))), ...fresh];
}

function and(a: Residual, b: Residual): Residual {
  if (b === TRUE || a.length === 0) return a;
  if (a === TRUE || b.length === 0) return b;
  let result = FALSE;
  for (const left of a) {
    for (const right of b) {
      const fresh = right.filter((y) => !left.some((x) => implies(x, y)));
      result = or(result, [[...left.filter((x) => !fresh.some((y) => implies(y, x))), ...fresh]]);
    }
  }
  return result;
}

function progress(node: Node, state: StateView, deadline?: number): Residual {
  switch (node.kind) {
    case "test":
      return node.atom.value(state) === node.wanted ? TRUE : FALSE;
    case "and": {
      const left = progress(node.left, state);
      return left.length === 0 ? left : and(left, progress(node.right, state));
    }
    case "or": {
      const left = progress(node.left, state);
      return left === TRUE ? left : or(left, progress(node.right, state));
    }
    case "next":
      return [[{ node: node.right, deadline: undefined }]];
    case "until": {
      const now = progress(node.right, state);
      return now === TRUE ? now : or(now, and(node.left ? progress(node.left, state) : TRUE, [[{ node, deadline }]]));
    }
    case "release": {
      const now = progress(node.right, state);
      if (now.length === 0) return now;
      return and(now, or(node.left ? progress(node.left, state) : FALSE, [[{ node, deadline }]]));
    }
    case "within":
    case "throughout": {
      deadline ??= (state.time + node.length) * SLACK;
      if (state.time > deadline) return node.kind === "within" ? FALSE : TRUE;
      return (node.kind === "within" ? or : and)(progress(node.right, state), [[{ node, deadline }]]);
    }
  }
}

function holdsForEver(node: Node, state: StateView, deadline?: number): boolean | undefined {
  if (node.kind === "test") return node.atom.value(state) === node.wanted;
  if (node.kind === "and" || node.kind === "or") {
    const decisive = node.kind === "or";
    const left = holdsForEver(node.left, state);
    return left === decisive ? left : join(decisive, [left, holdsForEver(node.right, state)]);
  }
  const value = holdsForEver(node.right, state);
  if ((node.kind !== "within" && node.kind !== "throughout") || value === (node.kind === "within")) return value;
  return isOpen(deadline ?? state.time + node.length, state) ? undefined : value;
}

class Progression implements Tracker {
  private readonly whole: Residual;
  private residual: Residual;

  constructor(formula: Formula) {
    this.residual = this.whole = [[{ node: normalForm(formula, true), deadline: undefined }]];
  }

  start(): void {
    this.residual = this.whole;
  }

  see(state: StateView): boolean | undefined {
    let residual = FALSE;
    for (const obligations of this.residual) {
      let all = TRUE;
      for (let i = 0; i < obligations.length && all.length > 0; i++) {
        all = and(all, progress(obligations[i].node, state, obligations[i].deadline));
      }
      if (all === TRUE) return true;
      residual = or(residual, all);
    }
    this.residual = residual;
    return residual.length === 0 ? false : undefined;
  }

  end(state: StateView): boolean | undefined {
    const holds = ({ node, deadline }: Obligation): boolean | undefined => holdsForEver(node, state, deadline);
    return join(
      true,
      this.residual.map((obligations) => join(false, obligations.map(holds))),
    );
  }
}
