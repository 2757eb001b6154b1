// A file with its `if` and `for` blocks expanded: a tree of spaces, and what is declared for all of them.
import { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { mismatch } from "../../property/arithmetic.js";
import { type Lookup, boundsOf, evaluate, truthOf } from "../../property/constant.js";
import { type Scope, bind, bindingOf } from "../../property/scope.js";
import type { Expression, Name } from "../../syntax/expression.js";
import { isInteger, isQid, qid, qidName } from "../../term/literal.js";
import type { Signature } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { type Variables, declareVariables, Constraints } from "../shared/constraints.js";
import { Definitions, type Scoped } from "../shared/definitions.js";
import { Expansion } from "./expansion.js";
import { type Space, newSpace, showName } from "./space.js";
import { Spelling } from "./spelling.js";
import { type Process, type Statement, parser, subprocessesOf } from "./syntax.js";

export function asSpaceName(value: Term, span: Span): Term {
  if (isInteger(value) || isQid(value)) return value;
  throw mismatch("a whole number or a name for the space", value, span);
}

export class Model {
  readonly root = newSpace();
  readonly definitions: Definitions<Process>;
  readonly variables: Variables = new Map();
  readonly spelling = new Spelling(this.root);
  private readonly expansion = new Expansion((scope) => this.lookup(scope));
  factor: Scoped<{ readonly expression: Expression }> | undefined;
  /** Whether some process asks or watches. */
  asks = false;
  /** The words that name a space somewhere. Only these may stand in a test or an index without being declared. */
  private readonly symbols = new Set<string>();
  private readonly declaredSpaces = new Map<string, Name>();

  constructor(statements: readonly Statement[], params?: Readonly<Record<string, number | string>>) {
    this.definitions = new Definitions(params, () => parser.keywords);
    this.expand(statements, this.root, undefined, false);
    this.definitions.check(statements, () => this.definitions.close());
    // A name that was taken for a word may turn out to be a parameter that is declared further down.
    for (const name of this.declaredSpaces.values())
      this.definitions.check(name, () => this.definitions.parameter(name));
    this.survey(statements, undefined);
  }

  /** For `evaluate`: arguments, parameters, and the words that name spaces. */
  lookup(scope: Scope): Lookup {
    return (name) => {
      const value = bindingOf(scope, name.name)?.value ?? this.definitions.parameter(name) ?? this.symbol(name);
      if (value !== undefined) return value;
      if (!this.variables.has(name.name)) throw this.definitions.unknown(name, scope);
      const hint = "Only parameters and arguments have a value here. To depend on the store, use ask.";
      throw new InputError(`${name.name} is a constraint variable, which cannot stand here`, name.span, hint);
    };
  }

  constraintsIn(signature: Signature): Constraints<Process> {
    return new Constraints(new ConstraintTerms(signature), this.definitions, this.variables, (name) =>
      this.symbol(name),
    );
  }

  symbol({ name }: Name): Term | undefined {
    return this.symbols.has(name) ? qid(name) : undefined;
  }

  /** A word that stands for nothing else is itself the name. */
  spaceName(expression: Expression, scope: Scope): Term {
    const isWord = expression.kind === "name" && this.isFree(expression, scope);
    return isWord ? qid(expression.name) : asSpaceName(evaluate(expression, this.lookup(scope)), expression.span);
  }

  private isFree(name: Name, scope: Scope): boolean {
    if (bindingOf(scope, name.name) || this.definitions.parameter(name) !== undefined) return false;
    return !this.variables.has(name.name) || this.declaredSpaces.has(name.name);
  }

  private expand(statements: readonly Statement[], space: Space, scope: Scope, isCounted: boolean): void {
    for (const statement of statements) {
      this.definitions.check(
        statement,
        () => this.add(statement, space, scope, isCounted),
        () => declaredBy(statement),
      );
      if (this.expansion.isExhausted) this.definitions.problems.throwIfAny();
    }
  }

  private add(statement: Statement, space: Space, scope: Scope, isCounted: boolean): void {
    // An `if` block may declare a parameter that a later line of it uses, so it is counted line by line.
    if (!isCounted && statement.kind !== "if") this.expansion.count(statement, scope);
    switch (statement.kind) {
      case "store":
        space.constraints.push({ expression: statement.constraint, scope });
        break;
      case "run":
        space.processes.push({ process: statement.process, scope });
        break;
      case "duration":
        for (const { action, duration, span } of statement.timings) {
          if (space.durations[action]) throw twice(`the duration of ${action} in this space`, span);
          space.durations[action] = { expression: duration, scope };
        }
        break;
      case "space":
        this.expand(statement.block, this.child(space, statement.name, scope), scope, true);
        break;
      case "if":
        if (truthOf(statement.condition, this.lookup(scope))) this.expand(statement.block, space, scope, isCounted);
        break;
      case "for": {
        const [first, last] = boundsOf(statement.range, this.lookup(scope));
        if (statement.block.length === 0) break;
        for (let i = first; i <= last; i++)
          this.expand(statement.block, space, bind(scope, statement.index.name, i), true);
        break;
      }
      default:
        if (space !== this.root) {
          const hint = "Move it to the top level. A space holds store, duration, run, space, if and for.";
          const word = { ...statement.span, end: statement.span.start + statement.kind.length };
          throw new InputError(`${statement.kind} cannot stand inside a space`, word, hint);
        }
        if (statement.kind === "var") declareVariables(statement, this.definitions, this.variables);
        else if (statement.kind !== "factor") this.definitions.add(statement, scope);
        else if (this.factor !== undefined) throw twice("the factor", statement.span);
        else this.factor = { expression: statement.value, scope };
    }
  }

  /** Two blocks for one space add up. */
  private child(parent: Space, expression: Expression, scope: Scope): Space {
    if (expression.kind === "name" && !bindingOf(scope, expression.name) && !this.declaredSpaces.has(expression.name)) {
      if (this.definitions.parameter(expression) === undefined) this.declaredSpaces.set(expression.name, expression);
    }
    const name = this.spaceName(expression, scope);
    if (isQid(name)) this.symbols.add(qidName(name));
    if (!parent.children.has(showName(name))) parent.children.set(showName(name), newSpace(name));
    return parent.children.get(showName(name))!;
  }

  private survey(statements: readonly Statement[], scope: Scope): void {
    const note = (process: Process, scope: Scope): void => {
      this.asks ||= "guard" in process;
      const role = process.kind === "in" || process.kind === "out" ? process.kind : "argument";
      for (const each of "space" in process ? [process.space] : process.kind === "use" ? process.args : []) {
        const isWord = each.kind === "name" && this.definitions.check(each, () => this.isFree(each, scope));
        if (isWord) this.symbols.add(each.name);
        if (isWord) this.spelling.word(each, role);
        else if (role !== "argument") this.spelling.move(role, each, scope);
      }
      const index = "loop" in process ? process.loop?.index : undefined;
      for (const part of subprocessesOf(process)) note(part, index ? bind(scope, index.name, undefined) : scope);
    };
    for (const statement of statements) {
      const name = statement.kind === "space" && statement.name.kind === "name" ? statement.name.name : undefined;
      if (name && !bindingOf(scope, name) && this.definitions.whatIs(name) !== "a parameter")
        this.spelling.declared.add(name);
      if (statement.kind === "run") note(statement.process, scope);
      else if (statement.kind === "proc") note(statement.body, unknowns(scope, statement.parameters));
      else if (statement.kind === "for") this.survey(statement.block, unknowns(scope, [statement.index]));
      else if ("block" in statement) this.survey(statement.block, scope);
    }
  }
}

function declaredBy(statement: Statement): Name[] {
  if ("block" in statement) return statement.block.flatMap(declaredBy);
  if (statement.kind === "var") return statement.variables.map(({ name }) => name);
  return "name" in statement ? [statement.name] : [];
}

export const unknowns = (scope: Scope, names: readonly Name[]): Scope =>
  names.reduce<Scope>((outer, { name }) => bind(outer, name, undefined), scope);

const twice = (what: string, span: Span): InputError =>
  new InputError(`${what} is given twice`, span, "Keep one, or choose between them with if blocks.");
