// What an event does, worked out once and remembered. The machine finds the partners of an element only in that
// element's neighbourhood. So an event does the same in any two states that have the same zone, and the same elements in
// the neighbourhoods of all that it made active. It is then a `Move` on the vector of the state.
import { FIRST_PART, MOST_ELEMENTS, SHAPE, TAG } from "../explore/encoding.js";
import type { PackedStates } from "../explore/store.js";
import { hashAt, LONGEST_VECTOR, VectorTable } from "../explore/vectors.js";
import { Elements, MOST_PARTS } from "../rewrite/elements.js";
import { Move } from "../rewrite/moves.js";
import type { Machine } from "../schedule/machine.js";
import { groupOf, Neighbourhood, Neighbourhoods } from "../schedule/neighbourhood.js";
import type { TimedRules } from "../schedule/timed-rules.js";
import { keyOf, slotOf } from "../term/bag.js";
import type { Term } from "../term/term.js";

/** Remembering pays while no more events than this are worked out, and one more for every few that were known. */
const LEARNT_AT_FIRST = 4000;
const RECALLED_PER_LEARNT = 3;
const MOST_LEARNT = 200_000;
const MOST_OUTCOMES = 64;

/** One branch of an event. */
export interface Outcome {
  readonly target: number;
}

interface Remembered<O> {
  readonly move: Move;
  readonly tag: number;
  readonly outcome: O;
}

/** The end of one delay in one zone. */
interface Ending {
  /** All that it has been seen to look at. */
  readonly seen: Neighbourhood;
  /** Changes whenever `seen` grows, which puts what was remembered out of reach. */
  version: number;
}

export class RememberedEvents<O extends Outcome> {
  private readonly elements: Elements;
  private readonly neighbourhoods: Neighbourhoods;
  /** By part. */
  private readonly slots = new Uint8Array(MOST_PARTS);
  private readonly groups = new Int32Array(MOST_PARTS);
  /** By event, and then by zone and variable. */
  private readonly endings: Map<number, Ending>[] = [];
  private versions = 0;
  /** Numbers the situations. One is the version of an ending, and the elements that the ending may look at. */
  private readonly situations = new VectorTable();
  private readonly outcomes: (readonly Remembered<O>[])[] = [];
  private learnt = 0;
  private recalled = 0;
  private readonly scratch = new Int32Array(LONGEST_VECTOR);
  // What follows is about the state at hand. Its length is 0 if it is no bag of elements that have ranks.
  private loaded = -1;
  private readonly vector = new Int32Array(LONGEST_VECTOR);
  private length = 0;
  private hash = 0;
  private situationLength = 0;

  constructor(
    private readonly rules: TimedRules,
    private readonly machine: Machine<unknown>,
    private readonly states: PackedStates,
  ) {
    this.elements = new Elements(states.encoding.parts);
    this.neighbourhoods = new Neighbourhoods(rules.run, rules.reactions);
  }

  /** Whether the situations have repeated too seldom. */
  get isFutile(): boolean {
    return this.learnt > Math.min(MOST_LEARNT, LEARNT_AT_FIRST + this.recalled / RECALLED_PER_LEARNT);
  }

  /** `variable` is the place of the delay's variable in the state's zone, or -1. */
  recall(state: number, event: number, variable: number): readonly Remembered<O>[] | undefined {
    if (!this.load(state)) return undefined;
    const hash = this.situate(this.endingOf(event, variable));
    const number = this.situations.find(this.scratch, this.situationLength, hash);
    if (number < 0) return undefined;
    const known = this.outcomes[number];
    for (let i = 0; i < known.length; i++) {
      const size = this.length - FIRST_PART - known[i].move.removed.length + known[i].move.added!.length;
      if (size < 2 || size > MOST_ELEMENTS) return undefined;
    }
    this.recalled++;
    return known;
  }

  /** The state to which one of the outcomes that `recall` gave leads. */
  targetOf(state: number, { move, tag }: Remembered<O>): number {
    const { vector, scratch } = this;
    this.load(state);
    const length = this.elements.merge(vector, FIRST_PART, this.length, move.removed, move.added!, scratch);
    scratch[TAG] = tag;
    const retagging = tag === vector[TAG] ? 0 : hashAt(tag, TAG + 1) - hashAt(vector[TAG], TAG + 1);
    this.rules.run.meter.tick();
    return this.states.vectors.intern(scratch, length, (this.hash + move.hash + retagging) | 0);
  }

  /** Gives what the machine finds, and remembers it if the caller takes it all. */
  *learn(state: number, event: number, variable: number, found: Iterator<O>): Generator<O> {
    const { machine, neighbourhoods } = this;
    const seen = new Neighbourhood();
    for (const { slot } of this.rules.external) seen.add(slot, 0);
    const note = (element: Term, isStored: boolean): void => {
      seen.include(neighbourhoods.of(element));
      if (isStored) seen.add(slotOf(element), keyOf(element));
    };
    const outcomes: O[] = [];
    this.learnt++;
    for (let next; ;) {
      machine.onActive = note;
      try {
        next = found.next();
      } finally {
        machine.onActive = undefined;
      }
      if (next.done) break;
      if (outcomes.length <= MOST_OUTCOMES) outcomes.push(next.value);
      yield next.value;
    }
    if (outcomes.length <= MOST_OUTCOMES && this.load(state)) this.keep(this.endingOf(event, variable), seen, outcomes);
  }

  private keep(ending: Ending, seen: Neighbourhood, outcomes: readonly O[]): void {
    const remembered: Remembered<O>[] = [];
    for (const outcome of outcomes) {
      const length = this.read(outcome.target, this.scratch);
      if (length === 0) return;
      const before = [...this.vector.subarray(FIRST_PART, this.length)];
      const added = [...this.scratch.subarray(FIRST_PART, length)].filter((part) => {
        const place = before.indexOf(part);
        return place < 0 || before.splice(place, 1).length === 0;
      });
      remembered.push({ move: new Move(before, added, 0), tag: this.scratch[TAG], outcome });
    }
    if (ending.seen.include(seen)) ending.version = this.versions++;
    const hash = this.situate(ending);
    this.outcomes[this.situations.intern(this.scratch, this.situationLength, hash)] = remembered;
  }

  private endingOf(event: number, variable: number): Ending {
    const { endings } = this;
    while (endings.length <= event) endings.push(new Map());
    const key = this.vector[TAG] * LONGEST_VECTOR + variable + 1;
    let ending = endings[event].get(key);
    if (ending === undefined)
      endings[event].set(key, (ending = { seen: new Neighbourhood(), version: this.versions++ }));
    return ending;
  }

  /** Writes the situation of an ending in the state at hand to `scratch`, and gives its hash. */
  private situate({ seen, version }: Ending): number {
    const { vector, scratch, slots, groups } = this;
    let length = 0;
    let hash = (scratch[length++] = version);
    for (let i = FIRST_PART; i < this.length; i++) {
      const part = vector[i];
      if (seen.has(slots[part], groups[part])) hash = (Math.imul(hash, 0x01000193) + (scratch[length++] = part)) | 0;
    }
    this.situationLength = length;
    return hash;
  }

  private load(state: number): boolean {
    if (this.loaded !== state) {
      this.loaded = state;
      this.length = this.read(state, this.vector);
      if (this.length > 0) this.hash = this.states.encoding.hashOf(this.vector, this.length);
    }
    return this.length > 0;
  }

  /** Copies a state's vector, and gives its length; or 0 if moves do not apply to it. */
  private read(state: number, into: Int32Array): number {
    const { elements, states } = this;
    const length = states.vectors.read(state, into);
    const { top, collection } = states.encoding.shapes[into[SHAPE]];
    if (top !== undefined || collection !== this.rules.configuration) return 0;
    for (let i = FIRST_PART; i < length; i++) {
      const part = into[i];
      if (part >= MOST_PARTS) return 0;
      if (elements.ranks[part] !== 0) continue;
      const element = states.encoding.parts.termAt(part);
      elements.enter(part);
      this.slots[part] = slotOf(element);
      this.groups[part] = groupOf(slotOf(element), keyOf(element));
    }
    return length;
  }
}
