/** Layout along one direction: the columns of a grid, or its rows. Pure arithmetic. */
import { sum } from "d3-array";
import type { TrackSize } from "../../../model/figure/sizes.js";

/** What a block asks for along one direction. */
export interface Claim {
  /** Its own size; it fills its cell if there is none. */
  size?: number | { relative: number } | undefined;
  /** Whether an automatic track takes that size. */
  tell: boolean;
  /** Where it stands in a larger cell: 0 at the start, 1 at the end. */
  align: number;
  /** How far its decorations protrude. They go into the gaps, so that the blocks themselves line up. */
  before: number;
  after: number;
  /** The least that it can fill. */
  least: number;
}

export interface Tenant extends Claim {
  /** Its first and last track, from 0. */
  from: number;
  to: number;
  /** It stands outside its cell, on this side. */
  beside?: "before" | "after" | undefined;
  /** It is in a corner, where no decorations are in its way. */
  corner?: boolean;
}

export interface Line {
  sizes: TrackSize[];
  gaps: number[];
  tenants: Tenant[];
  /** How far a block may reach into a gap or the padding. */
  slack: number;
}

export interface Interval {
  start: number;
  length: number;
}

type End = "before" | "after";

function ownSize({ size }: Claim): number {
  return typeof size === "number" ? size : 0;
}

function decorations({ tenants }: Line, track: number, end: End): number {
  const flush = tenants.filter((each) => !each.beside && (end === "before" ? each.from : each.to) === track);
  return Math.max(0, ...flush.map((each) => each[end]));
}

function protrusion(line: Line, track: number, end: End): number {
  const inner = decorations(line, track, end);
  const beside = line.tenants.filter(
    (each) => each.beside === end && (end === "before" ? each.from : each.to) === track,
  );
  return Math.max(inner, ...beside.map((each) => ownSize(each) + (each.corner ? 0 : inner)));
}

/** A line of tracks with all that follows from its tenants alone. */
export class TrackLine {
  readonly before: number[];
  readonly after: number[];
  /** From the end of each track to the start of the next. */
  private readonly between: number[];
  /** The sizes that need no share of the room. */
  private readonly known: (number | undefined)[];
  private readonly least: number[];

  constructor(private readonly line: Line) {
    const { sizes, gaps, tenants } = line;
    this.before = sizes.map((_, track) => protrusion(line, track, "before"));
    this.after = sizes.map((_, track) => protrusion(line, track, "after"));
    this.between = gaps.map((gap, track) => this.after[track]! + gap + this.before[track + 1]!);
    const inside = tenants.filter(({ beside }) => !beside);
    this.known = sizes.map((size, track) => {
      if (typeof size === "number") return size;
      const telling = inside.filter(
        (each) => each.tell && typeof each.size === "number" && each.from === track && each.to === track,
      );
      return "auto" in size && telling.length > 0 ? Math.max(...telling.map(ownSize)) : undefined;
    });
    this.least = this.known.map((size) => size ?? 0);
    for (const tenant of inside.toSorted((a, b) => a.to - a.from - (b.to - b.from))) this.makeRoom(tenant);
  }

  /** The length of the whole, if no track takes a share of the room. */
  get length(): number | undefined {
    return this.known.includes(undefined) ? undefined : this.leastLength;
  }

  get leastLength(): number {
    const shares = this.line.sizes.map((size) =>
      typeof size === "object" && "relative" in size ? size.relative : 0,
    );
    const rest = sum(this.least, (least, track) => (shares[track] ? 0 : least));
    return sum(this.between) + rest / (sum(shares) < 0.999 ? 1 - sum(shares) : 1);
  }

  /** The size of each track in a room of this length. `across` has the sizes that aspects refer to. */
  sizesIn(length: number, across: number[] = []): number[] {
    const room = Math.max(0, length - sum(this.between));
    const weights = this.line.sizes.map((size) =>
      typeof size === "object" && "auto" in size ? size.auto : 0,
    );
    const sizes = this.line.sizes.map((size, track) => {
      if (this.known[track] !== undefined || typeof size === "number") return this.least[track];
      if ("relative" in size) return size.relative * room;
      return "aspect" in size ? across[size.aspect[0] - 1]! * size.aspect[1] : undefined;
    });
    // A track whose share is less than it needs gets what it needs, and the others share the rest.
    for (;;) {
      const open = sizes.flatMap((size, track) => (size === undefined ? [track] : []));
      const unit = (room - sum(sizes)) / sum(open, (track) => weights[track]);
      const short = open.filter((track) => unit * weights[track]! < this.least[track]!);
      if (short.length === 0) return sizes.map((size, track) => size ?? unit * weights[track]!);
      for (const track of short) sizes[track] = this.least[track];
    }
  }

  /** Where each tenant stands, when tracks of these sizes are centred in a room. */
  place(sizes: number[], room: Interval): Interval[] {
    const starts = [room.start + (room.length - sum(sizes) - sum(this.between)) / 2];
    this.between.forEach((gap, track) => starts.push(starts[track]! + sizes[track]! + gap));
    return this.line.tenants.map((tenant) => {
      const start = starts[tenant.from]!;
      return this.placeIn({ start, length: starts[tenant.to]! + sizes[tenant.to]! - start }, tenant);
    });
  }

  private placeIn(cell: Interval, tenant: Tenant): Interval {
    const { size = cell.length, beside, corner, from, to, align } = tenant;
    const length = typeof size === "number" ? size : size.relative * cell.length;
    const end = cell.start + cell.length;
    if (beside) {
      const track = beside === "before" ? from : to;
      const near = corner ? 0 : decorations(this.line, track, beside);
      const far = this[beside][track]!;
      return {
        start: (beside === "before" ? cell.start - far : end + near) + align * (far - near - length),
        length,
      };
    }
    // One that is larger than its cell slides to where there is room.
    const first = cell.start - this.before[from]! - this.line.slack + tenant.before;
    const last = end + this.after[to]! + this.line.slack - tenant.after - length;
    const start = cell.start + align * (cell.length - length);
    return { start: first <= last ? Math.min(Math.max(start, first), last) : (first + last) / 2, length };
  }

  /** Widens the automatic tracks under a tenant until it fits. */
  private makeRoom(tenant: Tenant): void {
    const { from, to, size, before, after } = tenant;
    const spare = this.before[from]! - before + this.after[to]! - after + 2 * this.line.slack;
    const needed = typeof size === "number" ? size - spare : tenant.least;
    const lacking = needed - sum(this.least.slice(from, to + 1)) - sum(this.between.slice(from, to));
    if (lacking <= 0) return;
    const automatic = this.line.sizes.flatMap((each, track) =>
      track >= from && track <= to && typeof each === "object" && "auto" in each ? [track] : [],
    );
    const open = automatic.filter((track) => this.known[track] === undefined);
    const widened = open.length > 0 ? open : automatic;
    for (const track of widened) this.least[track]! += lacking / widened.length;
  }
}
