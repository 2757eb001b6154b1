// Compiles a pattern to an expression for the normal form of its instance.
import { openRemainder } from "../match/bag.js";
import type { Matcher } from "../match/matcher.js";
import type { Remainder, Scope } from "../match/scope.js";
import { fixedTop, isElement, isGround, isLazy, isPlain, substitute } from "../match/shape.js";
import { quickSortTest, sortTest } from "../match/sort-test.js";
import { netChange } from "../match/stages.js";
import { all, type Unit } from "../match/unit.js";
import { exchange, open, put, seal, union } from "../term/bag.js";
import { makeBinary } from "../term/build.js";
import { equal } from "../term/order.js";
import { variablesOf, type Application, type Pattern, type Variable } from "../term/pattern.js";
import { concatenate } from "../term/sequence.js";
import { isSubsort, type Op, type Sort } from "../term/signature.js";
import { preserves } from "../term/sorts.js";
import { Node, type Term } from "../term/term.js";
import { EMPTY } from "../term/trie.js";
import { INLINE, type Inline } from "./arithmetic.js";
import { isLargeData } from "../theory/repeated-calls.js";
import type { Program } from "../theory/program.js";
import type { Runtime, Target } from "./runtime.js";

export interface Value {
  readonly code: string;
  /** A sort that the value is known to have. */
  readonly sort?: Sort;
}

/**
 * An operator with few equations is compiled when compiled code first calls it. That call then only ever sees one
 * function, which the JavaScript engine can put in line.
 */
const MOST_COMPILED_WITH_CALLER = 4;

const isSimple = (code: string): boolean => /^\w+$/.test(code);

export class Expressions {
  private readonly unit: Unit;
  private readonly program: Program;

  constructor(
    private readonly target: Target,
    private readonly matcher: Matcher,
  ) {
    this.unit = matcher.unit;
    this.program = target.program;
  }

  /** The pattern is normalized, and the scope binds its variables. */
  value(pattern: Pattern, scope: Scope): Value {
    const { program, unit } = this;
    if (pattern.kind === "variable") return this.variable(pattern, scope);
    if (pattern.kind === "literal") {
      const code = unit.constant(pattern.value);
      return { code: program.reducesLiterals ? `run.reduceLiteral(${code})` : code };
    }
    const known = scope.instance(pattern);
    if (known !== undefined) return { code: known };
    if (isGround(pattern)) {
      if (this.isData(pattern)) return { code: unit.constant(this.matcher.groundTerm(pattern)) };
      if (isLargeData(pattern)) return { code: `run.evaluate(${unit.constant(pattern)})` };
    }
    return (this.target.tracing ? undefined : this.special(pattern, scope)) ?? this.application(pattern, scope);
  }

  /** A call of the operator's equations and built-in. */
  call(op: Op, args: readonly string[]): string {
    const name = this.unit.constant(op);
    const isLarge = op.shape === "free" && this.program.equations.of(op).length > MOST_COMPILED_WITH_CALLER;
    const otherwise = `run.${isLarge ? "whileCold" : "compile"}(${name})`;
    return `(${this.unit.linked(`run.entry(${name})`)}.code ?? ${otherwise})(${args.join(", ")})`;
  }

  /** The operator applied modulo its axioms alone. */
  construct(op: Op, args: readonly Value[]): Value {
    const { unit } = this;
    const name = unit.constant(op);
    if (op.arity === 0) return { code: unit.constant(op.constant) };
    if (!isPlain(op) && op.arity === 2) {
      const combine = op.shape === "bag" ? union : op.shape === "sequence" ? concatenate : makeBinary;
      if (op.shape !== "bag" || args.length === 2) {
        return { code: args.map((arg) => arg.code).reduce((left, right) => unit.call(combine, name, left, right)) };
      }
      return { code: this.fill(unit.call(open, name, args[0].code), args.slice(1)) };
    }
    // With one declaration, the new node's sort follows from a look at each argument.
    const [{ domain, range }] = op.declarations;
    const stamped = op.declarations.length === 1 && op.refinements === undefined;
    const certain = args.map(
      (arg, i) => domain[i].isKind || (arg.sort !== undefined && isSubsort(arg.sort, domain[i])),
    );
    const known = stamped && certain.every(Boolean);
    const node = (codes: string[]): string => {
      const tests =
        stamped && !known ? codes.map((c, i) => (certain[i] ? "true" : quickSortTest(unit, c, domain[i]))) : [];
      const sort = known ? range.id : stamped ? `${all(...tests)} ? ${range.id} : 0` : 0;
      return this.node(op, sort, codes);
    };
    const codes = args.map((arg) => arg.code);
    return { code: stamped && !known ? this.named(codes, node) : node(codes), sort: known ? range : undefined };
  }

  /** A new node of a free operator. */
  node(op: Op, sort: number | string, args: readonly string[]): string {
    const [a, b = "undefined", c = "undefined"] = args;
    const more = op.arity > 3 ? `[${args.slice(2).join(", ")}]` : c;
    return `new ${this.unit.constant(Node)}(${this.unit.constant(op)}, ${sort}, ${a}, ${b}, ${more})`;
  }

  /** The arguments as the operator's code takes them: the lazy ones unreduced. */
  arguments({ op, args }: Pick<Application, "op" | "args">, scope: Scope): Value[] {
    return args.map((arg, i) => (isLazy(op, i) ? { code: this.suspended(arg, scope) } : this.value(arg, scope)));
  }

  /** The call for an `if` or an `and-then` whose first argument is neither true nor false. */
  undecided({ op, args }: Application, first: string, scope: Scope): string {
    const branches = args.slice(1);
    const variables = variablesOf(...branches);
    const bindings = variables.map((variable) => scope.get(variable)!);
    const undecided = (run: Runtime, test: Term, ...terms: Term[]): Term => {
      const values = terms.map((term, i) => (bindings[i].unreduced === undefined ? run.markNormal(term) : term));
      return run.apply(op, [test, ...branches.map((branch) => substitute(branch, { variables, values }))]);
    };
    return this.unit.call(undecided, "run", first, ...bindings.map(({ code }) => code));
  }

  private variable(variable: Variable, scope: Scope): Value {
    const { code, unreduced } = scope.get(variable)!;
    // A number that was matched inside another, as N in s N, has not met the equations on numbers.
    if (unreduced === undefined && this.program.reducesLiterals) return { code: `run.reduceLiteral(${code})` };
    if (unreduced === undefined) return { code, sort: variable.sort };
    return { code: `run.${unreduced === "lazy" ? "reduce" : "reduceTop"}(${code})` };
  }

  private isData(pattern: Pattern): boolean {
    if (pattern.kind !== "application") return !this.program.reducesLiterals;
    return this.program.isConstructor(pattern.op) && pattern.args.every((arg) => this.isData(arg));
  }

  /** The pattern's instance, unreduced. */
  suspended(pattern: Pattern, scope: Scope): string {
    const { unit } = this;
    const variables = variablesOf(pattern);
    const values = variables.map((variable) => {
      const { code, unreduced } = scope.get(variable)!;
      return unreduced === undefined ? `run.markNormal(${code})` : code;
    });
    const suspend = (...terms: Term[]): Term => substitute(pattern, { variables, values: terms });
    return unit.call(suspend, ...values);
  }

  /** Evaluates the expressions in order, and gives `use` a name for each. */
  private named(codes: readonly string[], use: (names: string[]) => string): string {
    const names = codes.map((code) => (isSimple(code) ? code : this.unit.temporary()));
    const assignments = codes.map((code, i) => (names[i] === code ? "" : `${names[i]} = ${code}, `));
    return `(${assignments.join("")}${use(names)})`;
  }

  private special(pattern: Application, scope: Scope): Value | undefined {
    const { op, args } = pattern;
    const { special, testedSort } = op.attributes;
    const code = (index: number): string => this.value(args[index], scope).code;
    const branch = (yes: string, no: string): Value => ({
      code: this.named([code(0)], ([test]) => {
        return `${test} === true ? ${yes} : ${test} === false ? ${no} : ${this.undecided(pattern, test, scope)}`;
      }),
    });
    switch (special) {
      case "if":
        return branch(code(1), code(2));
      case "and-then":
        return branch(code(1), "false");
      case "or-else":
        return branch("true", code(1));
      case "equal":
        return { code: this.equality(args[0], args[1], scope) };
      case "unequal":
        return { code: `!${this.equality(args[0], args[1], scope)}` };
      case "sort-test":
        return { code: this.named([code(0)], ([x]) => sortTest(this.unit, x, testedSort!)) };
    }
    const inline = special === undefined || this.program.reducesLiterals ? undefined : INLINE[special];
    if (inline === undefined) return undefined;
    const codes = args.map((_, i) => code(i));
    if (op.arity === 1) return { code: this.inline(op, inline, codes) };
    return { code: codes.reduce((left, right) => this.inline(op, inline, [left, right])) };
  }

  equality(left: Pattern, right: Pattern, scope: Scope): string {
    const { code } = this.value(left, scope);
    if (isGround(right) && this.isData(right)) return `(${this.matcher.equals(code, this.matcher.groundTerm(right))})`;
    return this.unit.call(equal, code, this.value(right, scope).code);
  }

  private inline(op: Op, { type, guard, value, mayOverflow }: Inline, codes: string[]): string {
    return this.named(codes, (names) => {
      const [x, y] = names;
      const tests = names.map((name) => (/^\d+$/.test(name) ? "true" : `typeof ${name} === "${type}"`));
      if (guard !== undefined) tests.push(guard(x, y));
      let result = value(x, y);
      if (mayOverflow) {
        const exact = this.unit.temporary();
        tests.push(`(${exact} = ${result}) <= ${Number.MAX_SAFE_INTEGER}`, `${exact} >= ${Number.MIN_SAFE_INTEGER}`);
        result = exact;
      }
      return `${all(...tests)} ? ${result} : ${this.call(op, names)}`;
    });
  }

  private application(pattern: Application, scope: Scope): Value {
    const { op, args } = pattern;
    const remainderOf = (arg: Pattern): Remainder | undefined => {
      const binding = arg.kind === "variable" ? scope.get(arg) : undefined;
      return binding?.remainder?.op === op && binding.unreduced === undefined ? binding.remainder : undefined;
    };
    const rest = args.findIndex((arg) => remainderOf(arg) !== undefined);
    if (rest >= 0) return this.edit(remainderOf(args[rest])!, args.toSpliced(rest, 1), scope);
    const values = this.arguments(pattern, scope);
    if (this.program.isConstructor(op)) return this.record(pattern, values) ?? this.construct(op, values);
    const codes = values.map((each) => each.code);
    return { code: this.call(op, codes) };
  }

  /** The top symbol of the pattern's value, if it is known to be a node. */
  private topOf(pattern: Pattern): Op | undefined {
    const top = fixedTop(pattern);
    return top !== undefined && this.program.isConstructor(top) ? top : undefined;
  }

  /** A bag with one element in each of some slots, as an object's attributes are, is written out. */
  private record({ op, args }: Application, values: readonly Value[]): Value | undefined {
    const { unit } = this;
    const tops = args.map((arg) => (isElement(arg, op) ? this.topOf(arg) : undefined));
    const slots = tops.map((top) => (top !== undefined && top.keyIndex < 0 ? top.slot : -1));
    if (op.shape !== "bag" || slots.includes(-1) || new Set(slots).size < slots.length) return undefined;
    const bound = op.kind.maximal.find((sort) => preserves(op, sort));
    const code = this.named(
      values.map((value) => value.code),
      (names) => {
        const leaf = (slot: number): string =>
          slots.includes(slot) ? `[0, ${names[slots.indexOf(slot)]}, 1]` : unit.constant(EMPTY);
        const leaves = Array.from({ length: op.slotCount }, (_, slot) => leaf(slot));
        const sort =
          bound === undefined ? 0 : `${all(...names.map((x) => quickSortTest(unit, x, bound)))} ? ${bound.id} : 0`;
        return `new ${unit.constant(Node)}(${unit.constant(op)}, ${sort}, [${leaves.join(", ")}], ${args.length}, undefined)`;
      },
    );
    return { code };
  }

  /** What is left of a bag, with more added, in one copy. An element that is put back was never taken. */
  edit(remainder: Remainder, added: readonly Pattern[], scope: Scope): Value {
    const { op } = remainder;
    const { picks, products } = netChange(op, remainder.picks, added);
    const values = this.arguments({ op, args: products }, scope);
    if (!this.program.isConstructor(op)) {
      const bag = openRemainder(this.unit, { ...remainder, picks });
      return { code: `run.reduceInto(${bag}, [${values.map((each) => each.code).join(", ")}])` };
    }
    const dropped = [...picks];
    const replaced = products.map((product) => {
      // In a set, an element that is still to go would hide an equal one that comes.
      const top = isElement(product, op) && !op.idempotent ? this.topOf(product) : undefined;
      const index = dropped.findIndex(
        ({ pattern, count }) => count === 1 && top !== undefined && fixedTop(pattern) === top,
      );
      return index < 0 ? undefined : dropped.splice(index, 1)[0].code;
    });
    return { code: this.fill(openRemainder(this.unit, { ...remainder, picks: dropped }), values, replaced) };
  }

  /** `replaced` has, for some of the values, an element that makes way for it. */
  private fill(opened: string, values: readonly Value[], replaced: readonly (string | undefined)[] = []): string {
    const { unit } = this;
    const bag = unit.temporary();
    const puts = values.map(({ code }, i) => {
      const old = replaced[i];
      return old === undefined ? unit.call(put, bag, code) : unit.call(exchange, bag, old, code);
    });
    return `(${[`${bag} = ${opened}`, ...puts, unit.call(seal, bag)].join(", ")})`;
  }
}
