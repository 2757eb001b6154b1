// A file with its `if` and `for` blocks expanded: a tree of spaces, and what is declared for all of them.
import type { LanguageOptions } from "../../analysis/specification.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { holds } from "../../property/arithmetic.js";
import { type Promotion, type Lookup, boundsOf, evaluate, numbersIn, truthOf } from "../../property/constant.js";
import type { Scope } from "../../property/scope.js";
import { showConstraint } from "../../solver/index.js";
import type { Expression, Name } from "../../syntax/expression.js";
import { Budget, MOST_TERMS } from "../../syntax/limits.js";
import { isInteger, isQid, qid, qidName } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import { Definitions, type Scoped } from "../shared/definitions.js";
import type { Gaps } from "../shared/gaps.js";
import { type Bound, boundIn, roleOfParameter } from "./bindings.js";
import { DeclaredData, type VariableSort } from "./declared-data.js";
import { Expansion } from "./expansion.js";
import type { Lexicon } from "./lexicon.js";
import { inLoop } from "./parts.js";
import type { Paths } from "./paths.js";
import { type FirstValue, type Space, namesOf, newSpace, quoteName, showName } from "./space.js";
import { Spelling } from "./spelling.js";
import type { Survey } from "./survey.js";
import { parser } from "./syntax.js";
import { Table, selectorOf } from "./tables.js";
import { type Cell, type Domain, type Loop, type Parameter, type Process, type Statement, isRange } from "./tree.js";
import { Words } from "./words.js";
import { type Inputs } from "./inputs.js";

/** What a table may expand to, beside the terms that any model may have. */
const TERMS_FOR_A_ROW = 40;

export class Model {
  readonly root = newSpace();
  readonly definitions: Definitions<Process>;
  readonly lexicon: Lexicon;
  readonly data: DeclaredData;
  readonly words: Words;
  readonly variables = new Map<string, VariableSort & { readonly isFamily: boolean }>();
  readonly groups = new Map<string, Scoped<{ readonly expression: Expression }>>();
  readonly spelling = new Spelling(this.root);
  factor: Scoped<{ readonly expression: Expression }> | undefined;
  private readonly expansion: Expansion;
  private readonly declaredSpaces = new Map<string, Name>();

  /** `indexes` lets a filter find the rows of a table by an index. */
  constructor(
    statements: readonly Statement[],
    readonly survey: Survey,
    readonly paths: Paths,
    options: LanguageOptions,
    readonly indexes: boolean,
    readonly inputs?: Inputs,
    gaps?: Gaps,
  ) {
    const definitions = (this.definitions = new Definitions(options.params, () => parser.keywords, gaps));
    this.lexicon = survey.lexicon;
    this.data = new DeclaredData(definitions, this.lexicon, options);
    this.words = new Words(survey, this.data, (word) => definitions.failureOf(word) !== undefined);
    // The order of declarations does not matter, so what a `for` can range over comes first.
    const isFirst = ({ kind }: Statement): boolean => kind === "type" || kind === "data" || kind === "import";
    for (const each of statements)
      if (isFirst(each))
        definitions.check(
          each,
          () => this.declare(each),
          () => declaredBy(each),
        );
    this.expansion = new Expansion(this, this.budget());
    this.expand(
      statements.filter((each) => !isFirst(each)),
      this.root,
      undefined,
      false,
    );
    for (const [name, [first]] of this.lexicon.cells)
      if (definitions.whatIs(name) !== "a cell")
        definitions.check(first, () => definitions.declare(first.name, "a cell"));
    definitions.check(statements, () => definitions.close());
    definitions.check(this.data, () => this.data.close());
    // A name that was taken for a word may turn out to be a parameter that is declared further down.
    for (const name of this.declaredSpaces.values()) definitions.check(name, () => definitions.parameter(name));
    this.noteMentions();
  }

  /** For one expansion. */
  budget(): Budget {
    return new Budget(MOST_TERMS + TERMS_FOR_A_ROW * this.data.rows);
  }

  /** For `evaluate`: bound names, parameters, names, paths and the fields of rows. */
  lookup(scope: Scope): Lookup {
    const other: Lookup["other"] = (expression, lookup) => {
      if (expression.kind === "path")
        return this.paths.of(expression.items.map((item) => this.paths.asItem(evaluate(item, lookup), item.span)));
      if (expression.kind !== "field") return undefined;
      const [table, place] = this.data.columnOf(expression, scope);
      return table.field(boundIn(scope, expression.row.name)!.value as number, place);
    };
    return Object.assign((name: Name) => this.valueOf(name, scope), { other, promotion: this.promotion });
  }

  readonly promotion: Promotion = (expression) =>
    this.inputs && this.definitions.hasReal(expression) ? (value) => this.inputs!.promoted(value) : undefined;

  private valueOf(name: Name, scope: Scope): Term {
    const binding = boundIn(scope, name.name);
    if (binding?.role === undefined) {
      const value =
        binding?.value ??
        this.definitions.parameter(name) ??
        this.inputs?.values.get(name.name) ??
        this.symbol(name, scope);
      if (value !== undefined) return value;
    }
    throw this.misplaced(name, scope);
  }

  /** The error for a word that stands where a value must. */
  misplaced(name: Name, scope: Scope): InputError {
    const role = boundIn(scope, name.name)?.role ?? (this.variables.has(name.name) ? "variable" : undefined);
    const refuse = (what: string, hint: string): InputError =>
      new InputError(`${name.name} is ${what}, which cannot stand here`, name.span, hint);
    if (role === "row") return refuse("a row of a table", `Name one of its columns, as in ${name.name}.column.`);
    if (role === "process") return refuse("a process", "Start it, or pass it for a parameter of the kind Process.");
    if (role === "constraint") return refuse("a constraint", "To depend on the store, use ask.");
    if (role === "variable") {
      const hint = `To depend on the store, use ask. For its one value, write ask ${name.name} == ?v -> ….`;
      return refuse("a constraint variable", hint);
    }
    if (this.lexicon.isCell(name, scope)) return refuse("a cell", "Only a process or a query can read a cell.");
    if (this.lexicon.isBuiltIn(name, scope)) return refuse("known only to a process", "Use numbers and parameters.");
    return this.definitions.unknown(name, scope, [...this.lexicon.cells.keys(), ...this.words.known]);
  }

  /** The name that the word is, if it is one. */
  symbol(name: Name, scope?: Scope): Term | undefined {
    const isOther = this.lexicon.isCell(name, scope) || this.lexicon.isBuiltIn(name, scope);
    return !isOther && this.words.has(name.name) ? qid(name.name) : undefined;
  }

  /** A word that stands for nothing else is itself the name. */
  spaceName(expression: Expression, scope: Scope): Term {
    if (expression.kind === "name" && this.isFree(expression, scope)) return qid(expression.name);
    return this.paths.asSpaceName(evaluate(expression, this.lookup(scope)), expression.span);
  }

  /** The values of a range, a list or a type, or the numbers of a table's rows. */
  private membersOf(domain: Domain, scope: Scope, loop?: Loop): readonly Term[] {
    const lookup = this.lookup(scope);
    if (isRange(domain)) return numbersIn(boundsOf(domain, lookup));
    if (domain.kind !== "name") return domain.items.map((item) => evaluate(item, lookup));
    const found = this.data.domainNamed(domain);
    if (!(found instanceof Table)) return found.map(qid);
    if (loop === undefined) throw new InputError(`${domain.name} is a table, which cannot index cells`, domain.span);
    const selector = this.indexes && found.rows.length > 0 ? selectorOf(loop) : undefined;
    return selector
      ? found.rowsWith(found.placeOf(selector.column), evaluate(selector.value, lookup))
      : found.allRows();
  }

  *rounds(loop: Loop, scope: Scope): Generator<Scope> {
    const index = inLoop(loop, scope, this.lexicon);
    const blank = { ...index, show: (value: Term): string => this.showMember(index, value) };
    for (const value of this.membersOf(loop.domain, scope, loop)) {
      const round = { ...blank, value };
      yield loop.filter === undefined || truthOf(loop.filter, this.lookup(round)) ? round : undefined;
    }
  }

  private showMember({ role, of }: Bound, value: Term): string {
    if (role === "row") return this.data.tables.get(of!.name)!.placeOfRow(value as number);
    return this.paths.has(value) ? this.paths.show(value) : isQid(value) ? quoteName(value) : showConstraint(value);
  }

  private isFree(name: Name, scope: Scope): boolean {
    const { lexicon } = this;
    if (boundIn(scope, name.name) || this.definitions.parameter(name) !== undefined) return false;
    if (lexicon.isCell(name, scope) || lexicon.isBuiltIn(name, scope) || this.inputs?.has(name.name, scope))
      return false;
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
    const word = { ...statement.span, end: statement.span.start + statement.kind.length };
    switch (statement.kind) {
      case "store":
        return void space.constraints.push({ expression: statement.constraint, scope });
      case "run":
        return void space.processes.push({ process: statement.process, scope });
      case "cell":
        return statement.cells.forEach((cell) => this.addCell(cell, space, scope));
      case "sees":
        return void (space.sees ??= []).push(...statement.paths.map((expression) => ({ expression, scope })));
      case "duration":
        for (const { action, duration, span } of statement.timings) {
          if (space.durations[action]) throw twice(`the duration of ${action} in this space`, span);
          space.durations[action] = { expression: duration, scope };
        }
        return;
      case "space":
        return this.expand(statement.block, this.child(space, statement.name, scope), scope, true);
      case "if":
        if (truthOf(statement.condition, this.lookup(scope))) this.expand(statement.block, space, scope, isCounted);
        return;
      case "for":
        if (statement.block.length === 0) return void this.membersOf(statement.domain, scope, statement);
        for (const round of this.rounds(statement, scope)) if (round) this.expand(statement.block, space, round, true);
        return;
      case "import":
        throw new InputError("import cannot stand inside a block", word, "Move it to the top level.");
      default:
        if (space === this.root) return this.declare(statement, scope);
        throw new InputError(
          `${statement.kind} cannot stand inside a space`,
          word,
          "Move it to the top level. A space holds store, cell, sees, duration, run, space, if and for.",
        );
    }
  }

  private declare(statement: Statement, scope?: Scope): void {
    const { definitions, data } = this;
    switch (statement.kind) {
      case "type":
        return data.addType(statement.name, statement.members);
      case "message":
        return data.addMessage(statement.name, statement.fields);
      case "data":
        return data.addTable(statement);
      case "group":
        definitions.declare(statement.name, "a group");
        return void this.groups.set(statement.name.name, { expression: statement.members, scope });
      case "input":
        return this.inputs!.declare(statement, definitions, this.lookup(scope));
      case "factor":
        if (this.factor !== undefined) throw twice("the factor", statement.span);
        return void (this.factor = { expression: statement.value, scope });
      case "var": {
        const sort = data.sortNamed(statement.type);
        for (const { name, isFamily } of statement.variables) {
          definitions.declare(name, "a variable");
          this.variables.set(name.name, { ...sort, isFamily });
        }
        return;
      }
      case "proc":
        statement.parameters.forEach(checkParameter);
        return definitions.add(statement, scope);
      case "param":
      case "observe":
      case "assert":
      case "expect":
        return definitions.add(statement, scope, this.lookup(scope));
    }
  }

  /** Blocks for one space add up, so they may repeat a cell with its value. */
  private addCell({ name, domain, value: expression }: Cell, space: Space, scope: Scope): void {
    if (this.definitions.whatIs(name.name) !== "a cell") this.definitions.declare(name, "a cell");
    this.data.checkCell(name, domain !== undefined, undefined);
    const lookup = this.lookup(scope);
    const isHere = (word: Name): boolean => word.name === "here" && this.lexicon.isBuiltIn(word, scope);
    const inSpace = (word: Name): Term => (isHere(word) ? this.paths.of(namesOf(space)) : lookup(word));
    const first = (): Term => evaluate(expression, Object.assign(inSpace, { ...lookup }));
    const value = this.inputs ? this.inputs.whole(first, expression.span) : first();
    const cells = (space.cells ??= new Map());
    const members: Map<string, FirstValue> = cells.get(name.name) ?? new Map();
    cells.set(name.name, members);
    const indices = domain === undefined ? [undefined] : this.membersOf(domain, scope);
    this.expansion.budget.spend(indices.length - 1, name.span);
    for (const index of indices) {
      const key = index === undefined ? "" : this.indexText(index, domain!.span);
      const earlier = members.get(key)?.value;
      if (earlier !== undefined && holds("!=", earlier, value))
        throw twice(`the first value of ${name.name} in this space`, name.span);
      members.set(key, { index, value, span: name.span });
    }
  }

  private indexText(index: Term, span: Span): string {
    if (isInteger(index) || isQid(index)) return showName(index);
    if (this.paths.has(index)) return this.paths.show(index);
    throw this.paths.mismatch("whole numbers, names or paths as indices", index, span);
  }

  /** Two blocks for one space add up. */
  private child(parent: Space, expression: Expression, scope: Scope): Space {
    if (expression.kind === "name" && !boundIn(scope, expression.name) && !this.declaredSpaces.has(expression.name)) {
      if (this.definitions.parameter(expression) === undefined) this.declaredSpaces.set(expression.name, expression);
    }
    const name = this.spaceName(expression, scope);
    if (isQid(name)) this.words.known.add(qidName(name));
    if (isQid(name)) this.spelling.declared.add(showName(name));
    if (!parent.children.has(showName(name))) parent.children.set(showName(name), newSpace(name, parent));
    return parent.children.get(showName(name))!;
  }

  /** Only now is it known which of the parameters that the text declares are there. */
  private noteMentions(): void {
    const { spelling, definitions } = this;
    for (const { expression, usage, scope } of this.survey.mentions) {
      if (usage === "space" && expression.kind === "name") {
        if (!boundIn(scope, expression.name) && definitions.whatIs(expression.name) !== "a parameter")
          spelling.declared.add(expression.name);
      } else if (usage === "in" || usage === "out" || usage === "argument") {
        const isWord =
          expression.kind === "name" && definitions.check(expression, () => this.isFree(expression, scope));
        if (isWord) this.words.known.add(expression.name);
        if (isWord) spelling.word(expression, usage);
        else if (usage !== "argument") spelling.move(usage, expression, scope, this.survey.hasData);
      }
    }
  }
}

function checkParameter(parameter: Parameter): void {
  if (parameter.type === undefined || roleOfParameter(parameter) !== undefined) return;
  const hint = "The kinds are Constraint and Process. A parameter that takes a value needs none.";
  throw new InputError(`${parameter.type.name} is no kind of parameter`, parameter.type.span, hint);
}

function declaredBy(statement: Statement): Name[] {
  if ("block" in statement) return statement.block.flatMap(declaredBy);
  if (statement.kind === "input") return [...statement.names];
  if (statement.kind === "var") return statement.variables.map(({ name }) => name);
  return "name" in statement ? [statement.name] : [];
}

const twice = (what: string, span: Span): InputError =>
  new InputError(`${what} is given twice`, span, "Keep one, or choose between them with if blocks.");
