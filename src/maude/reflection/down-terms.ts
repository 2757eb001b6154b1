// The data of META-TERM as terms of a module. Each method throws `InvalidMetaTerm` if it stands for none.
import { didYouMean } from "../../diagnostic/suggest.js";
import { elementsOf } from "../../term/build.js";
import { type Integer, integer, isInteger, isQid, qidName } from "../../term/literal.js";
import { application, literal, variable, type Pattern, type Variable } from "../../term/pattern.js";
import type { Kind, Op, Sort } from "../../term/signature.js";
import { argument, isOp, type Node, type Term } from "../../term/term.js";
import { kindOf } from "../../theory/statement-index.js";
import type { Condition } from "../../theory/theory.js";
import type { FlatModule } from "../module/flat.js";
import { classify, integerOf, literalValue } from "../syntax/literals.js";
import { operatorName, quotedName } from "../syntax/names.js";
import { MAX_DEPTH, smtText } from "../syntax/term-builder.js";
import { constructorOf, type Constructors, InvalidMetaTerm } from "./constructors.js";
import { readIdentifier, unquoted } from "./identifiers.js";
import type { Pairings } from "./pairings.js";

const MOST_REMEMBERED = 1 << 14;
const NO_OPERATORS: readonly Op[] = [];

export class DownTerms {
  private readonly application: Op;
  private readonly list: Op;
  private readonly leaves = new Map<string, Pattern>();
  private readonly namesakes = new Map<string, readonly Op[]>();

  constructor(
    private readonly meta: Constructors,
    private readonly module: FlatModule,
  ) {
    this.application = meta.op("application");
    this.list = meta.collectionIn("application", 1);
  }

  /** An element of a multiset that is among the `known` is not read again. */
  pattern(term: Term, known?: Pairings): Pattern {
    if (isQid(term)) return this.leaves.get(qidName(term)) ?? this.leaf(qidName(term));
    if (!isOp(term, this.application) || !isQid(argument(term, 0))) return this.meta.reject(term, "a meta-term");
    const text = qidName(argument(term, 0));
    const parts = elementsOf(this.list, argument(term, 1));
    if (parts.length === 0) throw new InvalidMetaTerm(`'${text} has no arguments: a constant is written '${text}.Sort`);
    const args = new Array<Pattern>(parts.length);
    const ops = this.operators(text);
    const elements = ops.length > 0 && parts.length > 2 ? known : undefined;
    for (let i = 0; i < parts.length; i++) {
      const value = elements && isOp(parts[i], this.application) ? elements.get(parts[i] as Node) : undefined;
      args[i] = value === undefined ? this.pattern(parts[i], known) : literal(value);
    }
    const op = this.choose(ops, args);
    if (op === undefined) return this.power(text, args) ?? this.derived(text, args);
    return op.attributes.iter ? tower(op, 1, args[0]) : { kind: "application", op, args };
  }

  /** Two terms, which must be of one kind. */
  pair(left: Term, right: Term): [Pattern, Pattern] {
    const first = this.pattern(left);
    return [first, this.inKind(right, this.kindOf(first))];
  }

  inKind(term: Term, kind: Kind): Pattern {
    const pattern = this.pattern(term);
    if (this.kindOf(pattern) === kind) return pattern;
    return this.meta.reject(term, `of the kind ${kind.top.name}, but of ${this.kindOf(pattern).top.name}`);
  }

  kindOf(pattern: Pattern): Kind {
    return kindOf(pattern, this.module.signature);
  }

  type(term: Term): Sort {
    return this.typeNamed(this.meta.text(term, "a sort or a kind"));
  }

  variable(term: Term): Variable {
    const pattern = this.pattern(term);
    return pattern.kind === "variable" ? pattern : this.meta.reject(term, "a variable");
  }

  substitution(term: Term): { variables: Variable[]; values: Pattern[] } {
    const { meta } = this;
    const [variables, values]: [Variable[], Pattern[]] = [[], []];
    for (const each of elementsOf(meta.collection(meta.op("assignment").kind.top), term)) {
      const assignment = meta.expect(each, "an assignment", "assignment");
      const left = this.variable(argument(assignment, 0));
      if (variables.some(({ name, sort }) => name === left.name && sort === left.sort))
        throw new InvalidMetaTerm(`the variable ${left.name} is given two values`);
      variables.push(left);
      values.push(this.inKind(argument(assignment, 1), left.sort.kind));
    }
    return { variables, values };
  }

  conditions(term: Term): Condition[] {
    const { meta } = this;
    return elementsOf(meta.collectionIn("crl", 2), term).map((each): Condition => {
      const conjunct = meta.expect(each, "a condition", "if-equal", "if-sort", "if-match", "if-rewrite");
      const [first, second] = [argument(conjunct, 0), argument(conjunct, 1)];
      const name = constructorOf(conjunct);
      if (name === "if-sort") {
        const sort = this.type(second);
        return { kind: "sort", subject: this.inKind(first, sort.kind), sort };
      }
      const [left, right] = this.pair(first, second);
      if (name === "if-equal") return { kind: "equal", left, right };
      return name === "if-match"
        ? { kind: "match", pattern: left, subject: right }
        : { kind: "rewrite", subject: left, pattern: right };
    });
  }

  private typeNamed(text: string): Sort {
    const { vocabulary, signature, name } = this.module;
    const sort = vocabulary.type(unquoted(text));
    if (sort !== undefined) return sort;
    const known = signature.sorts.slice(1).map((each) => each.name);
    throw new InvalidMetaTerm(withHint(`${name} has no sort ${unquoted(text)}`, didYouMean(unquoted(text), known)));
  }

  private takes(op: Op, args: readonly Pattern[]): boolean {
    const { domain } = op.declarations[0];
    if (op.attributes.assoc ? args.length < 2 : args.length !== op.arity) return false;
    for (let i = 0; i < args.length; i++) if ((domain[i] ?? domain[0]).kind !== this.kindOf(args[i])) return false;
    return true;
  }

  private operators(text: string): readonly Op[] {
    let ops = this.namesakes.get(text);
    if (ops === undefined) {
      ops = text.includes("^") && /\^\d+$/.test(text) ? NO_OPERATORS : this.named(text);
      if (this.namesakes.size === MOST_REMEMBERED) this.namesakes.clear();
      this.namesakes.set(text, ops);
    }
    return ops;
  }

  private choose(ops: readonly Op[], args: readonly Pattern[]): Op | undefined {
    for (let i = 0; i < ops.length; i++) if (this.takes(ops[i], args)) return ops[i];
    return undefined;
  }

  /** `f^3`, of an `iter` operator. Every number is written so. */
  private power(text: string, args: readonly Pattern[]): Pattern | undefined {
    const caret = text.lastIndexOf("^");
    const digits = text.slice(caret + 1);
    if (caret < 1 || !/^[1-9]\d*$/.test(digits)) return undefined;
    const base = text.slice(0, caret);
    const op = this.choose(this.operators(base), args) ?? this.find(base, args);
    return op?.attributes.iter ? tower(op, integerOf(digits), args[0]) : undefined;
  }

  private find(text: string, args: readonly Pattern[]): Op | undefined {
    const instances = args.flatMap((arg) => this.module.polymorph(operatorName([text]), this.kindOf(arg)) ?? []);
    return this.choose([...this.named(text), ...instances], args);
  }

  private named(text: string): readonly Op[] {
    return this.module.signature.opsNamed(operatorName([text]));
  }

  /** An instance of a polymorph, or a sort test. */
  private derived(text: string, args: Pattern[]): Pattern {
    const { module } = this;
    let op = this.find(text, args);
    if (op === undefined && text.startsWith("_::`") && module.signature.literals.boolean !== undefined)
      op = module.vocabulary.sortTest(this.typeNamed(text.slice("_::`".length)));
    if (op !== undefined && this.takes(op, args)) {
      this.namesakes.set(text, this.named(text));
      return { kind: "application", op, args };
    }
    const kinds = args.map((arg) => this.kindOf(arg).top.name).join(" ");
    const hint = this.named(text).length > 0 ? undefined : didYouMean(text, this.operatorNames());
    throw new InvalidMetaTerm(withHint(`${module.name} has no operator ${text} on ${kinds}`, hint));
  }

  private operatorNames(): string[] {
    return this.module.signature.ops.map(({ name }) => quotedName(name));
  }

  private leaf(text: string): Pattern {
    const parts = readIdentifier(text);
    if (parts === undefined || !("name" in parts))
      throw new InvalidMetaTerm(
        `'${text} is neither a constant, as '${text}.Sort is, nor a variable, as '${text}:Sort is`,
      );
    const sort = this.typeNamed(parts.type);
    const pattern = parts.sort === "Variable" ? variable(parts.name, sort) : this.constant(parts.name, sort);
    if (this.leaves.size === MOST_REMEMBERED) this.leaves.clear();
    this.leaves.set(text, pattern);
    return pattern;
  }

  private constant(text: string, sort: Sort): Pattern {
    const { vocabulary, name } = this.module;
    const { kind } = sort;
    const op = this.named(text).find((each) => each.arity === 0 && each.kind === kind);
    if (op !== undefined) return application(op);
    const named = vocabulary.allNamedLiterals.find(
      (each) => each.name === operatorName([text]) && each.sort.kind === kind,
    );
    if (named !== undefined) return vocabulary.literal(named.value, kind);
    const instance = this.module.polymorph(operatorName([text]), kind);
    if (instance?.arity === 0) return application(instance);
    const form = classify(text);
    if (form === "float" || form === "string" || form === "qid") {
      if (kind.literals[form]?.kind === kind) return vocabulary.literal(literalValue(text, form), kind);
    } else if (form !== undefined) {
      const smtSort = vocabulary.smtSorts[form === "fraction" ? "real" : "integer"];
      if (smtSort?.kind === kind) return application(vocabulary.smtNumber(smtText(text), smtSort));
    }
    const hint = form === "positive" ? `A number is written 's_^${text}['0.Zero].` : undefined;
    throw new InvalidMetaTerm(withHint(`${name} has no constant ${text} of sort ${sort.name}`, hint));
  }
}

const withHint = (message: string, hint: string | undefined): string =>
  hint === undefined ? message : `${message}. ${hint}`;

function tower(op: Op, height: Integer, base: Pattern): Pattern {
  if (op.attributes.special === "successor" && base.kind === "literal" && isInteger(base.value) && base.value >= 0)
    return { ...base, value: base.value === 0 ? height : integer(BigInt(base.value) + BigInt(height)) };
  if (height > MAX_DEPTH) throw new InvalidMetaTerm(`${quotedName(op.name)}^${height} is nested too deeply`);
  let pattern = base;
  for (let i = 0; i < height; i++) pattern = application(op, pattern);
  return pattern;
}
