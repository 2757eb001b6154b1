// What can be told of a `set`, a `send` or a `take` when the file loads.
import { InputError } from "../../diagnostic/errors.js";
import type { Scope } from "../../property/scope.js";
import { type Expression, namesIn } from "../../syntax/expression.js";
import { type Kind, boundIn } from "./bindings.js";
import { refuseRepeats } from "./declared-data.js";
import type { Model } from "./model.js";
import { withBinders } from "./parts.js";
import type { Assigning, Posting } from "./tree.js";

/** No event would tell a guard that its time has come. */
export function refuseClock(guard: Expression, outer: Scope, { lexicon, survey }: Model): void {
  const isPassed = (part: Expression, scope: Scope): boolean =>
    part.kind === "name" && boundIn(scope, part.name)?.role === "constraint";
  const span = lexicon.clockIn(guard, outer)?.span ?? (lexicon.find(guard, outer, isPassed) && survey.carriedClock);
  if (span)
    throw new InputError("a guard cannot read now", span, "Use wait, or name the time first: let t = now -> ….");
}

/** `check` notes the problems of one expression. */
export function checkGuarded(
  action: Assigning | Posting,
  scope: Scope,
  model: Model,
  check: (expression: Expression, scope: Scope, wanted: Kind[]) => unknown,
): void {
  const { definitions, data, lexicon } = model;
  const inner = action.kind === "take" ? withBinders(scope, action.fields) : scope;
  if (action.kind === "set") {
    for (const { cell, value } of action.assignments) {
      definitions.check(cell, () =>
        data.checkCell(cell.kind === "name" ? cell : cell.family, cell.kind !== "name", scope),
      );
      if (cell.kind === "indexed") check(cell.index, scope, ["number", "name", "path"]);
      check(value, scope, []);
    }
    definitions.check(action, () =>
      refuseRepeats(action.assignments.flatMap(({ cell }) => (cell.kind === "name" ? cell : []))),
    );
  } else {
    const { kind, fields } = action;
    const binders = fields.flatMap((field) => (kind === "take" && field.kind === "unknown" && field.binds) || []);
    const given = fields.filter((field) => kind === "send" || field.kind !== "unknown");
    definitions.check(action, () => {
      data.checkFields(action);
      refuseRepeats(binders);
      for (const name of given.flatMap((field) => namesIn(field))) {
        if (!binders.some((each) => each.name === name.name) || !lexicon.isWord(name, scope)) continue;
        const hint = `Bind both fields, and compare them in a where.`;
        throw new InputError(`${name.name} is bound by this pattern, so it has no value in it`, name.span, hint);
      }
      if (kind === "take") for (const field of given) refuseClock(field, scope, model);
    });
    for (const field of given) check(field, scope, []);
  }
  const { where } = action;
  if (where === undefined) return;
  check(where, inner, ["boolean"]);
  definitions.check(where, () => refuseClock(where, inner, model));
}
