const INDENT = "    ";
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const BACKQUOTE = 0x60;
const SPACE = 0x20;
const TAB = 0x09;

/** Maude counts the bytes of UTF-8. Each half of a surrogate pair stands for two. */
const bytesOf = (code: number): number => (code < 0x80 ? 1 : code < 0x800 || code >> 11 === 0x1b ? 2 : 3);

const endsWord = (code: number): boolean => code === 0x2c || code === 0x28 || code === 0x5b || code === 0x7b;

/** The characters that are not simply one column wide, or that change how the next are read. */
const UNUSUAL = /[^\n !#-~]/g;

function nextUnusual(text: string, from: number): number {
  UNUSUAL.lastIndex = from;
  return UNUSUAL.test(text) ? UNUSUAL.lastIndex - 1 : text.length;
}

/** Whether a word starts here, outside a string. A word has the blank before it. */
function startsWord(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  if (code === SPACE || code === TAB) return true;
  return endsWord(text.charCodeAt(at - 1)) && text.charCodeAt(at - 2) !== BACKQUOTE;
}

/**
 * Breaks lines where Maude does: at a space or after one of `, ( [ {`, never inside a string, and not before a word
 * too long for a line of its own. The text starts in the first column.
 */
export function wrap(text: string, width: number): string {
  if (3 * text.length < width) return text;
  let wrapped = "";
  let copied = 0;
  let unusual = nextUnusual(text, 0);
  for (let line = 0, end = 0; line < text.length; line = end + 1) {
    end = text.indexOf("\n", line);
    if (end < 0) end = text.length;
    for (let at = line, column = 0; at < end;) {
      // Only the word that reaches the margin, or has an unusual character, needs to be read.
      if (unusual < at) unusual = nextUnusual(text, at);
      let word = Math.min(at + Math.max(width - 1 - column, 0), unusual);
      if (word >= end) break;
      while (word > at && !startsWord(text, word)) word--;
      const wordColumn = (column += word - at);
      let inString = false;
      at = word;
      do {
        const code = text.charCodeAt(at++);
        if (code === QUOTE) inString = !inString;
        column += code === TAB ? 8 - (column % 8) : bytesOf(code);
        if (code === BACKSLASH && inString && at < end) column += bytesOf(text.charCodeAt(at++));
      } while (at < end && (inString || !startsWord(text, at)));
      if (column < width || word === line) continue;
      const space = text.charCodeAt(word) === SPACE ? 1 : 0;
      const length = column - wordColumn - space;
      if (INDENT.length + space + length >= width) column %= width;
      else {
        wrapped += `${text.slice(copied, word)}\n${INDENT}`;
        copied = word + space;
        column = INDENT.length + length;
      }
    }
  }
  return wrapped + text.slice(copied);
}
