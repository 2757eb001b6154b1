// What a property can say of an sscc state: paths, and the functions on stores.
import { InputError } from "../../diagnostic/errors.js";
import { type Context, type Meaning, type Vocabulary, needsOf } from "../../property/meaning.js";
import type { Reason, StateView, Step } from "../../property/query.js";
import { bindingOf } from "../../property/scope.js";
import type { Call, Collection, Expression, Name } from "../../syntax/expression.js";
import { conjunctsOf } from "../../solver/index.js";
import { equal } from "../../term/order.js";
import { type Term, argument } from "../../term/term.js";
import { SOLVER, refuseVariable } from "../shared/constraints.js";
import { checkCount } from "../shared/definitions.js";
import { whyInconsistent, whyKnown } from "../shared/stores.js";
import type { Calculus } from "./calculus.js";
import { DataAtoms } from "./data-atoms.js";

const FORMS = new Map([
  ["knows", ["s", "c"]],
  ["inconsistent", ["s"]],
  ["empty", ["s"]],
  ["same", ["s", "t"]],
  ["pooled", ["{s, t, …}", "c"]],
]);

export function vocabularyOf(calculus: Calculus): Vocabulary {
  const { model, rules, constraints, printer, states } = calculus;
  const { paths } = model;
  const data = new DataAtoms(calculus, space);
  const { solver } = rules.host;
  function path({ items }: Collection, context: Context): Meaning {
    const names = items.map((item): Meaning => {
      const isWord =
        item.kind === "name" &&
        !bindingOf(context.scope, item.name) &&
        !model.lexicon.isCell(item, context.scope) &&
        (model.symbol(item) !== undefined || !model.definitions.observed(item.name));
      if (!isWord) return context.compile(item);
      const name = model.spaceName({ ...item, bare: true }, context.scope);
      return { type: "any", evaluate: () => name, constant: name };
    });
    const whole = (name: Term, i: number): Term => paths.asItem(name, items[i].span);
    const slip = model.spelling.ofPath(
      names.map(({ constant }, i) => (constant === undefined ? undefined : whole(constant, i))),
      items.map((item) => item.span),
    );
    if (slip !== undefined) rules.host.warn(slip);
    const pathOf = (all: Term[]): Term => paths.of(all.map(whole));
    const constant = names.every((name) => name.constant !== undefined) && pathOf(names.map((name) => name.constant!));
    if (constant) return { type: "space", evaluate: () => constant, constant, rises: true, falls: true };
    const fixed = names.every((name) => name.constant !== undefined || (name.rises && name.falls));
    const evaluate = (state: StateView): Term => pathOf(names.map((name) => name.evaluate(state)));
    return { ...needsOf(...names), type: "space", evaluate, rises: fixed, falls: fixed };
  }

  function space(expression: Expression, context: Context): Meaning {
    const isWord = expression.kind === "name" && !bindingOf(context.scope, expression.name);
    const isDeclared = (name: Name): boolean =>
      model.definitions.whatIs(name.name) !== undefined || model.lexicon.isBuiltIn(name, undefined);
    if (!isWord || (isDeclared(expression) && model.symbol(expression) === undefined)) {
      const meaning = context.compile(expression);
      if (meaning.type !== "any") return meaning.type === "space" ? meaning : context.compile(expression, "space");
      return { ...meaning, type: "space", evaluate: (state) => paths.asPath(meaning.evaluate(state), expression.span) };
    }
    const { name, span } = expression;
    const hint = name === "root" ? "The root is /." : `Write the path /${name}, or bind it, as in some ${name}: ….`;
    throw new InputError(`${name} is not a path`, span, hint);
  }

  function atom({ callee, args, span }: Call, context: Context): Meaning | undefined {
    const form = FORMS.get(callee.name);
    if (form === undefined) return undefined;
    checkCount(`${callee.name}(${form.join(", ")})`, form.length, args, span);
    let named = callee.name === "same" ? args : [args[0]];
    if (callee.name === "pooled") {
      if (args[0].kind !== "set") {
        throw new InputError("pooled takes a set of spaces", args[0].span, "Write pooled({/1, /2}, c).");
      }
      named = args[0].items;
    }
    const spaces = named.map((each) => space(each, context));
    const store = (state: StateView, i = 0): Term => states.storeAt(state.term, spaces[i].evaluate(state));
    // Stores only grow, unless the rules were edited.
    const grows = rules.stock && spaces.every(({ rises, falls }) => rises && falls);
    const about = {
      ...needsOf(...spaces, { type: "any", evaluate: () => true, reads: [SOLVER] }),
      type: "boolean" as const,
    };
    const because =
      (reasons: (state: StateView, paths: Term[], trace: readonly Step[]) => Reason[]): Meaning["explain"] =>
      (state, into) => {
        const paths = spaces.map((each) => each.evaluate(state));
        if (into.trace !== undefined) into.reasons.push(...reasons(state, paths, into.trace));
      };

    switch (callee.name) {
      case "inconsistent":
        return {
          ...about,
          evaluate: (state) => !solver.satisfiable(store(state)),
          rises: grows,
          explain: because((state, [at], trace) =>
            whyInconsistent(solver, printer.path(at), store(state), states.origin(at, trace)),
          ),
        };
      case "empty":
        return {
          ...about,
          evaluate: (state) => solver.valid(store(state)),
          falls: grows && !model.survey.constructs.has("local"),
        };
      case "same":
        return { ...about, evaluate: (state) => solver.equivalent(store(state), store(state, 1)) };
    }
    const { parts, isFixed, of } = data.operand(args[1], context, (setting) => ({
      sort: "Bool",
      term: constraints.constraint(args[1], setting),
    }));
    const known = (state: StateView): Term => of(state).term!;
    const stores = (state: StateView): Term[] => spaces.map((_, i) => store(state, i));
    return {
      ...about,
      ...needsOf({ ...about, evaluate: () => true }, ...parts),
      evaluate:
        callee.name === "knows"
          ? (state) => solver.entails(store(state), known(state))
          : (state) => solver.pooledEntails(stores(state), known(state)),
      rises: grows && isFixed,
      explain: because((state, paths, trace) => {
        const held = stores(state).map(conjunctsOf);
        const origins = paths.map((at) => states.origin(at, trace));
        const holder = (conjunct: Term): number => held.findIndex((all) => all.some((each) => equal(each, conjunct)));
        const names = paths.map((at) => printer.path(at)).join(", ");
        const together = constraints.terms.store(held.flat());
        const where = callee.name === "knows" ? names : `{${names}}`;
        return [
          whyKnown(solver, where, together, known(state), (conjunct) =>
            origins[Math.max(0, holder(conjunct))](conjunct),
          ),
        ];
      }),
    };
  }

  return {
    meaning(expression, context): Meaning | undefined {
      if (expression.kind === "path") return path(expression, context);
      refuseVariable(expression, model.variables, "knows(/, ");
      return (expression.kind === "call" ? atom(expression, context) : undefined) ?? data.meaning(expression, context);
    },
    functions: [...FORMS.keys(), "value", "size", "total", "abs", "min", "max"],
    records: () => model.survey.records,
    labels: () => rules.labels(),
    members: {
      type: "space",
      persist: rules.stock,
      of: (state) => states.agents(state.term).map((agent) => argument(agent, 0)),
      show: (member) => printer.path(member),
    },
  };
}
