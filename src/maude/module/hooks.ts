// A user may put a built-in's hook on an operator. Its code assumes the form that the built-in files declare it with.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { maudeFiles } from "../../generated/maudeFiles.js";
import { BUBBLE } from "../syntax/bubbles.js";
import type { OperatorSyntax } from "../syntax/tree.js";
import { entriesOf } from "./library.js";

/** Hooks of the operators that sscc derives, which need more than a declaration can say. */
const DERIVED = ["sort-test", "smt-number", "weigh"];

/** Only the modules that mention the hook are read. */
function builtinUses(hook: string): OperatorSyntax[] {
  return Object.entries(maudeFiles).flatMap(([path, text]) => {
    const mention = `id-hook ${hook}`;
    if (!text.includes(mention)) return [];
    return entriesOf(path)
      .filter(({ start }, i, all) => text.slice(start, all[i + 1]?.start).includes(mention))
      .map((entry) => entry.read())
      .flatMap((item) => (item.kind === "module" ? item.declarations : []))
      .flatMap((each) => (each.kind === "operators" && each.attributes.special?.[0] === hook ? [each] : []));
  });
}

/** Hooks that only mark an operator, and so fit any. */
const MARKS = ["refused", "urgent-message", "external-object", BUBBLE];

export function checkHook({ attributes, domain, span }: OperatorSyntax): void {
  const hook = attributes.special?.[0];
  if (hook !== undefined && maudeFiles[span.source.name] !== span.source.text) checkArity(hook, domain.length, span);
}

const knownArities = new Map<string, number[]>();

export function checkArity(hook: string, arity: number, span: Span): void {
  if (MARKS.includes(hook)) return;
  if (DERIVED.includes(hook)) throw new InputError(`the hook ${hook} cannot be declared`, span, "Remove the special.");
  const arities = knownArities.get(hook) ?? [...new Set(builtinUses(hook).map((use) => use.domain.length))].sort();
  if (arities.length > 0) knownArities.set(hook, arities);
  if (arities.length === 0 || arities.includes(arity)) return;
  throw new InputError(
    `the hook ${hook} takes ${arities.join(" or ")} argument${arities.join() === "1" ? "" : "s"}, not ${arity}`,
    span,
  );
}
