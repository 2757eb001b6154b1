const INDENT = "    ";
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const BACKQUOTE = 0x60;
const SPACE = 0x20;
const TAB = 0x09;

/** Maude counts the bytes of UTF-8. Each half of a surrogate pair stands for two. */
const bytesOf = (code: number): number => (code < 0x80 ? 1 : code < 0x800 || code >> 11 === 0x1b ? 2 : 3);

const isBlank = (code: number): boolean => code === SPACE || code === TAB;

/** Whether one of `, ( [ {`, with no backquote, stands before this place. */
function followsMark(text: string, at: number): boolean {
  const code = text.charCodeAt(at - 1);
  return (code === 0x2c || code === 0x28 || code === 0x5b || code === 0x7b) && text.charCodeAt(at - 2) !== BACKQUOTE;
}

/** The characters that are not simply one column wide, or that change how the next are read. */
const UNUSUAL = /[^\n !#-~]/g;

function nextUnusual(text: string, from: number): number {
  UNUSUAL.lastIndex = from;
  return UNUSUAL.test(text) ? UNUSUAL.lastIndex - 1 : text.length;
}

/** Whether a word starts here, outside a string. A word has the blank before it. */
const startsWord = (text: string, at: number): boolean => isBlank(text.charCodeAt(at)) || followsMark(text, at);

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
      if (column < width) continue;
      if (word === line && !isBlank(text.charCodeAt(word))) {
        // A line's first word stays where it is. Between a comma and a blank, Maude sees one more, which is empty.
        if (followsMark(text, at) && isBlank(text.charCodeAt(at))) column %= width;
        continue;
      }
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
