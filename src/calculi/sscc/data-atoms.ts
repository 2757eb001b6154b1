// What a property can say of cells, mailboxes, names and records.
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { plainValue, NoValue, asBoolean, fromNumber } from "../../property/arithmetic.js";
import { type Context, type Meaning, type Type, constant, counter, needsOf } from "../../property/meaning.js";
import type { StateView } from "../../property/query.js";
import { type Binding, bindingOf, bindingsIn } from "../../property/scope.js";
import { type Call, type Expression, type Indexed, type Name, excerpt } from "../../syntax/expression.js";
import { countOf } from "../../term/build.js";
import { floatValue, isFloat, isRational, qid } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import { SOLVER } from "../shared/constraints.js";
import { checkCount } from "../shared/definitions.js";
import type { Kind } from "./bindings.js";
import type { Calculus } from "./calculus.js";
import { countedBy } from "./kinds.js";
import { adviceOnCell, noSuchCell } from "./memory.js";
import type { Operand, Reading } from "./operands.js";

/** The name under which `value` binds its space. No model can write it. */
const SPACE = "the space";

const TYPES: Readonly<Record<Kind, Type>> = {
  number: "number",
  boolean: "boolean",
  name: "name",
  path: "space",
  any: "any",
};
const kindOf = (type: Type): Kind => (type === "space" ? "path" : type === "string" ? "any" : type);

/** A constraint or a term in a property. */
interface Built {
  /** Those of its parts that have no variables. */
  readonly parts: readonly Meaning[];
  /** It is the same in every state of a run. */
  readonly isFixed: boolean;
  /** What is known of it without a state. */
  readonly checked: Operand;
  of(state: StateView): Operand;
}

export class DataAtoms {
  constructor(
    private readonly calculus: Calculus,
    private readonly space: (expression: Expression, context: Context) => Meaning,
  ) {}

  meaning(expression: Expression, context: Context): Meaning | undefined {
    const { model } = this.calculus;
    const { scope } = context;
    switch (expression.kind) {
      case "name": {
        if (model.inputs?.has(expression.name, scope)) return this.input(expression);
        if (model.lexicon.isCell(expression, scope)) return this.cell(expression, context);
        if (model.lexicon.isBuiltIn(expression, scope) && !model.words.known.has(expression.name))
          return this.builtIn(expression, context);
        return model.words.has(expression.name) ? constant(qid(expression.name), "name") : undefined;
      }
      case "indexed":
        return model.lexicon.isCell(expression.family, scope) ? this.cell(expression, context) : undefined;
      case "field": {
        const value = model.lookup(scope).other!(expression, model.lookup(scope))!;
        return context.compile({ kind: "literal", value, span: expression.span });
      }
      case "call":
        if (expression.callee.name === "size") return this.size(expression, context);
        if (expression.callee.name === "total") return this.total(expression);
        return expression.callee.name === "value" ? this.value(expression, context) : undefined;
      default:
        return undefined;
    }
  }

  private input(name: Name): Meaning {
    const { inputs, lexicon } = this.calculus.model;
    const [value, type] = [inputs!.values.get(name.name)!, TYPES[lexicon.kindOf(name, undefined)]];
    // Reading the term puts the state's condition in force.
    return { type, evaluate: ({ term: _ }) => (type === "boolean" ? plainValue(value) : value) };
  }

  private builtIn({ name, span }: Name, context: Context): Meaning {
    if (name === "now") return context.compile({ kind: "name", name: "time", span });
    return { type: "space", evaluate: this.pathIn(context) };
  }

  /** That of the innermost `value` around, or else the root. */
  private pathIn({ scope }: Context): () => Term {
    const [binding, root] = [bindingOf(scope, SPACE), this.calculus.symbols.root.constant!];
    return binding === undefined ? () => root : () => binding.value!;
  }

  private memoryIn(context: Context): (state: StateView) => Term {
    const { memories, states } = this.calculus;
    const path = this.pathIn(context);
    return (state) => memories!.of(states.agents(state.term, path())[0]);
  }

  private cell(expression: Name | Indexed, context: Context): Meaning {
    const { model, memories } = this.calculus;
    const name = expression.kind === "name" ? expression : expression.family;
    model.data.checkCell(name, expression.kind === "indexed", context.scope);
    this.refuseAbsent(name, context);
    const index = expression.kind === "indexed" ? context.compile(expression.index) : undefined;
    const [path, memory, plain] = [this.pathIn(context), this.memoryIn(context), memories!.key(name.name)];
    // A query has to be a condition or a number before it is evaluated, so a cell that starts as true or false stays so.
    const isTruth = model.survey.kindOfCell(name.name, true) === "boolean";
    const evaluate = (state: StateView): Term => {
      const key = index === undefined ? plain : memories!.key(name.name, index.evaluate(state));
      const value = memories!.content(memory(state), key);
      if (value !== undefined) return isTruth ? asBoolean(value, expression.span) : value;
      const { message, span, hint } = noSuchCell(model, memories!.data, key, path(), expression.span);
      throw new NoValue(message, span, hint?.startsWith("A space") ? adviceOnCell(name.name, model, true) : hint);
    };
    const type = isTruth ? "boolean" : TYPES[model.survey.kindOfCell(name.name)];
    return { ...needsOf({ type, evaluate, sees: [name.name] }, ...(index ? [index] : [])), type, evaluate };
  }

  /** Cells are declared, so a fixed space that lacks one never has it. Inside `value`, a test may guard the cell. */
  private refuseAbsent({ name, span }: Name, { scope }: Context): void {
    const { model } = this.calculus;
    if (bindingOf(scope, SPACE) !== undefined || model.root.cells?.has(name)) return;
    throw new InputError(`the root has no cell ${name}`, span, adviceOnCell(name, model, true));
  }

  private size(call: Call, context: Context): Meaning {
    const { model, memories } = this.calculus;
    const { name } = countedBy(call, model);
    const kind = qid(name);
    const memory = this.memoryIn(context);
    return {
      type: "number",
      sees: [name],
      evaluate: (state) => countOf(memories!.data.letters, memories!.mailbox(memory(state), kind)),
    };
  }

  private total({ args, span }: Call): Meaning {
    const { records } = this.calculus.model.survey;
    const [only] = args;
    if (args.length !== 1 || only.kind !== "name") throw new InputError("total takes the name of a record", span);
    const { name } = only;
    if (!records.has(name)) {
      const all = records.size === 0 ? `Let a process record ${name}.` : `The records are ${[...records].join(", ")}.`;
      throw new InputError(`no process records ${name}`, only.span, didYouMean(name, records) ?? all);
    }
    return counter({ kind: "total", name }, (state) => {
      const sum = state.total!(name);
      return isFloat(sum) ? fromNumber(floatValue(sum)) : sum;
    });
  }

  private value({ args, span }: Call, outer: Context): Meaning {
    checkCount("value(s, e)", 2, args, span);
    const { model, states, rules, constraints, printer } = this.calculus;
    const [space, context] = [this.space(args[0], outer), outer.binding(SPACE, "space")];
    const inSpace =
      (evaluate: (state: StateView, path: Term) => Term): Meaning["evaluate"] =>
      (state) =>
        evaluate(state, (context.scope.value = space.evaluate(state)));
    if (!model.lexicon.hasVariables(args[1], outer.scope)) {
      const inner = context.compile(args[1]);
      return { ...needsOf(space, inner), type: inner.type, evaluate: inSpace((state) => inner.evaluate(state)) };
    }
    const { parts, checked, of } = this.operand(args[1], context, (setting) => constraints.operand(args[1], setting));
    const evaluate = inSpace((state, path) => {
      const [{ solver }, store] = [rules.host, states.storeAt(state.term, path)];
      const { kind, term, members } = of(state);
      const value = kind !== undefined || isRational(term!) ? term : solver.uniqueValue(store, term!);
      if (value !== undefined) return members ? qid(members[value as number]) : value;
      const why = solver.satisfiable(store) ? "leaves more than one" : "is inconsistent";
      throw new NoValue(`${excerpt(args[1].span)} has no value in ${printer.path(path)}, whose store ${why}`, span);
    });
    const type = checked.members ? "name" : checked.kind ? "any" : checked.sort === "Bool" ? "boolean" : "number";
    return { ...needsOf(space, ...parts, { type, evaluate, reads: [SOLVER] }), type, evaluate };
  }

  /** `build` makes it of the expression, in a setting whose parts without variables are state expressions. */
  operand(expression: Expression, context: Context, build: (setting: Reading) => Operand): Built {
    const around = bindingsIn(context.scope).length;
    const parts = new Map<Expression, { readonly meaning: Meaning; readonly bindings: Binding[] }>();
    let present: StateView | undefined;
    let isChecked = false;
    const read: Reading["read"] = (part, { scope }, wanted) => {
      // The indices of the constraint's own quantifiers.
      const own = bindingsIn(scope).slice(around);
      if (!parts.has(part)) {
        const inner = own.reduce((outer: Context, { name }) => outer.binding(name, "number"), context);
        parts.set(part, {
          meaning: inner.compile(part, wanted && TYPES[wanted]),
          bindings: bindingsIn(inner.scope).slice(around),
        });
      }
      const { meaning, bindings } = parts.get(part)!;
      bindings.forEach((binding, i) => (binding.value = own[i].value));
      return { kind: kindOf(meaning.type), value: isChecked ? meaning.evaluate(present!) : meaning.constant };
    };
    const checked = build({ scope: context.scope, read });
    isChecked = true;
    const meanings = [...parts.values()].map(({ meaning }) => meaning);
    const isFixed = meanings.every(({ rises, falls }) => rises && falls);
    const compute = (): Operand => build({ scope: context.scope, read });
    const get = isFixed ? context.remember(expression, compute) : compute;
    return { parts: meanings, isFixed, checked, of: (state) => ((present = state), get()) };
  }
}
