import { Compiler } from "./compile.js";
import { atomOf, observationOf, formulaOf } from "./formula.js";
import type { Domain, Names, Vocabulary } from "./meaning.js";
import { Measures } from "./measures.js";
import type { Atom, Query } from "./query.js";
import type { Scope } from "./scope.js";
import type { Expression } from "../syntax/expression.js";

/** Compiles the properties of one model. Each method throws `InputError`. */
export class Properties {
  constructor(
    private readonly names: Names,
    private readonly vocabulary: Vocabulary,
  ) {}

  query(expression: Expression, text: string, scope?: Scope): Query {
    return { ...new Measures(this.names, this.vocabulary).query(expression, scope), text };
  }

  assertion(expression: Expression, text: string, scope?: Scope): Query {
    const formula = formulaOf(new Compiler(this.names, this.vocabulary), expression, scope, "boolean");
    return { kind: "formula", text, formula };
  }

  group(expression: Expression, scope?: Scope): Domain {
    return new Compiler(this.names, this.vocabulary).group(expression, scope);
  }

  atom(expression: Expression, scope?: Scope): Atom {
    const [compiler, { show }] = [new Compiler(this.names, this.vocabulary), this.vocabulary];
    return show ? observationOf(compiler, expression, scope, show) : atomOf(compiler, expression, scope);
  }
}
