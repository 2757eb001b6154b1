import type { Signature, Sort } from "../../term/signature.js";

/** What META-TERM reads in a quoted identifier: `Nat`, `[Nat]`, `0.Nat` or `N:Nat`. */
export type Identifier =
  | { readonly sort: "Sort" | "Kind" }
  | { readonly sort: "Constant" | "Variable"; readonly name: string; readonly type: string };

const MOST_REMEMBERED = 1 << 16;

/** A word, or in the first group a bracket or comma. */
const PIECE = /(`[[\]{},])|(?:"(?:[^"\\]|\\.)*"|`[^[\]{},]|[^.:`"])+/g;

/** Folds each word to `w`, and then each list of parameters, as in `Map{w,List{w}}`, into the word before it. */
function typeSort(text: string): "Sort" | "Kind" | undefined {
  if (!/[.:`"]/.test(text)) return text === "" ? undefined : "Sort";
  let shape = text.replace(PIECE, (_, mark?: string) => mark ?? "w");
  for (let last = ""; shape !== last;) [last, shape] = [shape, shape.replace(/w`\{w(?:`,w)*`\}w?/g, "w")];
  return shape === "w" ? "Sort" : /^`\[w(?:`,w)*`\]$/.test(shape) ? "Kind" : undefined;
}

export function readIdentifier(text: string): Identifier | undefined {
  const isPlain = !/[`"]/.test(text);
  const sort = isPlain && /[.:]/.test(text) ? undefined : typeSort(text);
  if (sort !== undefined) return { sort };
  const cut = Math.max(text.lastIndexOf("."), text.lastIndexOf(":"));
  const type = text.slice(cut + 1);
  if (cut <= 0 || typeSort(type) === undefined) return undefined;
  return { sort: text[cut] === "." ? "Constant" : "Variable", name: text.slice(0, cut), type };
}

/** In a signature that has META-TERM, gives quoted identifiers the subsorts of Qid that their spelling calls for. */
export function sortIdentifiers(signature: Signature): void {
  const literals = signature.special("meta-application")?.kind.literals;
  if (literals === undefined) return;
  const known = new Map<string, Sort | null>();
  literals.refineQid ??= (text) => {
    let sort = known.get(text);
    if (sort === undefined) {
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(text, (sort = signature.sort(readIdentifier(text)?.sort ?? "") ?? null));
    }
    return sort ?? undefined;
  };
}

/** The name of a sort, a module or a label as one token. */
export const quotedText = (name: string): string => name.replace(/(?<!`)[()[\]{},]/g, "`$&");
export const unquoted = (text: string): string => (text.includes("`") ? text.replace(/`(?=[[\]{},])/g, "") : text);

export const quotedType = (sort: Sort): string => quotedText(sort.name);
