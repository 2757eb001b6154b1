// One pass over the text of a model, before its blocks are expanded: which constructs and which words it uses.
import type { Span } from "../../diagnostic/errors.js";
import type { Scope } from "../../property/scope.js";
import type { Expression, Name } from "../../syntax/expression.js";
import { isQid, qidName } from "../../term/literal.js";
import { isFunction } from "../shared/durations.js";
import { type Kind, boundIn, roleOfParameter, withParameters } from "./bindings.js";
import { mayBeBuiltIn, Lexicon, joinKinds, scopedParts } from "./lexicon.js";
import { type Usage, type Visitor, visitDomain, visitLoop, visitParts } from "./parts.js";
import { type Invocation, type Loop, type Parameter, type Process, type Statement, isRange } from "./tree.js";

/** An expression that gives a space its name, or a word that may be a name. */
export interface Mention {
  readonly expression: Expression;
  readonly usage: Usage | "space";
  readonly scope: Scope;
}

const OF_DATA = [
  "cell",
  "message",
  "type",
  "import",
  "data",
  "input",
  "let",
  "go",
  "local",
  "record",
  "race",
  "set",
  "send",
  "take",
];

/** With any of these, the order of events can change where a run ends. */
const RACING = ["set", "send", "take", "race", "?", "now", "local"];

const COMPARES = ["==", "!="];

/** The process that an argument stands for, if it was read as an expression. */
function asProcess(expression: Expression): Process | undefined {
  const { span } = expression;
  if (expression.kind === "name") return { kind: "use", name: expression, args: [], span };
  if (expression.kind === "call") return { kind: "use", name: expression.callee, args: [...expression.args], span };
  if (expression.kind === "literal") return expression.value === 0 ? { kind: "nil", span } : undefined;
  if (expression.kind !== "conditional") return undefined;
  const [body, otherwise] = [asProcess(expression.yes), asProcess(expression.no)];
  return body && otherwise && { kind: "if", condition: expression.test, body, otherwise, span };
}

export class Survey implements Visitor {
  readonly lexicon: Lexicon;
  /** The constructs of docs/data.md that the model uses, each by its name, with its first use. */
  readonly constructs = new Map<string, Span>();
  readonly mentions: Mention[] = [];
  /** The texts in quotes. */
  readonly quoted = new Set<string>();
  readonly records = new Set<string>();
  /** Whether some process asks or watches. */
  asks = false;
  /** Whether a number can come from a continuous distribution or from the clock. */
  isInexact = false;
  /** Where a constraint that is passed as an argument reads the clock. */
  carriedClock: Span | undefined;
  /** For each cell, the kinds of its first values and of those that are assigned to it. */
  private readonly kinds = new Map<string, { readonly first: Kind[]; readonly assigned: Kind[] }>();
  /** What can be judged only once it is known where `here` and `now` name spaces. */
  private readonly postponed: (() => void)[] = [];
  private readonly builtIns: (Mention & { readonly expression: Name; readonly parameter?: Parameter })[] = [];
  /** The parameters that name a space, and for each the parameters that are passed to it. */
  private readonly naming = new Set<Name>();
  /** The words that index a family of variables, where neither a path nor a time is of any use. */
  private readonly indices = new Set<Name>();
  private readonly feeders = new Map<Name, Name[]>();

  constructor(statements: readonly Statement[]) {
    this.lexicon = new Lexicon(statements);
    this.statements(statements, undefined);
    this.settleBuiltIns();
    for (const judge of this.postponed) judge();
  }

  get hasData(): boolean {
    return this.constructs.size > 0;
  }

  get mayRace(): boolean {
    return RACING.some((name) => this.constructs.has(name));
  }

  get hasVariables(): boolean {
    return (
      this.constructs.has("local") ||
      this.constructs.has("input") ||
      [...this.lexicon.declarations.values()].includes("var")
    );
  }

  /** Of every value that the cell can have. With `presumed`, an assignment of unknown kind is taken to keep it. */
  kindOfCell(name: string, presumed = false): Kind {
    const { first, assigned } = this.kindsOf(name);
    return joinKinds([...first, ...assigned.filter((kind) => !presumed || kind !== "any")]);
  }

  private kindsOf(cell: string): { first: Kind[]; assigned: Kind[] } {
    if (!this.kinds.has(cell)) this.kinds.set(cell, { first: [], assigned: [] });
    return this.kinds.get(cell)!;
  }

  private uses(construct: string, span: Span): void {
    if (!this.constructs.has(construct)) this.constructs.set(construct, span);
  }

  private statements(statements: readonly Statement[], scope: Scope): void {
    for (const statement of statements) {
      const { kind, span } = statement;
      if (OF_DATA.includes(kind)) this.uses(kind, { ...span, end: span.start + kind.length });
      if (statement.kind === "run") this.process(statement.process, scope);
      else if (statement.kind === "store") this.expression(statement.constraint, "constraint", scope);
      else if (statement.kind === "param" || statement.kind === "factor")
        this.expression(statement.value, "number", scope);
      else if (statement.kind === "if") this.expression(statement.condition, "boolean", scope);
      else if (statement.kind === "space") this.expression(statement.name, "space", scope);
      else if (statement.kind === "duration") {
        for (const { duration } of statement.timings) this.expression(duration, "duration", scope);
      } else if (statement.kind === "proc") {
        for (const { type } of statement.parameters as readonly Parameter[]) if (type) this.uses(type.name, type.span);
        this.process(statement.body, withParameters(scope, statement.parameters));
      }
      for (const { name, domain, value } of statement.kind === "cell" ? statement.cells : []) {
        if (domain) visitDomain(domain, scope, this);
        this.expression(value, "value", scope);
        this.postponed.push(() => this.kindsOf(name.name).first.push(this.lexicon.kindOf(value, scope)));
      }
      if (statement.kind === "for") this.loop(statement);
      const inner = statement.kind === "for" ? visitLoop(statement, scope, this.lexicon, this) : scope;
      if ("block" in statement) this.statements(statement.block, inner);
    }
  }

  private loop({ index, domain, filter }: Loop): void {
    if (!isRange(domain)) this.uses("for over a list, a type or a table", domain.span);
    if (filter) this.uses("where", { ...index.span, end: filter.span.end });
  }

  process(process: Process, scope: Scope): void {
    const { kind, span } = process;
    if (OF_DATA.includes(kind)) this.uses(kind, { ...span, end: span.start + kind.length });
    if ("loop" in process && process.loop) this.loop(process.loop);
    if (process.kind === "use") this.quoteArguments(process);
    if (process.kind === "record") this.records.add(process.name.name);
    this.asks ||= "guard" in process;
    this.isInexact ||=
      process.kind === "let" && process.value.kind === "call" && !isFunction(process.value.callee.name);
    for (const { cell, value } of process.kind === "set" ? process.assignments : []) {
      const { name } = cell.kind === "name" ? cell : cell.family;
      this.postponed.push(() => this.kindsOf(name).assigned.push(this.lexicon.kindOf(value, scope)));
    }
    visitParts(process, scope, this.lexicon, this);
  }

  private quoteArguments({ name, args }: Invocation): void {
    this.lexicon.parametersOf(name.name).forEach((parameter, i) => {
      const arg = args.at(i);
      if (arg?.kind === "process") this.uses("Process", arg.span);
      if (arg === undefined || arg.kind === "process" || roleOfParameter(parameter) !== "process") return;
      const process = asProcess(arg);
      if (process !== undefined) args[i] = { kind: "process", process, span: arg.span };
    });
  }

  expression(expression: Expression, usage: Mention["usage"], scope: Scope, parameter?: Parameter): void {
    const { lexicon } = this;
    const { span } = expression;
    const isName = usage === "in" || usage === "out" || usage === "space";
    if (usage === "argument" && lexicon.kindOf(expression, scope) === "boolean")
      this.uses("true or false as an argument", span);
    if (usage === "carried") {
      this.postponed.push(() => {
        lexicon.carriesReads ||= lexicon.reads(expression, scope);
        this.carriedClock ??= lexicon.clockIn(expression, scope)?.span;
      });
    }
    if (expression.kind === "name") return this.name(expression, usage, scope, parameter);
    if (isName) this.mentions.push({ expression, usage, scope });
    const inner = usage === "carried" || usage === "constraint" ? "constraint" : "number";
    switch (expression.kind) {
      case "literal":
        return void (isQid(expression.value) && this.quoted.add(qidName(expression.value)));
      case "indexed":
        if (expression.index.kind === "name" && !lexicon.isCell(expression.family, scope))
          this.indices.add(expression.index);
        return this.expression(expression.index, "pattern", scope);
      case "field":
        return;
      case "unknown":
        return this.uses("?", span);
      case "path":
        this.uses("a path as a value", span);
        return expression.items.forEach((item) => this.computed(item, "in", scope));
      case "conditional":
        this.uses("if as an expression", span);
        this.expression(expression.test, inner, scope);
        return [expression.yes, expression.no].forEach((each) => this.computed(each, usage, scope, parameter));
      case "pair":
        this.expression(expression.left, "number", scope);
        return this.expression(expression.right, "value", scope);
      case "quantified":
        this.uses(expression.quantifier, span);
        break;
      case "call":
        if (isFunction(expression.callee.name)) this.uses(expression.callee.name, expression.callee.span);
        if (expression.callee.name === "size") return;
    }
    // In a constraint, a word that is compared with anything but a cell is more likely a variable that is not declared.
    const parts = scopedParts(expression, scope);
    const hasCell = (): boolean => lexicon.reads(expression, scope);
    const compares = expression.kind === "binary" && COMPARES.includes(expression.operator);
    for (const [part, around] of parts) {
      const isCompared = compares && part.kind === "name" && (inner !== "constraint" || hasCell());
      this.expression(part, isCompared ? "pattern" : inner, around);
    }
  }

  /** A part of a path or of an `if`. A model without data has neither, so `here` is built in there unless it is bare. */
  private computed(part: Expression, usage: Mention["usage"], scope: Scope, parameter?: Parameter): void {
    if (part.kind !== "name" || !this.lexicon.isBuiltIn(part, scope))
      return this.expression(part, usage, scope, parameter);
    this.mentions.push({ expression: part, usage, scope });
    this.uses(part.name, part.span);
  }

  private name(name: Name, usage: Mention["usage"], scope: Scope, parameter: Parameter | undefined): void {
    const passed = boundIn(scope, name.name)?.of;
    if (passed && (usage === "in" || usage === "out" || this.indices.has(name))) this.naming.add(passed);
    if (passed && parameter && !this.feeders.get(parameter)?.push(passed)) this.feeders.set(parameter, [passed]);
    if (mayBeBuiltIn(name) && this.lexicon.isBuiltIn({ ...name, bare: false }, scope))
      this.builtIns.push({ expression: name, usage, scope, parameter });
    else this.mentions.push({ expression: name, usage, scope });
  }

  /** A word that names a space somewhere is also that name where it is passed, compared or an index. */
  private settleBuiltIns(): void {
    const { naming, builtIns, lexicon } = this;
    for (const parameter of naming) for (const feeder of this.feeders.get(parameter) ?? []) naming.add(feeder);
    const direct = builtIns.filter(
      ({ usage, parameter }) => ["in", "out", "space"].includes(usage) || (parameter && naming.has(parameter)),
    );
    const words = new Set(direct.map(({ expression }) => expression.name));
    for (const mention of builtIns) {
      const { expression: name, usage } = mention;
      if (direct.includes(mention) || (words.has(name.name) && (usage === "argument" || usage === "pattern")))
        lexicon.spaceNames.add(name);
      else this.uses(name.name, name.span);
      this.mentions.push(mention);
    }
    this.isInexact ||= this.constructs.has("now");
  }
}
