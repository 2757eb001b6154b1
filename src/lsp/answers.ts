// What an editor asks about one place in a document. The language server and the playground both answer with these.
import type { Source, Span } from "../diagnostic/errors.js";
import { type Entity, lineBefore, occurrenceAt, textAt } from "./names.js";
import type { Reading } from "./reading.js";

export interface Completions {
  /** Where the word that is being typed starts. */
  readonly from: number;
  /** The likeliest first. */
  readonly options: readonly { readonly name: string; readonly what: string; readonly declaration?: string }[];
}

export interface Hover {
  readonly from: number;
  readonly to: number;
  /** As in "parameter loss". */
  readonly title: string;
  readonly declaration?: string;
  /** The comment above the declaration, or after it on its line. */
  readonly comment?: string;
}

const MOST_LINES = 12;
const LONGEST_LINE = 200;
const MOST_OVERLOADS = 6;
const COMMENT = /^\s*(?:\/\/|---|\*\*\*)(?!!) ?(.*)$/;

function shown(whole: Span, mostLines: number): string {
  const end = Math.min(whole.end, whole.start + (mostLines + 1) * LONGEST_LINE);
  const lines = textAt({ ...whole, end }).split(/\r?\n/);
  const indent = /^[ \t]*/.exec(lineBefore(whole.source, whole.start))![0];
  const kept = lines.slice(0, mostLines).map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
  return kept.join("\n") + (lines.length > mostLines || end < whole.end ? " …" : "");
}

function commentOn({ source, start, end }: Span): string | undefined {
  const after = COMMENT.exec(/^.*/.exec(source.text.slice(end, end + 2 * LONGEST_LINE))![0])?.[1];
  if (after !== undefined) return after;
  const lines = source.text.slice(Math.max(start - MOST_LINES * LONGEST_LINE, 0), start).split(/\r?\n/);
  if (lines.pop()!.trim() !== "") return undefined;
  const above = lines.slice(lines.findLastIndex((line) => !COMMENT.test(line)) + 1);
  return above.map((line) => COMMENT.exec(line)![1]).join("\n") || undefined;
}

/** For a local name, the line that binds it. */
function declarationOf({ declared, scope }: Entity, mostLines: number): string | undefined {
  if (declared === undefined) return undefined;
  const { name, whole } = declared;
  if (scope === undefined) return shown(whole, mostLines);
  return shown({ ...whole, start: Math.max(whole.start, name.start - lineBefore(name.source, name.start).length) }, 1);
}

export function completionsAt({ names }: Reading, source: Source, offset: number): Completions {
  const from = names.wordStart(source, offset);
  if (from === undefined) return { from: offset, options: [] };
  const options = new Map<string, Completions["options"][number]>();
  for (const { name, what, entity } of names.suggestions(source, offset)) {
    if (!options.has(name)) options.set(name, { name, what, declaration: entity && declarationOf(entity, 1) });
  }
  return { from, options: [...options.values()] };
}

export function hoverAt({ names }: Reading, source: Source, offset: number): Hover | undefined {
  const found = occurrenceAt(names, source, offset);
  if (found === undefined) return undefined;
  const [{ name, what, declared, scope, fixed }] = found.entities;
  if (what === "name" || (what === "function" && declared === undefined)) return undefined;
  const declarations = [...new Set(found.entities.flatMap((each) => declarationOf(each, MOST_LINES) ?? []))];
  return {
    from: found.start,
    to: found.end,
    title: `${fixed && what !== "built-in" && declared ? "built-in " : ""}${what} ${name}`,
    declaration: declarations.slice(0, MOST_OVERLOADS).join("\n") || undefined,
    comment: declared && scope === undefined ? commentOn(declared.whole) : undefined,
  };
}
