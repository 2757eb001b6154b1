import { bytesOf } from "../../builtin/string.js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { Properties } from "../../property/properties.js";
import type { Meaning } from "../../property/meaning.js";
import type { Atom, Query } from "../../property/query.js";
import { refusing } from "../../rewrite/chance.js";
import type { Run } from "../../rewrite/run.js";
import type { Expression } from "../../syntax/expression.js";
import { toPattern } from "../../term/build.js";
import { toNumber } from "../../term/literal.js";
import { application, literal, variable, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import { isSubsort, type Kind, type Op, type Sort } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { quoted, spanOf } from "../syntax/tokens.js";
import { temporalExpression, withTotalSatisfaction } from "./formula.js";
import { splitQuery } from "./query.js";

/** Compiles queries and observations, for states of one kind. */
export class Atoms {
  /** Every term that has been compiled. */
  readonly patterns: Pattern[] = [];
  private readonly meanings = new Map<string, Meaning>();
  private readonly properties: Properties;

  constructor(
    private readonly module: FlatModule,
    private readonly run: Run,
    private readonly kind: Kind,
    rules = run.theory.rules,
  ) {
    const labels = [...new Set(rules.flatMap(({ label }) => label ?? []))];
    this.properties = new Properties(
      {
        parameter: () => undefined,
        observed: () => undefined,
        unknown: ({ name, span }) => new InputError(`${name} stands for nothing here`, span),
      },
      {
        meaning: (expression) => (expression.kind === "name" ? this.meanings.get(expression.name) : undefined),
        functions: [],
        labels: () => labels,
      },
    );
  }

  query(source: Source): Query {
    const known = this.patterns.length;
    const syntax = splitQuery(source, (tokens) => this.expression(this.module.parseTerm(tokens), spanOf(tokens)));
    this.variablesOf(this.patterns.slice(known), { source, start: 0, end: source.text.length });
    return this.properties.query(syntax, source.text.trim());
  }

  /** `val(key, state)` or `sat(key, state)`, if the module has that operator. */
  observer(name: "val" | "sat", key: number | string): Atom | undefined {
    const { zero, string } = this.run.signature.literals;
    const op = observerOf(this.module, name, typeof key === "number" ? zero : string, this.kind);
    if (op === undefined) return undefined;
    const span = spanOfText(`${name}(${JSON.stringify(key)}, state)`);
    const value = literal(typeof key === "number" ? key : bytesOf(key));
    return this.properties.atom(this.add(application(op, value, variable("state", this.kind.top)), span));
  }

  private expression(pattern: Pattern, span: Span): Expression {
    const { run, module } = this;
    const satisfies = run.signature.special("ltl-satisfies");
    const [state, proposition] = satisfies?.declarations[0].domain ?? [];
    const sort = sortOf(run.construct(pattern), run);
    if (sort.kind !== proposition?.kind || this.typeOf(sort) !== undefined) return this.add(pattern, span);
    if (variablesOf(pattern).length > 0) throw new InputError("a formula has no variables", span);
    if (state.kind !== this.kind) {
      const hint = `Declare subsort ${this.kind.maximal[0].name} < ${state.name} .`;
      throw new InputError(`a formula speaks of the sort ${state.name}, and the first state is not of it`, span, hint);
    }
    return temporalExpression(run.evaluate(pattern), span, (term) => {
      const holds = application(satisfies!, variable("state", this.kind.top), literal(term));
      return this.add(holds, spanOfText(module.print(term, { format: false })));
    });
  }

  /** Gives the term a name that no query can spell. */
  private add(written: Pattern, span: Span): Expression {
    const { run, module } = this;
    const pattern = withTotalSatisfaction(written, module, run, span);
    const variables = this.variablesOf([pattern], span);
    const type = this.typeOf(sortOf(run.construct(pattern), run));
    if (type === undefined) throw new InputError("this term is neither a number nor a Bool", span);
    const code = run.function(variables, pattern);
    const valueIn = (term: Term): Term => (variables.length > 1 ? code(...variables.map(() => term)) : code(term));
    const draws = run.program.draws.occurIn(pattern);
    const isValue = (term: Term): boolean =>
      type === "boolean" ? typeof term === "boolean" : toNumber(term) !== undefined;
    const evaluate: Meaning["evaluate"] = (state) => {
      const compute = (): Term => valueIn(state.term);
      const value = !draws ? compute() : (state.inRun?.(compute) ?? run.using({ chance: NO_DRAWS }, compute));
      if (isValue(value)) return value;
      // The user's own equations may have left a proposition standing.
      const total = run.evaluate(withTotalSatisfaction(toPattern(value), module, run, span));
      if (isValue(total)) return total;
      const wanted = type === "boolean" ? "true or false" : "a number";
      const message = `this does not reduce to ${wanted} in some state, but to ${quoted(module.print(value))}`;
      throw new InputError(message, span, "Give an equation for every state, as with owise.");
    };
    const name = ` ${this.patterns.push(pattern)}`;
    this.meanings.set(name, { type, evaluate });
    return { kind: "name", name, span };
  }

  private variablesOf(patterns: readonly Pattern[], span: Span): Variable[] {
    const variables = variablesOf(...patterns);
    const names = new Set(variables.map(({ name }) => name));
    if (names.size <= 1 && variables.every(({ sort }) => sort.kind === this.kind)) return variables;
    const state = this.kind.maximal[0].name;
    const message = `an expression has one variable, which stands for the state and has its sort, ${state}`;
    throw new InputError(message, span, `Write it as S:${state}.`);
  }

  private typeOf(sort: Sort): "boolean" | "number" | undefined {
    const { boolean, zero, float } = this.run.signature.literals;
    if (boolean !== undefined && isSubsort(sort, boolean)) return "boolean";
    if (sort.kind === zero?.kind || sort.kind === float?.kind) return "number";
    return sort.kind === boolean?.kind ? "boolean" : undefined;
  }
}

const NO_DRAWS = refusing(
  "the expression draws at random, so a state gives it no one value; make the draw in a rule, or use estimate",
);

const spanOfText = (text: string): Span => ({ source: { name: "the query", text }, start: 0, end: text.length });

/** PVeStA's observers take a number as their key, and MultiVeStA's a string. */
export function observerOf({ signature }: FlatModule, name: string, key: Sort | undefined, kind: Kind): Op | undefined {
  return signature.opsNamed(name).find(({ arity, declarations: [{ domain }] }) => {
    return arity === 2 && domain[0].kind === key?.kind && domain[1].kind === kind;
  });
}
