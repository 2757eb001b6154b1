// Modules that differ only in prefix operators, variables and statements have the same productions, up to the numbering
// of their kinds and operators. So they share one table, and all that the chart parser has learnt about it.
import type { Attributes, Op, Sort } from "../../term/signature.js";
import { MixfixGrammar } from "./mixfix.js";
import type { Polymorph, Vocabulary } from "./vocabulary.js";

/** Like modules tend to come together, and each that is kept costs the others a comparison. */
const MOST_KEPT = 8;

export class SharedGrammars {
  private readonly recent: MixfixGrammar[] = [];

  of(vocabulary: Vocabulary, poll?: () => void): MixfixGrammar {
    const like = this.recent.find((grammar) => haveSameProductions(grammar.vocabulary, vocabulary));
    const grammar = new MixfixGrammar(vocabulary, undefined, poll, like?.productions);
    if (like === undefined && this.recent.unshift(grammar) > MOST_KEPT) this.recent.pop();
    return grammar;
  }
}

function haveSameProductions(one: Vocabulary, other: Vocabulary): boolean {
  const [left, right] = [one.signature, other.signature];
  if (left.kinds.length !== right.kinds.length || !haveSameKind(left.literals.boolean, right.literals.boolean))
    return false;
  if (one.bubbles.length + other.bubbles.length > 0) return false;
  if (one.polymorphs.length !== other.polymorphs.length) return false;
  if (!one.polymorphs.every((polymorph, i) => isSamePolymorph(polymorph, other.polymorphs[i]))) return false;
  for (let id = Math.max(left.ops.length, right.ops.length) - 1; id >= 0; id--) {
    const a = declared(one, id);
    const b = declared(other, id);
    if (a !== undefined && b !== undefined && isSameOperator(a, one, b, other)) continue;
    if ((a && one.notation(a).pieces) || (b && other.notation(b).pieces)) return false;
  }
  return true;
}

function declared({ signature: { ops }, derived }: Vocabulary, id: number): Op | undefined {
  return id < ops.length && !derived.has(ops[id]) ? ops[id] : undefined;
}

const haveSameKind = (a: Sort | undefined, b: Sort | undefined): boolean => a?.kind.id === b?.kind.id;

function haveSameKinds(a: readonly (Sort | undefined)[], b: readonly (Sort | undefined)[]): boolean {
  for (let i = 0; i < a.length; i++) if (!haveSameKind(a[i], b[i])) return false;
  return a.length === b.length;
}

const haveSameSyntax = (a: Attributes, b: Attributes): boolean =>
  a.precedence === b.precedence &&
  a.assoc === b.assoc &&
  a.role === b.role &&
  (a.gather === b.gather || a.gather?.join() === b.gather?.join());

const isSamePolymorph = (a: Polymorph, b: Polymorph): boolean =>
  a.name === b.name &&
  haveSameSyntax(a.attributes, b.attributes) &&
  haveSameKind(a.range, b.range) &&
  haveSameKinds(a.domain, b.domain);

function isSameOperator(a: Op, one: Vocabulary, b: Op, other: Vocabulary): boolean {
  const { domain } = a.declarations[0];
  if (a.name !== b.name || a.kind.id !== b.kind.id || !haveSameSyntax(a.attributes, b.attributes)) return false;
  if (!haveSameKinds(domain, b.declarations[0].domain)) return false;
  // Where an operator can nest and does not say how, its sorts decide.
  if (a.arity < 2 || a.attributes.assoc || a.attributes.gather?.length === a.arity || domain[0].kind !== a.kind)
    return true;
  const { gather } = other.notation(b);
  return one.notation(a).gather.every((limit, i) => limit === gather[i]);
}
