import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { Properties } from "../../property/formula.js";
import type { Meaning } from "../../property/meaning.js";
import type { Atom, Query } from "../../property/query.js";
import { refusing } from "../../rewrite/chance.js";
import type { Run } from "../../rewrite/run.js";
import { toNumber } from "../../term/literal.js";
import { application, literal, variable, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import { isSubsort, type Kind, type Op, type Sort } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { quoted, spanOf } from "../syntax/tokens.js";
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
  ) {
    const labels = [...new Set(run.theory.rules.flatMap(({ label }) => label ?? []))];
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
    const syntax = splitQuery(source, (tokens) => this.add(this.module.parseTerm(tokens), spanOf(tokens)));
    this.variablesOf(this.patterns.slice(known), { source, start: 0, end: source.text.length });
    return this.properties.query(syntax, source.text.trim());
  }

  /** PVeStA's `val(index, state)` or `sat(index, state)`, if the module has that operator. */
  numbered(name: "val" | "sat", index: number): Atom | undefined {
    const op = numberedObserver(this.module, name, this.kind);
    if (op === undefined) return undefined;
    const text = `${name}(${index}, state)`;
    const span = { source: { name: "the query", text }, start: 0, end: text.length };
    const pattern = application(op, literal(index), variable("state", this.kind.top));
    return this.properties.atom({ kind: "name", name: this.add(pattern, span), span });
  }

  /** Returns a name that no query can spell. */
  private add(pattern: Pattern, span: Span): string {
    const { run, module } = this;
    const variables = this.variablesOf([pattern], span);
    const type = this.typeOf(sortOf(run.construct(pattern), run));
    if (type === undefined) throw new InputError("this term is neither a number nor a Bool", span);
    const code = run.function(variables, pattern);
    const valueIn = (term: Term): Term => (variables.length > 1 ? code(...variables.map(() => term)) : code(term));
    const draws = run.program.draws.occurIn(pattern);
    const evaluate: Meaning["evaluate"] = (state) => {
      const compute = (): Term => valueIn(state.term);
      const value = !draws ? compute() : (state.inRun?.(compute) ?? run.using({ chance: NO_DRAWS }, compute));
      if (type === "boolean" ? typeof value === "boolean" : toNumber(value) !== undefined) return value;
      const wanted = type === "boolean" ? "true or false" : "a number";
      const message = `this does not reduce to ${wanted} in some state, but to ${quoted(module.print(value))}`;
      throw new InputError(message, span, "Give an equation for every state, as with owise.");
    };
    const name = ` ${this.patterns.push(pattern)}`;
    this.meanings.set(name, { type, evaluate });
    return name;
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

export function numberedObserver({ signature }: FlatModule, name: string, kind: Kind): Op | undefined {
  return signature.opsNamed(name).find(({ arity, declarations: [{ domain }] }) => {
    return arity === 2 && domain[0].kind === signature.literals.zero?.kind && domain[1].kind === kind;
  });
}
