import { InputError, type Source } from "../diagnostic/errors.js";

/** In bytes, or for a text that is already decoded, in characters. */
export const LARGEST_INPUT = 64 * 2 ** 20;

function refusal(name: string, message: string, hint: string): InputError {
  return new InputError(message, { source: { name, text: "" }, start: 0, end: 0 }, hint);
}

export function tooLarge(name: string): InputError {
  return refusal(name, "the input is larger than the limit of 64 MB", "Use a parameter and a loop to say it shorter.");
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function wideEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 512);
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > sample.length / 4 && zeros[0] < zeros[1] / 8) return "utf-16le";
  if (zeros[0] > sample.length / 4 && zeros[1] < zeros[0] / 8) return "utf-16be";
  return undefined;
}

/** What Windows puts in Latin-1's unused range 0x80 to 0x9f. Node's own decoder for it differs between versions. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function latin1(byte: number): string {
  return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
}

const BATCH = 4096;

/** Holds only a batch of pieces at a time: a file can have more lines than the heap has room for strings. */
function joined(pieces: Iterable<string>): string {
  const batches: string[] = [];
  const batch: string[] = [];
  for (const piece of pieces) if (batch.push(piece) === BATCH) batches.push(batch.splice(0).join(""));
  return [...batches, ...batch].join("");
}

/** The text between the matches of a global pattern, each match giving way to `by`. */
function* replacing(text: string, pattern: RegExp, by: string): Generator<string> {
  let from = 0;
  for (let match; (match = pattern.exec(text)); from = pattern.lastIndex) yield text.slice(from, match.index) + by;
  yield text.slice(from);
}

/**
 * A file that was edited with two programs can hold both encodings, so each line is decided on its own. Lines are taken
 * `stride` bytes at a time for as long as they are UTF-8.
 */
function* decodeMixed(bytes: Uint8Array, stride: number): Generator<string> {
  const lenient = new TextDecoder("utf-8");
  for (let start = 0, end; start < bytes.length; start = end) {
    end = bytes.indexOf(0x0a, start + stride) + 1 || bytes.length;
    const lines = bytes.subarray(start, end);
    const text = lenient.decode(lines);
    if (!text.includes("\ufffd")) yield text;
    else if (stride > 0) yield* decodeMixed(lines, 0);
    else
      for (let at = 0; at < lines.length; at += BATCH)
        yield Array.from(lines.subarray(at, at + BATCH), latin1).join("");
  }
}

function decodeBytes(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  return wide === undefined ? decodeNarrow(bytes) : new TextDecoder(wide).decode(bytes);
}

function decodeNarrow(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return joined(decodeMixed(bytes.subarray(marked ? 3 : 0), BATCH));
  }
}

/**
 * The one place where input becomes text: from UTF-8, UTF-16 or Latin-1, with no byte-order mark, and with `\n` for
 * every kind of line end. Throws `InputError` for what is too large or is not text.
 */
export function decode(input: string | Uint8Array, name: string): string {
  if (input.length > LARGEST_INPUT) throw tooLarge(name);
  const text = typeof input === "string" ? input : decodeBytes(input);
  if (text.includes("\0")) throw refusal(name, "this is not a text file", "Save it as plain text, in UTF-8.");
  const lines = joined(replacing(text, /\r\n?|[\u2028\u2029]/g, "\n"));
  // A mark also starts a line where two files were joined, and DOS ends a file with Ctrl-Z.
  const plain = joined(replacing(lines, /^\ufeff+/gm, ""));
  return plain.endsWith("\x1a") ? plain.slice(0, -1) : plain;
}

const LINE_FEED = 0x0a;

/** Decodes bytes that come in pieces, a whole number of lines at a time, into the text that `decode` makes of them all. */
export class LineDecoder {
  private pieces: Uint8Array[] = [];
  private size = 0;
  private encoding: ReturnType<typeof wideEncoding> | "narrow";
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
    const encoding = (this.encoding ??= wideEncoding(bytes) ?? "narrow");
    let end = bytes.length;
    if (encoding === "narrow") end = all ? end : bytes.lastIndexOf(LINE_FEED) + 1;
    else if (!all) {
      const units = new DataView(bytes.buffer);
      for (end -= end % 2; end > 0 && units.getUint16(end - 2, encoding === "utf-16le") !== LINE_FEED;) end -= 2;
    }
    this.pieces = [bytes.slice(end)];
    this.size -= end;
    if (end === 0) return "";
    const lines = bytes.subarray(0, end);
    const text = encoding === "narrow" ? decodeNarrow(lines) : new TextDecoder(encoding).decode(lines);
    const unseen = text.slice(this.ahead);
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
