import { InputError, type Source } from "../diagnostic/errors.js";

/** In bytes, or for a text that is already decoded, in characters. */
export const LARGEST_INPUT = 64 * 2 ** 20;

function refusal(name: string, message: string, hint: string): InputError {
  return new InputError(message, { source: { name, text: "" }, start: 0, end: 0 }, hint);
}

export function tooLarge(name: string): InputError {
  return refusal(name, "the input is larger than the limit of 64 MB", "Use a parameter and a loop to say it shorter.");
}

/** UTF-16 starts with its byte-order mark, or else with an ASCII character, half of which is zero. */
function unicodeOf([first, second]: Uint8Array): string {
  if (first === 0 || (first === 0xfe && second === 0xff)) return "utf-16be";
  return second === 0 || (first === 0xff && second === 0xfe) ? "utf-16le" : "utf-8";
}

function textOf(bytes: Uint8Array, encoding = unicodeOf(bytes)): string {
  try {
    return new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes);
  } catch {
    // A file that was edited with two programs can hold UTF-8 and Latin-1, so each line is decided on its own.
    const utf8 = new TextDecoder();
    // Unless it streams, the decoder of some versions of Node leaves out what Windows added to Latin-1.
    const latin1 = new TextDecoder("latin1").decode(bytes, { stream: true });
    return latin1.replace(/^.*[\xc2-\xf4][\x80-\xbf\u0100-\uffff].*/gm, (line, at: number) => {
      const other = utf8.decode(bytes.subarray(at, at + line.length));
      return other.includes("\ufffd") ? line.replace(/^ï»¿/, "") : other;
    });
  }
}

/**
 * The one place where input becomes text: from UTF-8, UTF-16 or Latin-1, with no byte-order mark, and with `\n` for
 * every kind of line end. Throws `InputError` for what is too large or is not text.
 */
export function decode(input: string | Uint8Array, name: string): string {
  if (input.length > LARGEST_INPUT) throw tooLarge(name);
  const text = typeof input === "string" ? input : textOf(input);
  if (text.includes("\0")) throw refusal(name, "this is not a text file", "Save it as plain text, in UTF-8.");
  // In pieces, as a file can have more lines than the heap has room for strings.
  const lines = text.replace(/[^]{1,65536}\n?/g, (piece) => piece.split(/\r\n?|[\u2028\u2029]/).join("\n"));
  // A mark also starts a line where two files were joined, and DOS ends a file with Ctrl-Z.
  const plain = lines.replace(/^\ufeff+/gm, "");
  return plain.endsWith("\x1a") ? plain.slice(0, -1) : plain;
}

const LINE_FEED = 0x0a;

/** Decodes bytes that come in pieces, a whole number of lines at a time, into the text that `decode` makes of them all. */
export class LineDecoder {
  private pieces: Uint8Array[] = [];
  private size = 0;
  private encoding: string | undefined;
  /** A first byte that is a line feed ends a line, though it does not yet show the encoding. */
  private ahead = 0;

  constructor(private readonly name: string) {}

  /** Whether a line has begun and not ended. */
  get isMidLine(): boolean {
    return this.size > this.ahead;
  }

  /** The lines that this piece completes. */
  push(piece: Uint8Array): string {
    const mayEndLine = piece.includes(LINE_FEED) || this.pieces.at(-1)?.at(-1) === LINE_FEED;
    this.pieces.push(piece);
    this.size += piece.length;
    if (this.size > LARGEST_INPUT) throw tooLarge(this.name);
    if (!mayEndLine) return "";
    if (this.encoding !== undefined || this.size > 1) return this.take(false);
    this.ahead = 1;
    return "\n";
  }

  /** The last line, which has no end. */
  end(): string {
    return this.take(true);
  }

  private take(all: boolean): string {
    const bytes = new Uint8Array(this.size);
    this.pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
    const encoding = (this.encoding ??= unicodeOf(bytes));
    let end = bytes.length;
    if (encoding === "utf-8") end = all ? end : bytes.lastIndexOf(LINE_FEED) + 1;
    else if (!all) {
      const units = new DataView(bytes.buffer);
      for (end -= end % 2; end > 0 && units.getUint16(end - 2, encoding === "utf-16le") !== LINE_FEED;) end -= 2;
    }
    this.pieces = [bytes.slice(end)];
    this.size -= end;
    if (end === 0) return "";
    const unseen = textOf(bytes.subarray(0, end), encoding).slice(this.ahead);
    this.ahead = 0;
    return decode(unseen, this.name);
  }
}

/** A text; the bytes of a file, in UTF-8, UTF-16 or Latin-1; or either with the name that messages give it. */
export type Text = string | Uint8Array | { readonly name: string; readonly text: string | Uint8Array };

const isContent = (value: unknown): value is string | Uint8Array =>
  typeof value === "string" || ArrayBuffer.isView(value);

export function sourceOf(input: Text, defaultName: string): Source {
  const { name, text } = isContent(input) ? { name: defaultName, text: input } : { ...input };
  if (!isContent(text)) throw new InputError(`${defaultName} must be a string, a Uint8Array or { name, text }`);
  return { name: name ?? defaultName, text: decode(text, name ?? defaultName) };
}
