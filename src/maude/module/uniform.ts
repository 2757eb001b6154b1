import type { ModuleStatement } from "./module.js";

type Writable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

/** A copy with every field, in one order. Statements then have two hidden classes, which makes them quick to copy and read. */
export function uniform(statement: ModuleStatement, imports = statement.imports): Writable<ModuleStatement> {
  const { kind, left, conditions, label, metadata, owise, nonexec, variant, narrowing, prints, printed, span } =
    statement;
  const all = {
    kind,
    left,
    conditions,
    label,
    metadata,
    owise,
    nonexec,
    variant,
    narrowing,
    prints,
    printed,
    span,
    imports,
  };
  const copy = all as Writable<ModuleStatement>;
  if (copy.kind === "mb") copy.sort = (statement as typeof copy).sort;
  else copy.right = (statement as typeof copy).right;
  return copy;
}
