// The terms of a module as data of META-TERM.
import { floatText } from "../../builtin/conversion.js";
import type { Site } from "../../rewrite/sites.js";
import { argumentsOf, elementsOf, makeBinary } from "../../term/build.js";
import { denominatorOf, FLOAT, floatValue, isInteger, numeratorOf, qid, qidName } from "../../term/literal.js";
import { RATIONAL, type Integer } from "../../term/literal.js";
import type { Pattern, Variable } from "../../term/pattern.js";
import { listOf } from "../../term/sequence.js";
import type { Kind, Op, Sort } from "../../term/signature.js";
import { kindOfTerm, rememberSort, sortOf, type Sorting } from "../../term/sorts.js";
import { argument, isLiteral, isOp, type Node, type Term } from "../../term/term.js";
import { asVariable, type Substitution } from "../../term/variable.js";
import type { Condition } from "../../theory/theory.js";
import type { FlatModule } from "../module/flat.js";
import { asEchoed, asFlattened } from "../syntax/arrangement.js";
import { declaredSort } from "../syntax/declared-sort.js";
import { printString } from "../syntax/literals.js";
import { quotedName } from "../syntax/names.js";
import { refusal } from "../syntax/refusals.js";
import type { Constructors } from "./constructors.js";
import { quotedType } from "./identifiers.js";
import { Pairings } from "./pairings.js";

/** A term with more nodes than this may be a small graph of shared parts, so each of its parts is reflected once. */
const LARGE = 10_000;
const MOST_REMEMBERED = 4096;

const kindAt = ({ declarations: [{ domain }] }: Op, index: number): Kind => (domain[index] ?? domain[0]).kind;

export class UpTerms {
  private readonly application: Op;
  private readonly list: Op;
  /** Whether the constructors are as the library declares them, so that the sort of an application is known. */
  private readonly isPlain: boolean;
  /** By the ids of operators and sorts. */
  private readonly names: Term[] = [];
  private readonly types: Term[] = [];
  private readonly primitives = new Map<Term, Term>();
  private shared: Map<Node, Term> | undefined = undefined;
  private readonly hasCopies: boolean;
  private readonly remembers: boolean;
  /** For the elements of multisets, which have their hashes already. */
  private readonly known = new Pairings();
  private elements: Pairings | undefined = undefined;
  private readonly variables = new Map<Variable, Term>();
  private nodes = 0;
  /** Goes up with each variable or shared part that is met, so it stands still over a ground term. */
  private open = 0;

  constructor(
    private readonly meta: Constructors,
    private readonly module: FlatModule,
    private readonly sorting: Sorting = module.signature,
  ) {
    const application = (this.application = meta.op("application"));
    const list = (this.list = meta.collectionIn("application", 1));
    const { program } = meta.run;
    this.remembers = meta.run.host.shortcuts.reflections;
    this.hasCopies = module.vocabulary.sharingLiterals.size > 0;
    const isFree = program.isConstructor(application) && program.isConstructor(list);
    this.isPlain = isFree && application.declarations.length === 3 && !application.kind.isRefined;
  }

  /** Where the module has two copies of a built-in sort, a literal needs its `kind`. `elements` is told what stands for
   * each element of a multiset. */
  term(term: Term, kind?: Kind, elements?: Pairings): Term {
    this.nodes = 0;
    this.elements = elements;
    const reflected = this.reflect(term, kind ?? this.onlyKind(term));
    this.shared = undefined;
    return reflected;
  }

  type(sort: Sort): Term {
    return (this.types[sort.id] ??= qid(quotedType(sort)));
  }

  typeOf(term: Term, kind?: Kind): Term {
    return this.type(sortOf(term, this.sorting, kind ?? this.onlyKind(term)));
  }

  variable({ name, sort }: Variable): Term {
    this.open++;
    return qid(`${quotedName(name)}:${qidName(this.type(sort))}`);
  }

  /** The assignments, for `Constructors.build`. */
  substitution({ variables, values }: Substitution): Term[] {
    return variables.map((each, i) =>
      this.meta.build("assignment", this.assigned(each), this.term(values[i], each.sort.kind)),
    );
  }

  /** A term as it was written, with no axiom applied. Unless it `isJustParsed`, `f(f(a))` is `f^2(a)`. */
  pattern(pattern: Pattern, kind?: Kind, isJustParsed = false): Term {
    if (pattern.kind === "variable") return this.variable(pattern);
    if (pattern.kind === "literal") return this.term(pattern.value, pattern.home ?? kind);
    const { op } = pattern;
    if (op.arity === 0) return this.constant(quotedName(op.name), declaredSort(pattern, this.module.signature));
    let [height, { args }] = [1, pattern];
    const most = !op.attributes.iter ? 1 : isJustParsed ? (pattern.height ?? 1) : Infinity;
    for (; height < most && args[0].kind === "application" && args[0].op === op; height++) args = args[0].args;
    const before = this.open;
    const parts = args.map((arg, i) => this.pattern(arg, kindAt(op, i), isJustParsed));
    return this.applied(this.name(op, height), parts, before);
  }

  /** A left side, or another term that is matched: Maude keeps these flattened. */
  matched(pattern: Pattern): Term {
    return this.pattern(asFlattened(pattern));
  }

  /** A right side, or another term that is evaluated. */
  evaluated(pattern: Pattern): Term {
    return this.pattern(asEchoed(pattern));
  }

  /** The conjuncts, for `Constructors.build`. */
  conditions(conditions: readonly Condition[]): Term[] {
    const { meta } = this;
    return conditions.map((each) => {
      if (each.kind === "equal") return meta.build("if-equal", this.evaluated(each.left), this.evaluated(each.right));
      if (each.kind === "sort") return meta.build("if-sort", this.evaluated(each.subject), this.type(each.sort));
      if (each.kind === "match")
        return meta.build("if-match", this.matched(each.pattern), this.evaluated(each.subject));
      return meta.build("if-rewrite", this.evaluated(each.subject), this.matched(each.pattern));
    });
  }

  /** The whole term, with a hole at the site. In a multiset the hole comes last. */
  context(site: Site): Term {
    let context = this.meta.build("hole");
    for (let { around } = site; around !== undefined; around = around.outer.around) {
      const { op, args, index, height } = around;
      const reflect = (from: number, to?: number): Term[] =>
        args
          .slice(from, to)
          .flatMap((term) => (op.shape === "sequence" ? elementsOf(op, term) : [term]))
          .map((term, i) => this.term(term, kindAt(op, from + i)));
      const [before, after] = [reflect(0, index), reflect(index + 1)];
      const parts = op.shape === "bag" ? [...before, ...after, context] : [...before, context, ...after];
      context = this.meta.build("application", this.name(op, height), parts);
    }
    return context;
  }

  /** The same few variables are assigned in result after result. */
  private assigned(variable: Variable): Term {
    const { variables } = this;
    if (variables.size === MOST_REMEMBERED) variables.clear();
    return variables.get(variable) ?? variables.set(variable, this.variable(variable)).get(variable)!;
  }

  private onlyKind(term: Term): undefined {
    const { signature, vocabulary } = this.module;
    if (
      vocabulary.sharingLiterals.size > 0 &&
      isLiteral(term) &&
      vocabulary.sharingLiterals.has(kindOfTerm(term, signature))
    )
      throw refusal(
        "this descent function on a bare value of a built-in sort of which there are two copies",
        undefined,
      );
    return undefined;
  }

  private reflect(term: Term, kind: Kind | undefined): Term {
    if (typeof term !== "object") return this.primitives.get(term) ?? this.primitive(term, kind);
    const { op } = term;
    if (op.shape === "literal") return this.boxed(term, kind);
    if (op.isVariable) return this.variable(asVariable(term)!);
    if (op.arity === 0) return (this.names[op.id] ??= this.constant(quotedName(op.name), sortOf(term, this.sorting)));
    if (++this.nodes < LARGE) return this.compound(term);
    const shared = (this.shared ??= new Map());
    let known = shared.get(term);
    if (known === undefined) shared.set(term, (known = this.compound(term)));
    else this.open++;
    return known;
  }

  private compound(node: Node): Term {
    const { op } = node;
    let height = 1;
    if (op.attributes.iter) for (; isOp(argument(node, 0), op); height++) node = argument(node, 0) as Node;
    const before = this.open;
    const args = argumentsOf(node);
    const remembers = op.shape === "bag" && this.remembers;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (remembers && typeof arg === "object" && arg.op.arity > 0) args[i] = this.element(arg);
      else args[i] = this.reflect(arg, this.hasCopies ? kindAt(op, i) : undefined);
    }
    return this.applied(this.name(op, height), args, before);
  }

  private element(node: Node): Term {
    let reflected = this.known.get(node);
    if (reflected === undefined) {
      const before = this.open;
      reflected = this.reflect(node, undefined);
      if (this.open !== before) return reflected;
      this.known.set(node, reflected);
    }
    this.elements?.set(reflected as Node, node);
    return reflected;
  }

  private primitive(value: Exclude<Term, Node>, kind: Kind | undefined): Term {
    const { signature, vocabulary } = this.module;
    const sort = sortOf(value, this.sorting, kind);
    let reflected: Term;
    if (isInteger(value) && value !== 0) {
      const op = signature.companionIn(value > 0 ? "successor" : "negate", kind);
      const base = this.reflect(value > 0 ? 0 : -value, kind);
      reflected = this.applied(this.name(op, value > 0 ? value : 1), [base], this.open);
    } else if (typeof value === "string") reflected = this.constant(printString(value), sort);
    else {
      const named = vocabulary.allNamedLiterals.find((each) => each.value === value && each.sort.kind === sort.kind)!;
      reflected = this.constant(quotedName(named.name), sort);
    }
    if (this.primitives.size === MOST_REMEMBERED) this.primitives.clear();
    if (!this.hasCopies) this.primitives.set(value, reflected);
    return reflected;
  }

  private boxed(node: Node, kind: Kind | undefined): Term {
    if (node.op !== RATIONAL) {
      const text = node.op === FLOAT ? floatText(floatValue(node)) : `'${qidName(node)}`;
      return this.constant(text, sortOf(node, this.sorting, kind));
    }
    const parts = [this.reflect(numeratorOf(node), kind), this.reflect(denominatorOf(node), kind)];
    return this.applied(this.name(this.module.signature.companionIn("divide", kind)), parts, this.open);
  }

  private constant(text: string, sort: Sort): Term {
    return qid(`${text}.${qidName(this.type(sort))}`);
  }

  private name(op: Op, height: Integer = 1): Term {
    const name = (this.names[op.id] ??= qid(quotedName(op.name)));
    return height === 1 ? name : qid(`${qidName(name)}^${height}`);
  }

  /** Takes the array over. `before` is what `open` was before its elements were made. */
  private applied(name: Term, args: Term[], before: number): Term {
    const { application, meta } = this;
    if (!this.isPlain) return meta.build("application", name, args);
    const node = makeBinary(application, name, args.length === 1 ? args[0] : listOf(this.list, args)) as Node;
    if (this.open === before) rememberSort(node, application.declarations[1].range);
    return node;
  }
}
