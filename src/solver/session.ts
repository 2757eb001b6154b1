// Puts queries to Z3. Nothing above here knows of Z3's objects.
import { Inconclusive } from "../diagnostic/errors.js";
import { Context } from "./context.js";
import type { Formula, Unknown } from "./formula.js";
import { IncrementalSolvers, type OnModel } from "./incremental.js";
import { loadedZ3 } from "./loader.js";
import { TextCache } from "./memory.js";
import { type Query, Undecided, type Verdict, isLinear, variablesOf } from "./query.js";
import { Templates } from "./templates.js";
import type { Pointer } from "./z3-module.js";
import { type Method, type ModelValue, type Values, Z3Solver } from "./z3-solver.js";
import { type Tree, regionsOf, treeOf } from "./projection.js";

/** A context is replaced at this weight, which is how Z3's memory stays flat. */
const HEAVIEST_CONTEXT = 100_000;
/** Z3's memory is not garbage-collected, so a new context ends the one that has been idle longest. */
const MOST_CONTEXTS = 3;
/** Minimising takes a query for each member, and a reason of more conjuncts than this is not read anyway. */
const LARGEST_MINIMISED = 200;
const MOST_REGIONS = 100;

/** A context, with all that lives in it. */
class Workspace {
  readonly solvers: IncrementalSolvers;
  readonly templates: Templates;

  constructor(
    readonly context: Context,
    failedTemplates: TextCache<true>,
  ) {
    this.solvers = new IncrementalSolvers(context);
    this.templates = new Templates(context, failedTemplates);
  }

  /** Large facts put the replacement off, as they would have to be asserted again. */
  get isFull(): boolean {
    return this.context.weight > HEAVIEST_CONTEXT + 100 * this.solvers.heldFacts;
  }

  dispose(): void {
    this.solvers.dispose();
    this.context.dispose();
  }
}

export interface FoundValue {
  readonly value: ModelValue;
  readonly isOnly: boolean;
}

export class Session {
  readonly statistics = { queries: 0, milliseconds: 0 };
  private readonly failedTemplates = new TextCache<true>(200_000);
  private workspace: Workspace | undefined;

  constructor(
    readonly limit: number,
    private readonly poll: () => void,
  ) {}

  /** `onModel` may be called, if the query is linear and satisfiable. */
  check(query: Query, onModel?: OnModel): Verdict {
    return this.ask(({ context, solvers, templates }) => {
      const verdict = isLinear(query) ? (templates.verdictOn(query) ?? solvers.check(query, onModel)) : "unknown";
      return verdict === "unknown" ? checkAfresh(context, query) : verdict;
    });
  }

  /** For a linear query: values that satisfy it and agree with the given ones, if Z3 finds any. */
  extend(query: Query, given: Values): Values | undefined {
    return this.ask(({ context, solvers }) => {
      const variables = variablesOf(query);
      const agreements = variables
        .filter(({ key }) => given.has(key))
        .map((each) => context.equation(context.constant(each), context.value(given.get(each.key)!, each.sort)));
      let values: Values | undefined;
      solvers.check(query, (solver) => (values = solver.valuesOf(variables)), agreements);
      return values;
    });
  }

  /** For a satisfiable query: a value for each of its variables, in the order of their first occurrences. */
  findModel(query: Query): ModelValue[] {
    return this.ask(({ context }) => {
      const constants = variablesOf(query).map((each) => context.constant(each));
      return afresh(context, query, (solver) => solver.evaluate(constants).map((each) => solver.read(each)))!;
    });
  }

  /** Regions that together hold the values of `kept` for which the query can be satisfied. Undefined if Z3 finds no such. */
  project(query: Query, kept: readonly Unknown[]): Tree[] | undefined {
    return this.ask(({ context }) => {
      const parts = query.facts.map((each) => context.expression(each));
      const body = context.connect("and", [...parts, context.negation(context.expression(query.goal!))]);
      const bound = variablesOf(query).filter(({ key }) => !kept.some((each) => each.key === key));
      const [variables, others] = [bound, kept].map((all) => all.map((each) => context.constant(each)));
      const regions = regionsOf(new Z3Solver(context, "core"), body, variables, others, MOST_REGIONS);
      const trees = regions?.map((region) => treeOf(context, region, kept));
      return trees?.includes(undefined) ? undefined : (trees as Tree[] | undefined);
    });
  }

  /** For consistent facts: a value of the expression, and whether they allow no other. */
  findValue(facts: readonly Formula[], expression: Formula): FoundValue {
    return this.ask(({ context, solvers }) => {
      const subject = context.expression(expression);
      // A solver of its own costs milliseconds. An only value is the same whichever solver finds it.
      if (isLinear({ facts, goal: expression })) {
        let first: [Pointer, ModelValue] | undefined;
        solvers.check({ facts }, (solver) => {
          const [found] = solver.evaluate([subject]);
          first = [found, solver.read(found)];
        });
        const differs = first && [context.negation(context.equation(subject, first[0]))];
        if (differs && solvers.check({ facts }, undefined, differs) === "unsat")
          return { value: first![1], isOnly: true };
      }
      const [value, read] = afresh(context, { facts }, (solver) => {
        const [found] = solver.evaluate([subject]);
        return [found, solver.read(found)] as const;
      })!;
      const other = context.negation(context.equation(subject, value));
      return { value: read, isOnly: afresh(context, { facts }, () => true, other) === undefined };
    });
  }

  /**
   * For an unsatisfiable query: facts that keep it so, none of which can be spared. It starts from Z3's unsat core and
   * tries the query without each member in turn. A member stays if Z3 cannot decide that, and all do in a huge core.
   */
  findCore({ facts, goal }: Query): Formula[] {
    return this.ask(({ context }) => {
      const solver = new Z3Solver(context, "core");
      solver.assertQuery({ facts: [], goal });
      const linear = isLinear({ facts, goal });
      const shrink = (candidates: Formula[]): Formula[] | undefined => {
        if (!linear) return checkAfresh(context, { facts: candidates, goal }) === "unsat" ? candidates : undefined;
        const core = solver.core(candidates.map((each) => context.expression(each)));
        return core && candidates.filter((each) => core.delete(context.expression(each)));
      };
      let core = shrink([...facts]) ?? [...facts];
      for (const member of core.length > LARGEST_MINIMISED ? [] : core)
        if (core.includes(member)) core = shrink(core.filter((x) => x !== member)) ?? core;
      solver.dispose();
      return core;
    });
  }

  private ask<T>(question: (workspace: Workspace) => T): T {
    this.poll();
    const z3 = loadedZ3();
    const start = performance.now();
    const place = z3.contexts.indexOf(this.workspace!);
    if (place >= 0) z3.contexts.splice(place, 1);
    if (place < 0 || this.workspace!.isFull) {
      (place < 0 ? z3.contexts.splice(MOST_CONTEXTS - 1)[0] : this.workspace)?.dispose();
      this.workspace = new Workspace(new Context(z3, this.limit, this.poll), this.failedTemplates);
    }
    const workspace = this.workspace!;
    try {
      const answer = question(workspace);
      z3.contexts.unshift(workspace);
      return answer;
    } catch (error) {
      if (error instanceof Undecided) z3.contexts.unshift(workspace);
      else if (error instanceof Inconclusive) workspace.dispose();
      // An exception out of WebAssembly, such as a full stack, may leave the context broken, so it is not touched.
      else if (error instanceof RangeError || error instanceof WebAssembly.RuntimeError) {
        throw new Inconclusive(`Z3 ran out of room on a query: ${error.message}`, { kind: "solver" });
      }
      throw error;
    } finally {
      this.statistics.queries++;
      this.statistics.milliseconds += performance.now() - start;
    }
  }
}

function methodsFor(query: Query): Method[] {
  if (isLinear(query)) return ["core"];
  return variablesOf(query).some(({ sort }) => sort === "Int") ? ["core", "polynomial"] : ["polynomial", "core"];
}

/** Decides the query with a solver of its own, so that the outcome does not hang on what was asked before. */
function afresh<T>(context: Context, query: Query, use: (solver: Z3Solver) => T, more?: Pointer): T | undefined {
  for (const method of methodsFor(query)) {
    const solver = new Z3Solver(context, method);
    try {
      solver.assertQuery(query);
      if (more !== undefined) solver.assert(more);
      const verdict = solver.check();
      if (verdict !== "unknown") return verdict === "sat" ? use(solver) : undefined;
    } finally {
      solver.dispose();
    }
  }
  throw new Undecided(query, context.limit);
}

function checkAfresh(context: Context, query: Query): Verdict {
  try {
    return afresh(context, query, (): Verdict => "sat") ?? "unsat";
  } catch (error) {
    if (error instanceof Undecided) return "unknown";
    throw error;
  }
}
