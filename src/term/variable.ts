// Variables as terms, and the values that a match gives them.
import { variable, variableKey, type Variable } from "./pattern.js";
import { Node, type Term } from "./term.js";

/** A variable inside a term. Its operator is that of all the variables of its sort, `a` is its name, and `b` its rank. */
export const variableTerm = ({ name, sort }: Variable): Node =>
  new Node(sort.variables, sort.id, name, sort.signature.rankOfVariable(name, sort), undefined);

/** The variable that a term is, if it is one. */
export function asVariable(term: Term): Variable | undefined {
  if (typeof term !== "object" || !term.op.isVariable) return undefined;
  return variable(term.a as string, term.op.declarations[0].range);
}

export interface Substitution {
  readonly variables: readonly Variable[];
  readonly values: readonly Term[];
}

export function valueIn({ variables, values }: Substitution, wanted: Variable): Term | undefined {
  return values[variables.findIndex((each) => each === wanted || variableKey(each) === variableKey(wanted))];
}
