// The documents of an editor and the files around them: each is read once for as long as nothing that it reads changes.
import { InputError, type Source, type Span } from "../diagnostic/errors.js";
import type { LanguageName } from "../library/language.js";
import { holds, keyOf, type Occurrence, occurrenceAt, occurrencesOf } from "./names.js";
import { type Reader, readerFor, type Reading } from "./reading.js";

/** A file's name is the same wherever it is met. Its text is the editor's while it is open there. */
export interface Files {
  read(name: string): Source | undefined;
  /** The file that an `import` or a `load` names. Throws `InputError` if it cannot be read. */
  resolve(path: string, from: string): Source | undefined;
  /** The models that may import this one. */
  around(name: string): string[];
}

interface Entry {
  readonly language: LanguageName;
  readonly reader: Reader;
  reading?: Reading;
  /** Each file that the reading has asked for, and what it got. */
  asked: { path: string; from: string; got: Source | undefined }[];
}

const MOST_KEPT = 64;
const MOST_IMPORTERS = 50;

const errorsOf = ({ problems }: Reading): InputError[] =>
  problems.filter(({ severity }) => severity === "error").map(({ error }) => error);

const includes = ({ source, links }: Reading, name: string): boolean =>
  source.name === name || links.some(({ target }) => target.name === name);

/** A table is read only when the model is checked. */
function allLinksOf(reading: Reading): Reading["links"] {
  void reading.problems;
  return reading.links;
}

const placeKey = ({ source, start }: Span): string => `${start} ${source.name}`;

export class Project {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly files: Files) {}

  /** A file that is no model by itself, as it uses the names of one that imports it, is read as a part of that. */
  async readingOf(source: Source, language: LanguageName): Promise<Reading> {
    const alone = await this.read(source, language);
    const importers = await this.importersOf(source.name, language);
    if (importers.length === 0 || errorsOf(alone).length === 0) return alone;
    const within = (reading: Reading): number =>
      errorsOf(reading).filter(({ file }) => (file ?? reading.source.name) === source.name).length;
    return importers.reduce((best, each) => (within(each) < within(best) ? each : best), alone);
  }

  async definitions(source: Source, language: LanguageName, offset: number): Promise<Span[]> {
    const reading = await this.readingOf(source, language);
    const { names } = reading;
    const link = allLinksOf(reading).find(({ span }) => holds(span, source, offset));
    if (link !== undefined) return [{ source: link.target, start: 0, end: 0 }];
    const entities = occurrenceAt(names, source, offset)?.entities ?? [];
    if (entities.length === 0 || entities[0].declared) return entities.flatMap(({ declared }) => declared?.name ?? []);
    // A channel has no declaration, so its first use stands for one.
    return entities[0].fixed ? [] : occurrencesOf(names, entities[0].name, new Set([keyOf(entities[0])])).slice(0, 1);
  }

  /** In this file, in those that it imports, and in all that import the declaration. */
  async references(source: Source, language: LanguageName, offset: number): Promise<Occurrence[]> {
    return (await this.uses(source, language, offset)).occurrences;
  }

  /** The word at this place, if it can be renamed. Throws `InputError` if it is a name that cannot. */
  async renamable(source: Source, language: LanguageName, offset: number): Promise<Span | undefined> {
    const { here, occurrences, readings } = await this.uses(source, language, offset);
    if (here === undefined) return undefined;
    const [{ name, declared, scope }] = here.entities;
    const fixed = occurrences.flatMap(({ entities }) => entities).find((each) => each.fixed)?.fixed;
    if (fixed !== undefined) throw new InputError(`${name} cannot be renamed: ${fixed}`);
    const files = readings.flatMap((each) => [each.source, ...allLinksOf(each).map(({ target }) => target)]);
    const isValue = scope === undefined && (declared === undefined || /space|member/.test(here.entities[0].what));
    // As a value, a word is the same as its quoted text, and as a field of a table.
    const spelt = (file: Source): RegExp =>
      /\.(csv|tsv|txt)$/i.test(file.name)
        ? new RegExp(`(?<![\\p{L}\\d_])${name}(?![\\p{L}\\d_])`, "iu")
        : new RegExp(`"${name}"`);
    const other = isValue && files.find((file) => spelt(file).test(file.text));
    if (other)
      throw new InputError(`${name} cannot be renamed: it is also text in ${other.name.replace(/.*[/\\]/, "")}`);
    return here;
  }

  /** The places to change. The new texts are read first, and must mean what the old ones did. Throws `InputError`. */
  async rename(source: Source, language: LanguageName, offset: number, name: string): Promise<Span[]> {
    if ((await this.renamable(source, language, offset)) === undefined) throw new InputError("there is no name here");
    const { occurrences, readings, here } = await this.uses(source, language, offset);
    const objection = readings[0].names.objection(name);
    if (objection !== undefined) throw new InputError(objection);
    const edited = new Map<string, Source>();
    const moved = new Map<string, string>();
    for (const file of new Set(occurrences.map((each) => each.source.name))) {
      const own = occurrences.filter((each) => each.source.name === file).sort((a, b) => a.start - b.start);
      let [text, done] = ["", 0];
      for (const each of own) {
        text += each.source.text.slice(done, each.start);
        moved.set(placeKey(each), `${text.length} ${file}`);
        [text, done] = [text + name, each.end];
      }
      edited.set(file, { name: file, text: text + own[0].source.text.slice(done) });
    }
    const overlaid = (file: Source): Source => edited.get(file.name) ?? file;
    for (const before of readings) {
      const { names } = before;
      const expected = new Set(names.occurrences.flatMap((each) => moved.get(placeKey(each)) ?? []));
      const entry = await this.entryOf(before.source.name, language);
      const after = entry.reader(overlaid(before.source), {
        resolve: (path, from) => {
          const found = this.files.resolve(path, from);
          return found && overlaid(found);
        },
      });
      const [old, errors] = [errorsOf(before), errorsOf(after)];
      if (errors.length > old.length) {
        const { message } = errors.find((each) => !old.some(({ message }) => message === each.message)) ?? errors[0];
        throw new InputError(`after that change, ${message}`);
      }
      const renamed = after.names.occurrences.filter((each) => expected.has(placeKey(each)));
      const keys = new Set(renamed.flatMap(({ entities }) => entities.map(keyOf)));
      const now = occurrencesOf(after.names, name.normalize("NFC"), keys);
      if (renamed.length !== expected.size || now.length !== expected.size) {
        throw new InputError(`${name} already means something else where ${here!.entities[0].name} is used`);
      }
    }
    return occurrences;
  }

  private async uses(
    source: Source,
    language: LanguageName,
    offset: number,
  ): Promise<{ here?: Occurrence; occurrences: Occurrence[]; readings: Reading[] }> {
    const reading = await this.readingOf(source, language);
    const here = occurrenceAt(reading.names, source, offset);
    if (here === undefined) return { occurrences: [], readings: [] };
    const [{ name, declared, scope, fixed }] = here.entities;
    const homes = scope || fixed ? [] : [source.name, declared?.name.source.name ?? source.name];
    const readings = new Set([reading]);
    for (const home of new Set(homes)) for (const each of await this.importersOf(home, language)) readings.add(each);
    const keys = new Set(here.entities.map(keyOf));
    const found = new Map<string, Occurrence>();
    for (const { names } of readings) {
      // In another model, the same word may have another first declaration.
      for (const each of names.occurrences) {
        if (each.entities[0].name === name && found.has(placeKey(each)))
          each.entities.forEach((x) => keys.add(keyOf(x)));
      }
      for (const each of occurrencesOf(names, name, keys)) found.set(placeKey(each), each);
    }
    return { here, occurrences: [...found.values()], readings: [...readings] };
  }

  /** Only a file that spells the name of this one, or of another such file, is read. */
  private async importersOf(name: string, language: LanguageName): Promise<Reading[]> {
    const others = this.files
      .around(name)
      .filter((other) => other !== name && other.toLowerCase().endsWith(`.${language}`))
      .flatMap((other) => this.files.read(other) ?? []);
    const found = new Map<string, Reading | undefined>([[name, undefined]]);
    for (const target of found.keys()) {
      const stem = target.replace(/.*[/\\]/, "").replace(/\.maude$/i, "");
      const mention = new RegExp(`^[ \\t]*(import|s?load|in)\\b.*${stem.replace(/[^\w\s]/g, "\\$&")}`, "m");
      for (const other of others) {
        if (found.has(other.name) || found.size > MOST_IMPORTERS || !mention.test(other.text)) continue;
        const reading = await this.read(other, language);
        if (includes(reading, name)) found.set(other.name, reading);
      }
    }
    return [...found.values()].filter((each) => each !== undefined);
  }

  private async entryOf(name: string, language: LanguageName): Promise<Entry> {
    let entry = this.entries.get(name);
    if (entry?.language !== language) entry = { language, reader: await readerFor(language), asked: [] };
    this.entries.delete(name);
    this.entries.set(name, entry);
    if (this.entries.size > MOST_KEPT) this.entries.delete(this.entries.keys().next().value!);
    return entry;
  }

  private async read(source: Source, language: LanguageName): Promise<Reading> {
    const entry = await this.entryOf(source.name, language);
    if (entry.reading?.source.text === source.text && this.isCurrent(entry)) return entry.reading;
    const asked: Entry["asked"] = (entry.asked = []);
    return (entry.reading = entry.reader(source, {
      resolve: (path, from) => {
        const question = { path, from, got: undefined as Source | undefined };
        asked.push(question);
        return (question.got = this.files.resolve(path, from));
      },
    }));
  }

  private isCurrent({ asked }: Entry): boolean {
    try {
      return asked.every(({ path, from, got }) => {
        const now = this.files.resolve(path, from);
        return now?.name === got?.name && now?.text === got?.text;
      });
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }
}
