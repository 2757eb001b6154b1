// Checks an expression without constraint variables when the file loads, before its names have values.
import { InputError } from "../../diagnostic/errors.js";
import { FUNCTIONS, checkArguments, mismatch } from "../../property/arithmetic.js";
import { notConstant } from "../../property/constant.js";
import { isNumerical } from "../../property/quantifiers.js";
import type { Scope } from "../../property/scope.js";
import { type Binary, type Call, type Expression, type Name, excerpt } from "../../syntax/expression.js";
import { DISTRIBUTIONS } from "../../builtin/distribution.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Kind, bindAs, boundIn } from "./bindings.js";
import { joinKinds } from "./lexicon.js";
import type { Model } from "./model.js";

export interface Found {
  readonly kind: Kind;
  /** Its value is known when the file loads. */
  readonly isFixed: boolean;
}

export const KIND_PHRASES: Readonly<Record<Kind, string>> = {
  number: "a number",
  boolean: "true or false",
  name: "a name",
  path: "a path",
  any: "a value",
};

const CONNECTIVES = ["and", "or", "xor", "implies", "not"];

/** The message that `size` counts. */
export function countedBy({ args, span }: Call, model: Model): Name {
  const [only] = args;
  if (args.length !== 1 || only.kind !== "name")
    throw new InputError("size takes the name of a message", span, "Write size(Job).");
  model.data.fieldsOf(only);
  return only;
}

export class Kinds {
  constructor(private readonly model: Model) {}

  /** Refuses unknown names, forms that have no value here, and a kind that cannot be one of those wanted. */
  check(expression: Expression, scope: Scope, ...wanted: Kind[]): Found {
    const found = this.of(expression, scope);
    // A model without data may have a wrong kind where it never runs, as it always could.
    if (wanted.length === 0 || found.kind === "any" || wanted.includes(found.kind) || !this.model.survey.hasData)
      return found;
    const { span } = expression;
    if (this.isStray(expression, scope) && !wanted.includes("path")) throw this.model.misplaced(expression, scope);
    const phrase = wanted.map((kind) => KIND_PHRASES[kind]).join(" or ");
    const hint = wanted[0] === "path" ? `A path starts with a slash: /(${excerpt(span)}).` : undefined;
    if (expression.kind === "literal")
      throw new InputError(mismatch(phrase, expression.value, span).message, span, hint);
    throw new InputError(`expected ${phrase}, but ${excerpt(span)} is ${KIND_PHRASES[found.kind]}`, span, hint);
  }

  /** A word that is a name only because it is nothing else. */
  isStray(expression: Expression, scope: Scope): expression is Name {
    const { lexicon, words } = this.model;
    return expression.kind === "name" && lexicon.isWord(expression, scope) && !words.isDeclared(expression.name);
  }

  private of(expression: Expression, scope: Scope): Found {
    const { lexicon, data, survey } = this.model;
    const made = (...parts: Found[]): Found => ({
      kind: lexicon.kindOf(expression, scope),
      isFixed: parts.every(({ isFixed }) => isFixed),
    });
    const operator = "operator" in expression ? expression.operator : "";
    if (["always", "eventually", "next", "until", "++"].includes(operator)) throw notConstant(expression.span);
    const operands = CONNECTIVES.includes(operator) ? "boolean" : "number";
    switch (expression.kind) {
      case "literal":
        return made();
      case "name":
        return this.name(expression, scope);
      case "unary":
        return made(this.check(expression.operand, scope, operands));
      case "binary":
        if (operator === "==" || operator === "!=") return made(...this.sides(expression, scope));
        return made(this.check(expression.left, scope, operands), this.check(expression.right, scope, operands));
      case "indexed":
        if (this.model.variables.has(expression.family.name)) throw this.model.misplaced(expression.family, scope);
        data.checkCell(expression.family, true, scope);
        this.check(expression.index, scope, "number", "name", "path");
        return { kind: survey.kindOfCell(expression.family.name), isFixed: false };
      case "field":
        data.columnOf(expression, scope);
        return { kind: "any", isFixed: boundIn(scope, expression.row.name)!.value !== undefined };
      case "path":
        return made(...expression.items.map((item) => this.check(item, scope, "number", "name", "path")));
      case "conditional": {
        const test = this.check(expression.test, scope, "boolean");
        const branches = [this.check(expression.yes, scope), this.check(expression.no, scope)];
        return { ...made(test, ...branches), kind: joinKinds(branches.map(({ kind }) => kind)) };
      }
      case "quantified": {
        const { quantifier, range, names, body, span } = expression;
        if (range === undefined) throw needsRange(quantifier, names[0], span);
        // Only that it has a value is looked at.
        const inner = bindAs(scope, names[0].name, { kind: "number", value: 0 });
        const bounds = [range.from, range.to].map((bound) => this.check(bound, scope, "number"));
        return made(...bounds, this.check(body, inner, isNumerical(quantifier) ? "number" : "boolean"));
      }
      case "call":
        return this.call(expression, scope);
      case "unknown":
        throw misplacedUnknown(expression);
      default:
        throw notConstant(expression.span);
    }
  }

  private name(name: Name, scope: Scope): Found {
    const { model } = this;
    const binding = boundIn(scope, name.name);
    if (binding?.role !== undefined) throw model.misplaced(name, scope);
    if (binding !== undefined) return { kind: binding.kind ?? "any", isFixed: binding.value !== undefined };
    if (model.lexicon.isCell(name, scope)) {
      model.data.checkCell(name, false, scope);
      return { kind: model.survey.kindOfCell(name.name), isFixed: false };
    }
    if (model.lexicon.isBuiltIn(name, scope)) return { kind: model.lexicon.kindOf(name, scope), isFixed: false };
    model.lookup(scope)(name);
    if (model.inputs?.has(name.name, scope)) return { kind: model.lexicon.kindOf(name, scope), isFixed: false };
    return { kind: model.definitions.parameter(name) === undefined ? "name" : "number", isFixed: true };
  }

  /** Values of two kinds are unequal. But a stray word beside a number is a slip. */
  private sides({ left, right }: Binary, scope: Scope): Found[] {
    const found = [this.check(left, scope), this.check(right, scope)];
    [left, right].forEach((side, i) => {
      const other = found[1 - i].kind;
      const isOdd = other !== "any" && other !== "name" && this.model.survey.hasData;
      if (isOdd && this.isStray(side, scope) && !this.model.words.known.has(side.name))
        throw this.model.misplaced(side, scope);
    });
    return found;
  }

  private call(call: Call, scope: Scope): Found {
    const { name, span } = call.callee;
    if (name === "size") return (countedBy(call, this.model), { kind: "number", isFixed: false });
    if (FUNCTIONS.includes(name)) {
      checkArguments(call);
      const args = call.args.map((arg) => this.check(arg, scope, "number"));
      return { kind: "number", isFixed: args.every(({ isFixed }) => isFixed) };
    }
    if (DISTRIBUTIONS.has(name) || name === "Discrete") {
      const hint = `Draw it first: let x = ${excerpt(call.span)} -> ….`;
      throw new InputError(`${excerpt(call.span)} cannot stand here`, call.span, hint);
    }
    if (this.model.lexicon.cells.has(name))
      throw new InputError("a member of a family takes square brackets", call.span, `Write ${name}[…].`);
    if (["value", "total", "knows"].includes(name)) {
      const hint = "It belongs to queries. A process reads the cells of its own space, and asks its own store.";
      throw new InputError(`${name} cannot stand in a process or a declaration`, span, hint);
    }
    const hint = didYouMean(name, ["size", ...FUNCTIONS]);
    throw hint === undefined ? notConstant(call.span) : new InputError(`there is no function ${name}`, span, hint);
  }
}

export const needsRange = (quantifier: string, { name }: Name, span: Expression["span"]): InputError =>
  new InputError(`this ${quantifier} needs a range here`, span, `Write ${quantifier} ${name} in 1..n: ….`);

export const misplacedUnknown = ({ span }: Expression): InputError =>
  new InputError(
    `${excerpt(span)} cannot stand here`,
    span,
    "A ? stands for a field in a take, or for one whole side of an ask's ==, as in ask X + 1 == ?v.",
  );
