// The states along a run or a trace, as plain data of bounded size.
import type { Blocked, StateDescription } from "../../analysis/transition-system.js";
import type { Conjunct, Step } from "../../property/query.js";
import { assignment, cellLines, clipped, decimal, valueText } from "../figures.js";
import { withoutTick } from "./watcher.js";

/** `conflict` holds the conjuncts that make a store inconsistent. The last three belong to no space. */
export type Part =
  "store" | "cells" | "mailbox" | "pending" | "blocked" | "conflict" | "variables" | "observed" | "term";

/** A text, and what there is to say about it: a reason, an origin or a value. */
export type Line = readonly [text: string, ...details: string[]];

/** A part has new lines, or with null, is gone. Space and lines are indices into `Film.lines`. */
export type Change = readonly [part: Part, space: number, lines: readonly number[] | null, leftOut: number];

export interface Frame {
  /** The events so far. Where it jumps, frames were left out. */
  readonly event: number;
  readonly time?: number;
  /** Indices of lines of the form [rule, space, process]. The first is the event itself. */
  readonly steps: readonly number[];
  readonly moreSteps?: number;
  readonly changes: readonly Change[];
}

export interface Film {
  readonly lines: readonly Line[];
  readonly frames: readonly Frame[];
  /** What was left out, in sentences. */
  readonly omissions: readonly string[];
  /** The events after this one repeat for ever. */
  readonly loopsFrom?: number;
}

const LONGEST_TEXT = 800;
const MOST_SPACES = 600;
const MOST_STEPS = 20;
const MOST_LINES_IN_A_PART = 100;
const MOST_LINES_IN_A_FRAME = 2000;
/** Once a frame has taken this much room, the rest of its texts are cut to a few words. */
const MOST_BYTES_IN_A_FRAME = 300_000;
const A_FEW_WORDS = 24;

function blockedLine({ process, reason, witness = {} }: Blocked): Line {
  const values = assignment(witness);
  return values === "" ? [process, reason] : [process, reason, `the store allows ${values}`];
}

export function originOf({ toldBy }: Conjunct): string {
  if (toldBy === undefined) return "there from the start";
  return `told ${toldBy.time === undefined ? "" : `at time ${decimal(toldBy.time, 4)} `}by ${toldBy.process}`;
}

/** About the bytes that a line takes in a page, where `<` is written as an escape. */
function bytesOf(json: string): number {
  return json.length + 5 * (json.match(/[^ -;=-~]/g)?.length ?? 0);
}

export interface Shot {
  readonly event: number;
  readonly time?: number;
  readonly steps: readonly Step[];
  readonly state: StateDescription;
  /** False where steps were missed, so that a conjunct's origin is not known. */
  readonly origins: boolean;
}

/** A part of a state. A line with no details is a bare text. */
interface Held {
  readonly part: Part;
  readonly space: string;
  readonly lines: readonly (string | Line)[];
}

function alike(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((x, i) => x === b[i] || (Array.isArray(x) && alike(x, b[i] as unknown[])));
}

export class Camera {
  /** About the size of the film so far. */
  bytes = 0;
  readonly omissions = new Set<string>();
  private bytesBefore = 0;
  private readonly lines: Line[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly frames: Frame[] = [];
  private readonly spaces = new Set<string>();
  private held = new Map<string, Held>();
  /** Each store's conjuncts in the order in which they came, so that the newest are the ones to keep. */
  private readonly stores = new Map<string, readonly string[]>();

  shoot({ event, time, steps, state, origins }: Shot): void {
    this.bytesBefore = this.bytes;
    const held = this.partsOf(state, origins);
    const changed = [...held].filter(
      ([key, { lines }]) => !(this.held.has(key) && alike(this.held.get(key)!.lines, lines)),
    );
    const most = Math.max(2, Math.min(MOST_LINES_IN_A_PART, Math.floor(MOST_LINES_IN_A_FRAME / changed.length)));
    const changes = changed.map(([, { part, space, lines }]): Change => {
      const kept =
        part === "store" ? this.inOrderOfTelling(space, lines as string[]).slice(-most) : lines.slice(0, most);
      if (kept.length < lines.length)
        this.omissions.add("Long lists are cut short; a store shows its newest conjuncts.");
      const numbers = kept.map((line) => this.number(this.short(typeof line === "string" ? [line] : line)));
      return [part, this.number([space]), numbers, lines.length - kept.length];
    });
    for (const [key, { part, space }] of this.held)
      if (!held.has(key)) changes.push([part, this.number([space]), null, 0]);
    this.held = held;
    const told = withoutTick(steps);
    const frame: Frame = {
      event,
      time,
      steps: told
        .slice(0, MOST_STEPS)
        .map(({ rule, space, process }) => this.number(this.short([rule, space, process]))),
      ...(told.length > MOST_STEPS && { moreSteps: told.length - MOST_STEPS }),
      changes,
    };
    this.bytes += JSON.stringify(frame).length;
    this.frames.push(frame);
  }

  film(loopsFrom?: number): Film {
    return { lines: this.lines, frames: this.frames, omissions: [...this.omissions], loopsFrom };
  }

  private inOrderOfTelling(space: string, conjuncts: readonly string[]): readonly string[] {
    const newer = new Set(conjuncts);
    const older = (this.stores.get(space) ?? []).filter((text) => newer.delete(text));
    this.stores.set(space, [...older, ...newer]);
    return this.stores.get(space)!;
  }

  private partsOf(state: StateDescription, origins: boolean): Map<string, Held> {
    const parts = new Map<string, Held & { lines: (string | Line)[] }>();
    const add = (part: Part, space: string, line: string | Line): void => {
      if (space !== "" && !this.admits(space)) return;
      const key = `${part} ${space}`;
      if (!parts.get(key)?.lines.push(line)) parts.set(key, { part, space, lines: [line] });
    };
    for (const [space, lines] of Object.entries(state.spaces ?? {})) {
      if (this.admits(space)) parts.set(`store ${space}`, { part: "store", space, lines });
    }
    for (const [space, cells] of Object.entries(state.cells ?? {})) {
      for (const line of cellLines(cells)) add("cells", space, line);
    }
    for (const [space, messages] of Object.entries(state.mailboxes ?? {})) {
      for (const message of messages) add("mailbox", space, message);
    }
    for (const { space, process } of state.pending ?? []) add("pending", space, process);
    for (const each of state.blocked) add("blocked", each.space, blockedLine(each));
    for (const reason of state.reasons ?? []) {
      if (reason.kind !== "inconsistent") continue;
      for (const each of reason.conjuncts)
        add("conflict", reason.space, origins ? [each.text, originOf(each)] : [each.text]);
    }
    for (const entry of Object.entries(state.variables ?? {})) add("variables", "", entry);
    for (const [name, value] of Object.entries(state.observed)) {
      add("observed", "", [name, valueText(value)]);
    }
    // A term is one long text, so it is kept in pieces.
    for (const piece of state.term?.match(/.{1,400}/gsu) ?? []) add("term", "", piece);
    return parts;
  }

  private admits(space: string): boolean {
    if (this.spaces.size < MOST_SPACES) this.spaces.add(space);
    if (this.spaces.has(space)) return true;
    this.omissions.add(`Only the first ${MOST_SPACES} spaces are shown.`);
    return false;
  }

  private short(line: Line): Line {
    const room = this.bytes - this.bytesBefore > MOST_BYTES_IN_A_FRAME ? A_FEW_WORDS : LONGEST_TEXT;
    if (line.every((text) => text.length <= room)) return line;
    this.omissions.add("Very long texts end in …");
    return line.map((text) => clipped(text, room)) as unknown as Line;
  }

  private number(line: Line): number {
    const key = JSON.stringify(line);
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.numbers.set(key, (number = this.lines.push(line) - 1));
      this.bytes += bytesOf(key);
    }
    return number;
  }
}
