// A model has finitely many constraints in its text, so its new queries are mostly old ones with other numbers. For such
// a template, Z3 is asked once for which numbers it is satisfiable, and after that only evaluates this condition.
//
// The condition is found by model-based projection (Bjørner and Janota, 2015): each model gives a region of numbers
// that are all satisfiable, until Z3 proves that no model lies outside the regions.
import type { Context } from "./context.js";
import type { Formula } from "./formula.js";
import type { TextCache } from "./memory.js";
import { type Query, type Verdict, formulasOf, keyOf, variablesOf } from "./query.js";
import type { Operator, ValueSort } from "./syntax.js";
import type { Pointer } from "./z3-module.js";
import { Z3Solver } from "./z3-solver.js";
import { regionsOf } from "./projection.js";

/** These many queries take about as long as finding a condition, or failing to. */
const QUERIES_THAT_REPAY = 48;
/** Past these, evaluating the condition would take as long as the query. */
const MOST_REGIONS = 8;
const MOST_INSTRUCTIONS = 120;
const LIMIT_FOR_A_REGION = 4000;

const ROUNDING = new Set<Operator>(["quotient", "modulo", "divisible", "to-integer", "is-integer"]);

/** A formula without its numbers, but for its coefficients: with one of those left open it would not be linear. */
interface Outline {
  readonly text: string;
  /** All its numbers, in the order of the program. */
  readonly numbers: readonly string[];
}

/** Undefined if the formula computes in another sort than `sort`, or rounds. */
function outlineOf({ program, variables }: Formula, sort: ValueSort): Outline | undefined {
  if (variables.some((each) => each.sort !== sort && each.sort !== "Bool")) return undefined;
  const numbers: string[] = [];
  const operands: { first: number; ground: boolean }[] = [];
  let text = "";
  for (const step of program) {
    if (step.kind !== "apply") {
      operands.push({ first: numbers.length, ground: step.kind === "number" });
      if (step.kind === "number") numbers.push(step.text);
      text += step.kind === "number" ? "# " : `${variables[step.index].sort[0]}${step.index} `;
      continue;
    }
    if (ROUNDING.has(step.operator) || (sort === "Int" && step.operands === "Real")) return undefined;
    const args = operands.splice(operands.length - step.arity);
    text += `${step.operator} `;
    if (step.operator === "multiply" && args[0].ground) text += `${numbers.slice(args[0].first, args[1].first)} `;
    else if (step.operator === "multiply" || step.operator === "divide") text += `${numbers.slice(args[1].first)} `;
    operands.push({ first: args[0]?.first ?? numbers.length, ground: args.every(({ ground }) => ground) });
  }
  return { text, numbers };
}

interface Instance {
  readonly key: string;
  /** With its facts in an order that does not hang on their numbers. */
  readonly query: Query;
  readonly numbers: readonly string[];
  readonly sort: ValueSort;
}

function instanceOf(query: Query): Instance | undefined {
  const formulas = formulasOf(query);
  if (formulas.reduce((sum, { program }) => sum + program.length, 0) > MOST_INSTRUCTIONS) return undefined;
  const sort = formulas.some(({ variables }) => variables.some((each) => each.sort === "Real")) ? "Real" : "Int";
  const outlines = new Map<Formula, Outline>();
  for (const formula of formulas) {
    const outline = outlineOf(formula, sort);
    if (outline === undefined) return undefined;
    outlines.set(formula, outline);
  }
  const textOf = (formula: Formula): string => outlines.get(formula)!.text;
  const rankOf = (formula: Formula): string => textOf(formula) + formula.links;
  const ordered = { facts: [...query.facts].sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1)), goal: query.goal };
  const numbers = formulasOf(ordered).flatMap((formula) => outlines.get(formula)!.numbers);
  return { key: keyOf(ordered, textOf), query: ordered, numbers, sort };
}

interface Template {
  /** The numbers that have been the same in every instance. The others are parameters. */
  readonly fixed: (string | undefined)[];
  /** Instances since the last new parameter. */
  asked: number;
  condition: Pointer | undefined;
}

export class Templates {
  private readonly templates = new Map<string, Template>();

  constructor(
    private readonly context: Context,
    /** Templates whose condition was not found. They outlast a context, as failing can take long. */
    private readonly failed: TextCache<true>,
  ) {}

  /** For a linear query. Undefined if it has to be solved by itself. */
  verdictOn(query: Query): Verdict | undefined {
    const instance = instanceOf(query);
    if (instance === undefined) return undefined;
    const { key, numbers, sort } = instance;
    let template = this.templates.get(key);
    if (template === undefined) {
      this.templates.set(key, (template = { fixed: [...numbers], asked: 0, condition: undefined }));
    }
    const { fixed } = template;
    for (const [place, number] of numbers.entries()) {
      if (fixed[place] === undefined || fixed[place] === number) continue;
      [fixed[place], template.asked, template.condition] = [undefined, 0, undefined];
    }
    if (++template.asked === QUERIES_THAT_REPAY && !this.failed.get(key)) {
      template.condition = this.conditionFor(instance, template);
      if (template.condition === undefined) this.failed.set(key, true);
    }
    if (template.condition === undefined) return undefined;
    const { context } = this;
    const truth =
      context.truthOf(template.condition) ??
      context.truthUnder(
        template.condition,
        numbers.flatMap((number, place) =>
          fixed[place] === undefined ? [[this.parameter(place, sort), context.numeral(number, sort)] as const] : [],
        ),
      );
    return truth === undefined ? undefined : truth ? "sat" : "unsat";
  }

  private parameter(place: number, sort: ValueSort): Pointer {
    return this.context.constant({ key: `parameter ${place}`, sort });
  }

  private conditionFor({ query, sort }: Instance, { fixed }: Template): Pointer | undefined {
    const { context } = this;
    const numbers = fixed.map((text, place) =>
      text === undefined ? this.parameter(place, sort) : context.numeral(text, sort),
    );
    let next = 0;
    const parts = formulasOf(query).map((formula) => context.build(formula, () => numbers[next++]));
    if (query.goal !== undefined) parts.push(context.negation(parts.pop()!));
    const body = context.connect("and", parts);
    const variables = variablesOf(query).map((each) => context.constant(each));
    const solver = new Z3Solver(context, "linear", LIMIT_FOR_A_REGION);
    const regions = regionsOf(solver, body, variables, numbers, MOST_REGIONS);
    return regions && context.connect("or", regions);
  }
}
