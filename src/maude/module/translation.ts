import { InputError } from "../../diagnostic/errors.js";
import { patternsIn } from "../../theory/statements.js";
import type { Condition } from "../../theory/theory.js";
import { type Pattern, type Variable, variable, variableKey, variablesOf } from "../../term/pattern.js";
import { Op, type Sort } from "../../term/signature.js";
import { checkDefinition } from "../syntax/strategy-checks.js";
import {
  type StrategyCall,
  type StrategyExpression,
  mapCondition,
  mapStrategy,
  variablesIn,
} from "../syntax/strategy-tree.js";
import type { Vocabulary } from "../syntax/vocabulary.js";
import type { ModuleStatement } from "./module.js";
import { uniform } from "./uniform.js";
import { findOperator } from "./signature.js";
import type { StrategyDefinition, StrategyImage } from "./strategies.js";

/** What an operator becomes under a view: a term, with a variable for each argument. */
export interface Image {
  readonly variables: readonly Variable[];
  readonly term: Pattern;
}

/** How names change on the way. It is asked about operators of any signature. */
export interface Changes {
  sort(name: string): string;
  operator(op: Op): string | Image;
  label(name: string): string;
  strategy?(call: StrategyCall): string | StrategyImage | undefined;
}

const NO_CHANGES: Changes = { sort: (name) => name, operator: (op) => op.name, label: (name) => name };

/** The operator of that name and those kinds, be it an instance of a polymorph. */
export function lookUp(vocabulary: Vocabulary, name: string, domain: readonly Sort[], range: Sort): Op | undefined {
  const found = findOperator(vocabulary.signature, name, domain, range);
  if (found !== undefined) return found;
  const actual = [...domain, range];
  for (const polymorph of vocabulary.polymorphs) {
    const formal = [...polymorph.domain, polymorph.range];
    if (polymorph.name !== name || formal.length !== actual.length) continue;
    const { kind } = actual[formal.indexOf(undefined)];
    if (formal.every((sort, i) => (sort?.kind ?? kind) === actual[i].kind)) return vocabulary.instance(polymorph, kind);
  }
  return undefined;
}

/** Carries terms and statements into another module's signature, finding their sorts and operators there by name. */
export class Translation {
  private readonly operators = new Map<Op, Op | Image>();
  private readonly variables = new Map<Variable, Variable>();
  private unchanged: Translation | undefined;

  constructor(
    private readonly target: Vocabulary,
    private readonly changes = NO_CHANGES,
  ) {}

  sort(sort: Sort): Sort {
    const found = this.target.signature.sort(this.changes.sort((sort.isKind ? sort.kind.sorts[0] : sort).name));
    if (found === undefined) throw new InputError(`the sort ${sort.name} has no counterpart in a module that needs it`);
    return sort.isKind ? found.kind.top : found;
  }

  variable(original: Variable): Variable {
    let found = this.variables.get(original);
    if (found === undefined) this.variables.set(original, (found = variable(original.name, this.sort(original.sort))));
    return found;
  }

  /** The operator's counterpart, or with a view the term that takes its place. */
  operator(op: Op): Op | Image {
    let found = this.operators.get(op);
    if (found === undefined) this.operators.set(op, (found = this.find(op)));
    return found;
  }

  private find(op: Op): Op | Image {
    const { special, testedSort } = op.attributes;
    const range = this.sort(op.declarations[0].range);
    if (testedSort !== undefined) return this.target.sortTest(this.sort(testedSort));
    if (special === "smt-number") return this.target.smtNumber(op.name, range);
    const image = this.changes.operator(op);
    if (typeof image !== "string") return (this.unchanged ??= new Translation(this.target)).image(image);
    const domain = op.declarations[0].domain.map((sort) => this.sort(sort));
    const found = lookUp(this.target, image, domain, range);
    if (found === undefined)
      throw new InputError(`the operator ${op.name} has no counterpart in a module that needs it`);
    return found;
  }

  image({ variables, term }: Image): Image {
    return { variables: variables.map((each) => this.variable(each)), term: this.pattern(term) };
  }

  pattern(pattern: Pattern): Pattern {
    if (pattern.kind === "literal")
      return pattern.home ? this.target.literal(pattern.value, this.sort(pattern.home.top).kind) : pattern;
    if (pattern.kind === "variable") return this.variable(pattern);
    const op = this.operator(pattern.op);
    const args = pattern.args.map((arg) => this.pattern(arg));
    if (op instanceof Op && (op.attributes.assoc || args.length === op.arity)) return { kind: "application", op, args };
    const apply = (values: Pattern[]): Pattern =>
      "term" in op ? substitute(op.term, op.variables, values) : { kind: "application", op, args: values };
    return args.length === pattern.op.arity ? apply(args) : args.reduceRight((right, left) => apply([left, right]));
  }

  private condition(condition: Condition): Condition {
    if (condition.kind === "equal")
      return { kind: "equal", left: this.pattern(condition.left), right: this.pattern(condition.right) };
    const subject = this.pattern(condition.subject);
    if (condition.kind === "sort") return { kind: "sort", subject, sort: this.sort(condition.sort) };
    return { kind: condition.kind, subject, pattern: this.pattern(condition.pattern) };
  }

  /** `around` are the variables that may be bound where the expression stands. */
  strategy(expression: StrategyExpression, around: readonly Variable[] = []): StrategyExpression {
    return mapStrategy(expression, {
      pattern: (pattern) => this.pattern(pattern),
      condition: (condition) => this.condition(condition),
      ruleVariable: (each) => this.variable(each),
      label: (name) => this.changes.label(name),
      call: (call) => {
        const image = this.changes.strategy?.(call) ?? call.name;
        if (typeof image === "string")
          return { ...call, name: image, domain: call.domain.map((each) => this.sort(each)) };
        const taken = [...around, ...variablesIn(expression)].map((each) => this.variable(each));
        return instanceOf((this.unchanged ??= new Translation(this.target)).strategyImage(image), call.args, taken);
      },
    });
  }

  strategyImage({ variables, body }: StrategyImage): StrategyImage {
    return { variables: variables.map((each) => this.variable(each)), body: this.strategy(body, variables) };
  }

  definition(definition: StrategyDefinition): StrategyDefinition {
    const around = variablesOf(...definition.call.args, ...definition.conditions.flatMap(patternsIn));
    const call = this.strategy(definition.call);
    if (call.kind !== "call")
      throw new InputError(`a view maps ${definition.call.name} to an expression, so it cannot be defined here`);
    const copy = {
      ...definition,
      call,
      body: this.strategy(definition.body, around),
      conditions: definition.conditions.map((condition) => this.condition(condition)),
      label: definition.label && this.changes.label(definition.label),
    };
    if (this.changes.strategy !== undefined && !copy.nonexec) checkDefinition(copy, () => copy.span);
    return copy;
  }

  statement(statement: ModuleStatement): ModuleStatement {
    const copy = uniform(statement);
    copy.left = this.pattern(copy.left);
    if (copy.kind === "mb") copy.sort = this.sort(copy.sort);
    else copy.right = this.pattern(copy.right);
    copy.conditions = copy.conditions.map((condition) => this.condition(condition));
    copy.label &&= this.changes.label(copy.label);
    copy.printed &&= copy.printed.map((item) => (typeof item === "string" ? item : this.variable(item)));
    return copy;
  }
}

/** The image's own variables are renamed where they would be taken for those of the place where it is put. */
function instanceOf(image: StrategyImage, args: readonly Pattern[], taken: readonly Variable[]): StrategyExpression {
  const variables = variablesOf(...image.variables, ...variablesIn(image.body));
  const outer = new Set(taken.map(variableKey));
  const used = new Set([...outer, ...variables.map(variableKey)]);
  const values = variables.map((each, i) => {
    if (i < args.length) return args[i];
    let fresh = each;
    if (outer.has(variableKey(each)))
      while (used.has(variableKey(fresh))) fresh = variable(`${fresh.name}'`, each.sort);
    used.add(variableKey(fresh));
    return fresh;
  });
  const pattern = (each: Pattern): Pattern => substitute(each, variables, values);
  return mapStrategy(image.body, {
    pattern,
    condition: (condition) => mapCondition(condition, pattern),
    ruleVariable: (each) => each,
    label: (name) => name,
    call: (call) => call,
  });
}

function substitute(pattern: Pattern, variables: readonly Variable[], values: readonly Pattern[]): Pattern {
  if (pattern.kind === "literal") return pattern;
  if (pattern.kind === "variable")
    return values[variables.findIndex(({ name, sort }) => name === pattern.name && sort === pattern.sort)];
  return { ...pattern, args: pattern.args.map((arg) => substitute(arg, variables, values)) };
}
