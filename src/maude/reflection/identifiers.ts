import type { Signature, Sort } from "../../term/signature.js";

/** What META-TERM reads in a quoted identifier: `Nat`, `[Nat]`, `0.Nat` or `N:Nat`. */
export type Identifier =
  | { readonly sort: "Sort" | "Kind" }
  | { readonly sort: "Constant" | "Variable"; readonly name: string; readonly type: string };

/** A word, or in the first group a bracket or comma. */
const PIECE = /(`[[\]{},])|(?:"(?:[^"\\]|\\.)*"|`[^[\]{},]|[^.:`"])+/g;

/** Folds each word to `w`, and then each list of parameters, as in `Map{w,List{w}}`, into the word before it. */
function typeSort(text: string): "Sort" | "Kind" | undefined {
  let shape = text.replace(PIECE, (_, mark?: string) => mark ?? "w");
  for (let last = ""; shape !== last;) [last, shape] = [shape, shape.replace(/w`\{w(?:`,w)*`\}w?/g, "w")];
  return shape === "w" ? "Sort" : /^`\[w(?:`,w)*`\]$/.test(shape) ? "Kind" : undefined;
}

export function readIdentifier(text: string): Identifier | undefined {
  const sort = typeSort(text);
  if (sort !== undefined) return { sort };
  const cut = Math.max(text.lastIndexOf("."), text.lastIndexOf(":"));
  const type = text.slice(cut + 1);
  if (cut <= 0 || typeSort(type) === undefined) return undefined;
  return { sort: text[cut] === "." ? "Constant" : "Variable", name: text.slice(0, cut), type };
}

/** In a signature that has META-TERM, gives quoted identifiers the subsorts of Qid that their spelling calls for. */
export function sortIdentifiers(signature: Signature): void {
  if (signature.special("meta-application") === undefined) return;
  const known = new Map<string, Sort | undefined>();
  signature.literals.refineQid = (text) => {
    if (!known.has(text)) known.set(text, signature.sort(readIdentifier(text)?.sort ?? ""));
    return known.get(text);
  };
}

export const quotedType = (sort: Sort): string => sort.name.replace(/[[\]{},]/g, "`$&");

export function typeNamed(quoted: string, signature: Signature): Sort | undefined {
  const name = quoted.replaceAll("`", "");
  if (!name.startsWith("[")) return signature.sort(name);
  // A kind is named by any of its sorts. The first ends at a comma outside braces.
  const ends = [...name.matchAll(/[,\]]/g)];
  return ends.map(({ index }) => signature.sort(name.slice(1, index))).find((sort) => sort !== undefined)?.kind.top;
}
