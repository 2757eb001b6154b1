// The commands that compute with a term.
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { normalize } from "../../match/shape.js";
import { kindOf } from "../../theory/statement-index.js";
import { evaluatedIn } from "../../theory/statements.js";
import type { Run } from "../../rewrite/run.js";
import type { Condition } from "../../theory/theory.js";
import { isInteger } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import type { Pattern } from "../../term/pattern.js";
import { sortOf } from "../../term/sorts.js";
import { isOp, type Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { PositionFair } from "../strategy/fair.js";
import { Matches } from "../strategy/matches.js";
import { TopDown, type Rotation, type Strategy } from "../strategy/rewrite.js";
import { Search, type Goal } from "../strategy/search.js";
import { SmtSearch } from "../strategy/smt-search.js";
import type { TermCommand } from "../syntax/tree.js";
import { asEchoed, asMatched } from "../syntax/arrangement.js";
import { EXTERNAL_OBJECT, refuseExternal } from "./external.js";
import { srewrite } from "./srewrite.js";
import type { Transcript } from "./transcript.js";

export interface Context {
  readonly command: TermCommand;
  readonly module: FlatModule;
  readonly run: Run;
  readonly transcript: Transcript;
  /** Whose turn it is among the rules. */
  readonly rotation: Rotation;
  advise(message: string): void;
}

/** How many more rewrites or solutions are wanted. */
export interface Budget {
  left: number;
}

/** A command that has been parsed. */
export interface Computation {
  /** The terms that it reduces. */
  readonly terms: readonly Pattern[];
  /** The command's terms, as Maude repeats them. */
  echo(): string;
  /** Goes on from where it stopped, also after an exception. Returns whether `continue` may follow. */
  run(budget: Budget): boolean;
  readonly search?: Search;
}

const written = ({ transcript, module }: Context, pattern: Pattern, arrange = asEchoed): string =>
  module.print(arrange(pattern), transcript.settings.printing);

const suchThat = ({ module, transcript }: Context, conditions: readonly Condition[]): string =>
  conditions.length === 0 ? "" : ` such that ${transcript.conditions(module, conditions)}`;

const goalText = (context: Context, { subject, arrow, pattern, conditions }: Goal): string =>
  `${written(context, subject)} ${arrow} ${written(context, pattern, asMatched)}${suchThat(context, conditions)}`;

function showResult(context: Context, term: Term, subject: Pattern): void {
  const { module, run, transcript } = context;
  const sort = sortOf(term, run, kindOf(subject, module.signature));
  transcript.lines(
    ...transcript.statistics(run.rewrites),
    `result ${sort.name}: ${transcript.term(module, term, sort.kind)}`,
  );
  const cause = sort.isKind ? module.explainKind(term, run) : undefined;
  if (cause !== undefined) context.advise(`the result has only a kind: ${cause}`);
}

function reduce(context: Context): Computation {
  const subject = context.module.parseTerm(context.command.body);
  return {
    terms: [subject],
    echo: () => written(context, subject),
    run() {
      context.run.rewrites = 0;
      const { run } = context;
      // An identity that is a number vanishes before an equation on numbers can meet it.
      showResult(context, run.evaluate(run.program.reducesLiterals ? normalize(subject) : subject), subject);
      return false;
    },
  };
}

function rewrite(context: Context): Computation {
  const { command, module, run, transcript, rotation } = context;
  const subject = module.parseTerm(command.body);
  const start = (term: Term): Strategy =>
    command.kind === "rewrite"
      ? new TopDown(run, term, rotation)
      : new PositionFair(run, term, command.secondBound ?? 1, rotation);
  let strategy: Strategy | undefined;
  return {
    terms: [subject],
    echo: () => written(context, subject),
    run(budget) {
      strategy ??= start(run.evaluate(subject));
      const meetsOutside = command.kind === "erewrite" && run.signature.special(EXTERNAL_OBJECT) !== undefined;
      for (; budget.left > 0; budget.left--) {
        const result = meetsOutside ? strategy.result : undefined;
        if (result !== undefined) refuseExternal("term" in result ? result.term : run.construct(result.unreduced));
        if (!strategy.step()) break;
      }
      const { result } = strategy;
      if ("term" in result) showResult(context, result.term, subject);
      else {
        const text = module.print(result.unreduced, transcript.settings.printing);
        transcript.lines(...transcript.statistics(run.rewrites), `result (sort not calculated): ${text}`);
      }
      return true;
    },
  };
}

const ending = (solutions: number): string => (solutions === 0 ? "No solution." : "No more solutions.");

function search(context: Context): Computation {
  const { command, module, run, transcript } = context;
  const goal = module.parseSearch(command.body);
  const search = new Search(run, goal, command.secondBound);
  const statistics = (): string[] => transcript.statistics(run.rewrites, search.graph.size);
  let solutions = 0;
  return {
    search,
    terms: [goal.subject, ...goal.conditions.flatMap(evaluatedIn)],
    echo: () => goalText(context, goal),
    run(budget) {
      const stopped =
        budget.left === 0 ||
        search.resume((substitution, state) => {
          const bindings = transcript.substitution(module, substitution);
          transcript.lines("", `Solution ${++solutions} (state ${state})`, ...statistics(), ...bindings);
          return --budget.left === 0;
        }, budget.left === Infinity);
      if (!stopped) transcript.lines("", ending(solutions), ...statistics());
      return stopped;
    },
  };
}

function smtSearch(context: Context): Computation {
  const { command, module, run, transcript } = context;
  const goal = module.parseSearch(command.body);
  const rules = module.statements.flatMap((statement) => (statement.kind === "rl" ? [statement] : []));
  const search = new SmtSearch(run, rules, goal, command.secondBound, command.span);
  let solutions = 0;
  return {
    terms: [goal.subject, ...goal.conditions.flatMap(evaluatedIn)],
    echo: () => goalText(context, goal),
    run(budget) {
      const stopped =
        budget.left === 0 ||
        search.resume(({ state, substitution, constraint }) => {
          transcript.lines("", `Solution ${++solutions}`, ...transcript.statistics(run.rewrites));
          transcript.lines(
            `state: ${transcript.term(module, state)}`,
            ...transcript.substitution(module, substitution),
          );
          transcript.lines(`where ${transcript.term(module, constraint)}`);
          return --budget.left === 0;
        });
      if (!stopped) transcript.lines("", ending(solutions), ...transcript.statistics(run.rewrites));
      return stopped;
    },
  };
}

function match(context: Context): Computation {
  const { command, module, run, transcript } = context;
  const { pattern, subject, conditions } = module.parseMatch(command.body);
  const whole = run.construct(subject);
  const op = typeof whole === "object" ? whole.op : undefined;
  const hasParts = isInteger(whole) ? whole > 0 : (op?.attributes.assoc || op?.attributes.iter) === true;
  const extension = command.kind === "xmatch" && hasParts;
  const matches = new Matches(run, pattern, conditions, { extension, unreduced: true });
  matches.start(whole);
  let count = 0;
  return {
    terms: conditions.flatMap(evaluatedIn),
    echo: () =>
      `${written(context, pattern, asMatched)} <=? ${written(context, subject)}${suchThat(context, conditions)}`,
    run(budget) {
      const stopped =
        budget.left === 0 ||
        matches.resume((substitution) => {
          const part = extension ? run.construct(pattern, substitution) : whole;
          const isWhole = equal(part, whole);
          // One argument alone is a subterm, and no portion of the list or multiset.
          if (!isWhole && op?.attributes.assoc && !isOp(part, op)) return false;
          transcript.lines(...(count === 0 ? transcript.decisionTime() : []), "", `Matcher ${++count}`);
          if (extension) transcript.lines(`Matched portion = ${isWhole ? "(whole)" : transcript.term(module, part)}`);
          transcript.lines(...transcript.substitution(module, substitution));
          return --budget.left === 0;
        });
      if (!stopped && count === 0) transcript.lines(...transcript.decisionTime(), "No match.");
      return stopped;
    },
  };
}

function check(context: Context): Computation {
  const { command, module, run, transcript } = context;
  const subject = module.parseTerm(command.body, module.signature.sort("Boolean")?.kind);
  const formula = run.construct(subject);
  if (!run.host.solver.isConstraint(formula)) {
    const hint = "Load smt, and build it from the operators and variables of BOOLEAN, INTEGER and REAL.";
    throw new InputError("this is not an SMT formula", command.span, hint);
  }
  return {
    terms: [subject],
    echo: () => written(context, subject),
    run() {
      const answer = (verdict: string): void => transcript.lines(`Result from sat solver is: ${verdict}`);
      try {
        answer(run.host.solver.satisfiable(formula) ? "sat" : "unsat");
      } catch (error) {
        if (error instanceof Inconclusive) answer("undecided");
        throw error;
      }
      return false;
    },
  };
}

export const COMPUTATIONS: Record<Exclude<TermCommand["kind"], "parse">, (context: Context) => Computation> = {
  reduce,
  rewrite,
  frewrite: rewrite,
  erewrite: rewrite,
  srewrite,
  dsrewrite: srewrite,
  search,
  "smt-search": smtSearch,
  match,
  xmatch: match,
  check,
};
