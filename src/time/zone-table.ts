import type { Polyhedron } from "./polyhedron.js";
import { canEndFirstIn, type Ending, hullOf, regionAfter, regionOf } from "./region.js";
import { type Remaining, Zone } from "./zone.js";

/** A model can have infinitely many regions and finitely many zones, and a region costs a hundred times as much. */
const MOST_REGIONS = 2000;

interface Entry {
  readonly zone: Zone;
  /** Where the zone allows more than can happen. */
  readonly region: Polyhedron | undefined;
  /** A region was done without on the way here, so the way may be impossible. */
  readonly doubtful: boolean;
  firsts?: readonly Remaining[];
}

/** Numbers what the states of one graph know of their delays. Number 0 knows nothing. */
export class ZoneTable {
  private readonly entries: Entry[] = [{ zone: new Zone(1, [], [], undefined), region: undefined, doubtful: false }];
  private readonly numbers = new Map([["", 0]]);
  /** The edits whose regions were worked out, so that each leads to the same entry whenever it is made again. */
  private readonly edits = new Map<string, number>();

  constructor(private readonly timePassesNext: boolean) {}

  zoneAt(number: number): Zone {
    return this.entries[number].zone;
  }

  get hasDoubtful(): boolean {
    return this.entries.some(({ doubtful }) => doubtful);
  }

  isDoubtful(number: number): boolean {
    return this.entries[number].doubtful;
  }

  canEndFirst(number: number): readonly Remaining[] {
    const entry = this.entries[number];
    const { zone, region } = entry;
    if (region === undefined) return zone.canEndFirst();
    return (entry.firsts ??= zone.canEndFirst().filter((each) => canEndFirstIn(region, zone, each)));
  }

  /** The zone for a transition to edit. */
  open(number: number, ending: Ending): Zone {
    const { zone } = this.entries[number];
    return ending === "none" ? zone.copy() : zone.after(ending === "free" ? undefined : ending);
  }

  /** The number of what `open` gave, now that it is edited. */
  close(number: number, ending: Ending, edited: Zone): number {
    const { zone, region, doubtful } = this.entries[number];
    const isRelated = (origin: number): boolean => this.open(number, ending).isRelated(origin);
    if (doubtful || (region === undefined && !edited.halted?.some(isRelated))) return this.plain(edited, doubtful);
    const variables = edited.variables.map((x) => `${x.event} ${x.origin} ${x.low} ${x.high}`);
    const edit = [number, typeof ending === "string" ? ending : ending.origin, edited.scale, ...variables].join();
    if (!this.edits.has(edit)) {
      if (this.edits.size === MOST_REGIONS) return this.plain(edited, true);
      this.edits.set(edit, this.exact(...hullOf(regionAfter(region ?? regionOf(zone), zone, ending, edited), edited)));
    }
    return this.edits.get(edit)!;
  }

  private plain(zone: Zone, doubtful: boolean): number {
    if (zone.variables.length === 0 && zone.time === undefined && !doubtful) return 0;
    const key = zone.normalize(this.timePassesNext);
    return this.intern(doubtful ? `?${key}` : key, { zone, region: undefined, doubtful });
  }

  private exact(zone: Zone, found: Polyhedron): number {
    if (found.includes(regionOf(zone))) return this.plain(zone, false);
    const region = found.canonical();
    const key = [zone.scale, zone.time, zone.variables.map(({ event }) => event), ...region.constraints].join("|");
    return this.intern(key, { zone, region, doubtful: false });
  }

  private intern(key: string, entry: Entry): number {
    if (!this.numbers.has(key)) this.numbers.set(key, this.entries.push(entry) - 1);
    return this.numbers.get(key)!;
  }
}
