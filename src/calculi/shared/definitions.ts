import { commaNumberAt, decimalComma, numberAround, respelt } from "../../diagnostic/decimal-comma.js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { Problems } from "../../diagnostic/problems.js";
import { didYouMean, nearest } from "../../diagnostic/suggest.js";
import { STATE_NAMES } from "../../property/compile.js";
import { type Lookup, numberOf } from "../../property/constant.js";
import type { Names } from "../../property/meaning.js";
import { type Scope, bindingOf, bindingsIn } from "../../property/scope.js";
import { type Expression, type Name, partsOf } from "../../syntax/expression.js";
import { parseNumber } from "../../syntax/number.js";
import { isInteger } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { Declaration, Expect, Proc, Use } from "./declarations.js";
import type { Gaps } from "./gaps.js";

/** With the indices of the `for` blocks around it. */
export type Scoped<T> = T & { readonly scope: Scope };

type Placed = { readonly span: Span };

/** The names that a file declares, and its parameters, definitions, observations and assertions. */
export class Definitions<P> implements Names {
  readonly procs = new Map<string, Scoped<Proc<P>>>();
  readonly observations = new Map<string, Scoped<{ readonly expression: Expression }>>();
  readonly assertions: Scoped<{ readonly formula: Expression }>[] = [];
  readonly expectations: Scoped<Expect>[] = [];
  /** The parameters whose default is no integer, or has a Real in it. In a constraint they are Reals, whatever value they are given. */
  readonly reals = new Set<string>();
  readonly problems = new Problems();
  /** The pieces of syntax that have a problem. */
  private readonly faulty = new Set<object>();
  private readonly undeclared = new Map<string, InputError>();
  private readonly parameters = new Map<string, Term>();
  private readonly claimed = new Set<string>();
  private readonly declared = new Map<string, { readonly what: string; readonly span: Span }>();
  private readonly suggestions = new Map<string, string | undefined>();
  private readonly paramLines = new Map<Source, Map<string, number>>();

  /** `given` holds the values of `--param`. A misspelt use may be meant as one of the `keywords`. */
  constructor(
    private readonly given: Readonly<Record<string, number | string | boolean>> = {},
    private readonly keywords: () => readonly string[] = () => [],
    private readonly gaps?: Gaps,
  ) {}

  /**
   * The result of `work`, or undefined if it finds a problem, which is noted. A piece of syntax has one problem, however
   * often a `for` repeats it. `declares` gives the names that then stay undeclared.
   */
  check<T>(syntax: object, work: () => T, declares?: () => readonly Name[]): T | undefined {
    if (this.faulty.has(syntax)) return undefined;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.faulty.add(syntax);
      for (const { name } of declares?.() ?? []) this.undeclared.set(name, error);
      this.problems.add(error);
      return undefined;
    }
  }

  /** The result of `work`, unless it or an earlier `check` has found a problem. Then it throws them all. */
  unlessProblems<T>(work: () => T): T {
    const result = this.problems.attempt(work);
    this.problems.throwIfAny();
    return result!;
  }

  /** The problem that has kept this name from being declared. A use of the name repeats it, and so adds none. */
  failureOf(name: string): InputError | undefined {
    return this.undeclared.get(name) ?? (this.declared.has(name) ? undefined : this.gaps?.errorNear(name));
  }

  /** Claims a name, for a calculus's own declarations too. `what` is as in "X is a variable". */
  declare({ name, span }: Name, what: string): void {
    if (STATE_NAMES.includes(name)) {
      throw new InputError(`${name} is a keyword, so it cannot be a name`, span, "Choose another name.");
    }
    const earlier = this.declared.get(name);
    if (earlier !== undefined) {
      const { line, file } = new InputError("", earlier.span);
      const place = `line ${line}${earlier.span.source === span.source ? "" : ` of ${file}`}`;
      const hint = earlier.span === span ? "Move it out of the for block." : "Choose another name.";
      throw new InputError(`${name} is already declared, as ${earlier.what} on ${place}`, span, hint);
    }
    this.declared.set(name, { what, span });
  }

  /** Takes the declarations in the order of the file. */
  add(declaration: Exclude<Declaration<P>, { kind: "run" }>, scope?: Scope, lookup = this.lookup(scope)): void {
    if (declaration.kind === "assert") {
      this.assertions.push({ formula: declaration.formula, scope });
    } else if (declaration.kind === "expect") {
      this.expectations.push({ ...declaration, scope });
    } else if (declaration.kind === "observe") {
      this.declare(declaration.name, "an observed name");
      this.observations.set(declaration.name.name, { expression: declaration.expression, scope });
    } else if (declaration.kind === "proc") {
      this.declare(declaration.name, "a process");
      const seen = new Set<string>();
      for (const { name, span } of declaration.parameters) {
        if (seen.has(name)) throw new InputError(`${name} is listed twice`, span);
        seen.add(name);
      }
      this.procs.set(declaration.name.name, { ...declaration, scope });
    } else {
      const value = numberOf(declaration.value, lookup);
      this.declare(declaration.name, "a parameter");
      if (this.hasReal(declaration.value) || !isInteger(value)) this.reals.add(declaration.name.name);
      this.parameters.set(declaration.name.name, this.givenFor(declaration.name.name) ?? value);
    }
  }

  /** Call it after the last `add`. It refuses a `--param` that the file does not declare. */
  close(): void {
    for (const name of Object.keys(this.given)) {
      if (this.claimed.has(name.normalize("NFC")) || this.undeclared.has(name)) continue;
      const names = [...this.claimed];
      const all = names.length === 0 ? "It declares none." : `Its parameters are ${names.join(", ")}.`;
      throw new InputError(`the model has no parameter ${name}`, undefined, didYouMean(name, names) ?? all);
    }
  }

  isClaimed(name: string): boolean {
    return this.claimed.has(name.normalize("NFC"));
  }

  /** What the name is declared as, in the words given to `declare`. */
  whatIs(name: string): string | undefined {
    return this.declared.get(name)?.what;
  }

  parameter({ name, span }: Name): Term | undefined {
    const value = this.parameters.get(name);
    if (value === undefined) return undefined;
    const declared = this.declared.get(name)!.span;
    if (span.source === declared.source && span.start < declared.start) {
      throw new InputError(`the parameter ${name} is used before it is declared`, span, "Move its param line up.");
    }
    return value;
  }

  observed(name: string): Scoped<{ readonly expression: Expression }> | undefined {
    return this.observations.get(name);
  }

  /** For `evaluate`: the values in the scope, and then the parameters. */
  lookup(scope?: Scope): Lookup {
    return (name) => {
      const value = bindingOf(scope, name.name)?.value ?? this.parameter(name);
      if (value === undefined) throw this.unknown(name, scope);
      return value;
    };
  }

  /** The definition that is used, if there is one and it takes that many arguments. */
  definitionOf(
    { name, args, span }: Omit<Use, "args"> & { readonly args: readonly Placed[] },
    others: readonly string[] = [],
  ): Scoped<Proc<P>> {
    const found = this.procs.get(name.name);
    if (found === undefined) {
      const failure = this.failureOf(name.name);
      if (failure !== undefined) throw failure;
      const what = this.whatIs(name.name);
      if (what !== undefined) throw new InputError(`${name.name} is ${what}, not a process`, name.span);
      const defined = this.nearest(name.name, "process", () => this.procs.keys());
      const hint = didYouMean(name.name, [...defined, ...others, ...this.keywords()]);
      throw new InputError(`there is no process ${name.name}`, name.span, hint ?? `Define it: proc ${name.name} = ….`);
    }
    checkCount(name.name, found.parameters.length, args, span);
    return found;
  }

  unknown({ name, span }: Name, scope: Scope, others: readonly string[] = []): InputError {
    const failure = this.failureOf(name);
    if (failure !== undefined) return failure;
    const what = this.whatIs(name);
    if (what !== undefined) return new InputError(`${name} is ${what}, which cannot stand here`, span);
    if (this.lastParamLine(name, span.source) >= span.end) {
      return new InputError(`the parameter ${name} is used before it is declared`, span, "Move its param line up.");
    }
    const bound = bindingsIn(scope).map((binding) => binding.name);
    // Of two names that are equally near, the earlier is suggested.
    const declared = this.nearest(name, "name", () => [...this.observations.keys(), ...this.declared.keys()]);
    const hint = didYouMean(name, [...others, ...bound, ...declared, "true", "false"]);
    return new InputError(`${name} is not declared`, span, hint);
  }

  /** The likeliest of the `declared` names, if any. A name that is missing at a thousand uses is sought once. */
  private nearest(name: string, kind: string, declared: () => Iterable<string>): string[] {
    const key = `${kind} ${this.declared.size} ${name}`;
    if (!this.suggestions.has(key)) this.suggestions.set(key, nearest(name, declared()));
    const found = this.suggestions.get(key);
    return found === undefined ? [] : [found];
  }

  /** Where the text last declares the name as a parameter, or -1. */
  private lastParamLine(name: string, source: Source): number {
    if (!this.paramLines.has(source)) {
      const lines = source.text.matchAll(/^[ \t]*param\s+([\p{L}\p{M}\p{N}_]+)\s*=/gmu);
      this.paramLines.set(source, new Map(Array.from(lines, (line) => [line[1], line.index])));
    }
    return this.paramLines.get(source)!.get(name) ?? -1;
  }

  hasReal(expression: Expression): boolean {
    if (expression.kind === "name") return this.reals.has(expression.name);
    if (expression.kind === "conditional") return this.hasReal(expression.yes) || this.hasReal(expression.no);
    if (expression.kind === "literal") return expression.decimal === true;
    return partsOf(expression).some((part) => this.hasReal(part));
  }

  /** The text that `--param` gives to a name, which may take one from now on. */
  claim(name: string): string | undefined {
    this.claimed.add(name);
    const given = Object.entries(this.given).find(([key]) => key.normalize("NFC") === name)?.[1];
    return given === undefined ? undefined : String(given).trim();
  }

  private givenFor(name: string): Term | undefined {
    const text = this.claim(name);
    if (text === undefined) return undefined;
    const value = parseNumber(text);
    if (value !== undefined) return value;
    const digits = text.replace(/^-/, "");
    const hint = `Write ${commaNumberAt(digits) === digits ? respelt(text) : "4, 0.25 or 1/3"}.`;
    throw new InputError(`the parameter ${name} must be a number, not "${text.slice(0, 40)}"`, undefined, hint);
  }
}

/** Refuses a wrong number of arguments, and names a decimal comma where one would explain it. */
export function checkCount(name: string, wanted: number, args: readonly Placed[], span: Span): void {
  if (args.length === wanted) return;
  if (args.length > wanted) refuseDecimalComma(args);
  const count = wanted === 0 ? "no arguments" : wanted === 1 ? "1 argument" : `${wanted} arguments`;
  throw new InputError(`${name} takes ${count}, not ${args.length}`, span);
}

export function refuseDecimalComma(args: readonly Placed[]): void {
  for (const { span } of args.slice(0, -1)) {
    const number = numberAround(span.source, span.end);
    if (number !== undefined) throw decimalComma(number);
  }
}
