const PIECE = /[_()[\]{},]|(?:"(?:[^"\\]|\\[^])*"|[^_()[\]{},` ])+/g;
const BREAKS = /[_()[\]{},` ]/;

const standsAlone = (piece: string): boolean => piece.length === 1 && "_()[]{},".includes(piece);

/** The tokens of an operator's mixfix form, with `_` for each argument. */
export const piecesOf = (name: string): string[] => (BREAKS.test(name) ? (name.match(PIECE) ?? [name]) : [name]);

function join(pieces: readonly string[], between: string, escape: string): string {
  let name = "";
  for (const [i, piece] of pieces.entries()) {
    if (standsAlone(piece)) name += piece === "_" ? piece : escape + piece;
    else name += i > 0 && !standsAlone(pieces[i - 1]) ? between + piece : piece;
  }
  return name;
}

/** The one spelling of an operator's name: no backquotes, and a space only where two words would run together. */
export const operatorName = (tokens: readonly string[]): string =>
  tokens.length === 1 && !BREAKS.test(tokens[0]) ? tokens[0] : join(tokens.flatMap(piecesOf), " ", "");

/** An operator's name as a single token, with Maude's backquotes. */
export const quotedName = (name: string): string => (BREAKS.test(name) ? join(piecesOf(name), "`", "`") : name);

/** Where the sort of `X:Sort` starts, less one. The name of a view in its braces may have colons too. */
export function lastColon(text: string): number {
  const brace = text.indexOf("{");
  const before = brace < 0 ? -1 : text.lastIndexOf(":", brace);
  return before > 0 && !text.includes("}:") ? before : text.lastIndexOf(":");
}

export const sortName = (tokens: readonly string[]): string => tokens.join("").replace(/`(?=[{},])/g, "");

/** Replaces whole arguments in a structured name: with X for Nat, `Map{X,List{X}}` becomes `Map{Nat,List{Nat}}`. */
export function substituteArguments(name: string, replacements: ReadonlyMap<string, string>): string {
  if (!name.endsWith("}")) return name;
  return name.replace(/(?<=[{,])[^{},]+(?=[,}])/g, (argument) => replacements.get(argument) ?? argument);
}
