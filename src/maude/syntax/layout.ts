/** The text between two arguments, or what gives it where a `format` makes it depend on the indentation. */
export type Gap = string | ((layout: Layout) => string);

const PIECES_IN_A_CHUNK = 4096;

/** Gathers the text of a term. */
export class Layout {
  indentation = 0;
  private done = "";
  private recent = "";
  private pieces = 0;

  write(gap: Gap): void {
    this.recent += typeof gap === "string" ? gap : gap(this);
    if (++this.pieces % PIECES_IN_A_CHUNK !== 0) return;
    // Reading a character makes V8 copy the pieces into one string, while they are still cheap to collect.
    this.recent.charCodeAt(0);
    this.done += this.recent;
    this.recent = "";
  }

  text(): string {
    return this.done + this.recent;
  }
}

const BLANKS: Readonly<Record<string, string>> = { s: " ", n: "\n", t: "\t" };

/** A format word that writes no space of its own leaves the usual one. Colours are left out. */
function obey(word: string, usual: string, layout: Layout): string {
  let text = "";
  for (const letter of word) {
    if (letter === "+") layout.indentation++;
    else if (letter === "-") layout.indentation = Math.max(layout.indentation - 1, 0);
    else text += letter === "i" ? " ".repeat(layout.indentation) : (BLANKS[letter] ?? "");
  }
  return /[isnt]/.test(word) ? text : usual;
}

/** A format word as tokens, such as `\n` and `\r`. */
function spell(word: string, layout: Layout): string {
  let text = " ";
  for (const letter of word) {
    if (letter === "+" || letter === "-") obey(letter, "", layout);
    else if (letter !== "d") text += letter === "i" ? "\\s ".repeat(layout.indentation) : `\\${letter} `;
  }
  return text;
}

/** What comes before each argument of a mixfix form, and after the last. */
export type Gaps = (pieces: readonly string[], format: readonly string[] | undefined) => Gap[];

/** `between` gives what stands before the piece at an index, for that place's format word. */
function gapsWith(
  pieces: readonly string[],
  format: readonly string[] | undefined,
  between: (word: string, index: number, layout: Layout) => string,
): Gap[] {
  const words = format?.length === pieces.length + 1 ? format : [];
  const gap = (from: number, to: number): Gap => {
    const render = (layout: Layout): string => {
      let text = "";
      for (let i = from; i <= to; i++) text += between(words[i] ?? "d", i, layout) + (i < to ? pieces[i] : "");
      return text;
    };
    return words.slice(from, to + 1).some((word) => /[-+i]/.test(word)) ? render : render(new Layout());
  };
  const ends = [...pieces.flatMap((piece, i) => (piece === "_" ? [i] : [])), pieces.length];
  return ends.map((end, i) => gap(i === 0 ? 0 : ends[i - 1] + 1, end));
}

/** The gaps with the spaces that Maude puts between tokens, or that a `format` asks for. */
export function gapsOf(pieces: readonly string[], format: readonly string[] | undefined, spacesCommas: boolean): Gap[] {
  const isTight = (i: number): boolean =>
    i < 0 || i === pieces.length || (pieces[i].length === 1 && "()[]{},".includes(pieces[i]));
  const isSpaced = (i: number): boolean => (!isTight(i - 1) || (spacesCommas && pieces[i - 1] === ",")) && !isTight(i);
  return gapsWith(pieces, format, (word, i, layout) => obey(word, isSpaced(i) ? " " : "", layout));
}

/** The gaps for a list of tokens, in which a `format` shows as tokens too. */
export const tokenGapsOf: Gaps = (pieces, format) => gapsWith(pieces, format, (word, _, layout) => spell(word, layout));
