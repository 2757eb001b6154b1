// Follows each `run` as far as the text says where it goes, and refuses a cell that the space there does not have.
import { InputError } from "../../diagnostic/errors.js";
import { boundsOf, evaluate, truthOf } from "../../property/constant.js";
import type { Scope } from "../../property/scope.js";
import { type Expression, partsOf } from "../../syntax/expression.js";
import { isInteger, isQid } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import { attempt } from "../shared/expressions.js";
import { boundIn, withParameters } from "./bindings.js";
import { Kinds } from "./kinds.js";
import { adviceOnCell } from "./memory.js";
import type { Model } from "./model.js";
import { visitParts } from "./parts.js";
import { type Space, newSpace, pathText, showName } from "./space.js";
import { type Process, isRange } from "./tree.js";

/** The parts of an expression that are evaluated whenever it is. */
function surePartsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "conditional") return [expression.test];
  if (expression.kind === "quantified") return partsOf(expression).slice(0, -1);
  const stops = expression.kind === "binary" && ["and", "or", "implies"].includes(expression.operator);
  return stops ? [expression.left] : partsOf(expression);
}

/** The processes have no other problem. */
export function checkPlacement(model: Model): void {
  const { lexicon, definitions, paths } = model;
  const kinds = new Kinds(model);
  const called = new Map<string, Set<Space>>();
  const open: [Process, Scope, Space][] = [];
  const fixed = <T>(expressions: readonly Expression[], scope: Scope, compute: () => T): T | undefined =>
    attempt(() => (expressions.every((each) => kinds.check(each, scope).isFixed) ? compute() : undefined));
  const valueOf = (expression: Expression, scope: Scope): Term | undefined =>
    fixed([expression], scope, () => evaluate(expression, model.lookup(scope)));
  const childOf = (space: Space, name: Term): Space => space.children.get(showName(name)) ?? newSpace(name, space);

  function checkCells(expression: Expression, scope: Scope, space: Space): void {
    for (const part of surePartsOf(expression)) checkCells(part, scope, space);
    const name = expression.kind === "indexed" ? expression.family : expression;
    if (name.kind !== "name" || !lexicon.isCell(name, scope)) return;
    const members = space.cells?.get(name.name);
    const refuse = (cell: string, hint: string): InputError =>
      new InputError(`the space ${pathText(space)} has no cell ${cell}`, expression.span, hint);
    if (members === undefined) throw refuse(name.name, adviceOnCell(name.name, model));
    const index = expression.kind === "indexed" ? valueOf(expression.index, scope) : undefined;
    if (index === undefined || !(isInteger(index) || isQid(index)) || members.has(showName(index))) return;
    const indices = [...members.keys()];
    throw refuse(`${name.name}[${showName(index)}]`, `Its indices go from ${indices[0]} to ${indices.at(-1)}.`);
  }

  /** Where the parts of the process start, if that is known and they are sure to be reached. */
  function destinationOf(process: Process, scope: Scope, space: Space): Space | undefined {
    if ("space" in process) {
      const name = valueOf(process.space, scope);
      if (name === undefined || !(isInteger(name) || isQid(name))) return undefined;
      if (process.kind === "in") return childOf(space, name);
      return space.name !== undefined && showName(space.name) === showName(name) ? space.parent : undefined;
    }
    if (process.kind !== "go") return process.kind === "watch" || process.kind === "use" ? undefined : space;
    const target = valueOf(process.target, scope);
    return target !== undefined && paths.has(target) ? paths.namesOn(target).reduce(childOf, model.root) : undefined;
  }

  function runsAtAll(process: Process, scope: Scope): boolean {
    if (!("loop" in process) || process.loop === undefined) return true;
    const { domain, filter } = process.loop;
    if (filter !== undefined || !isRange(domain))
      return filter === undefined && "items" in domain && domain.items.length > 0;
    const [first, last] = fixed([domain.from, domain.to], scope, () => boundsOf(domain, model.lookup(scope))) ?? [1, 0];
    return first <= last;
  }

  function isReached(part: Process, process: Process, scope: Scope): boolean {
    if (process.kind === "if")
      return (
        fixed([process.condition], scope, () => truthOf(process.condition, model.lookup(scope))) ===
        (part === process.body)
      );
    const weight = "branches" in process ? process.branches.find(({ body }) => body === part)!.weight : undefined;
    return weight === undefined ? !("where" in process && process.where) : (valueOf(weight, scope) ?? 0) !== 0;
  }

  function follow(process: Process, outer: Scope, space: Space): void {
    if (!runsAtAll(process, outer)) return;
    const next = destinationOf(process, outer, space);
    visitParts(process, outer, lexicon, {
      expression(expression, usage, scope) {
        if (usage !== "carried") definitions.check(expression, () => checkCells(expression, scope, space));
      },
      process: (part, scope) => void (next && isReached(part, process, scope) && open.push([part, scope, next])),
    });
    const proc =
      process.kind === "use" &&
      !boundIn(outer, process.name.name) &&
      !muNames.has(process.name.name) &&
      definitions.procs.get(process.name.name);
    if (process.kind === "mu") muNames.add(process.name.name);
    // A space that is not declared is a new object each time, so a recursion is not followed into one.
    const isDeclared = space === model.root || space.parent!.children.get(showName(space.name!)) === space;
    if (!proc || !isDeclared || called.get(proc.name.name)?.has(space)) return;
    called.set(proc.name.name, (called.get(proc.name.name) ?? new Set<Space>()).add(space));
    open.push([proc.body, withParameters(proc.scope, proc.parameters), space]);
  }

  const muNames = new Set<string>();
  const spaces = [model.root];
  for (const space of spaces) {
    for (const child of space.children.values()) spaces.push(child);
    for (const { process, scope } of space.processes) open.push([process, scope, space]);
    for (let next = open.pop(); next !== undefined; next = open.pop()) follow(...next);
  }
}
