/** Finds the best place for one label among all that is there. */
import type { Box, Point } from "../../../model/geometry.js";
import { contains, grow } from "../../../model/geometry.js";
import { gapBetween, nearestOn } from "../points.js";
import { boxAt, keptIn, RINGS } from "./candidates.js";
import type { InkMap } from "./ink-map.js";
import type { Occupant, Room, Segment } from "./room.js";
import { overlap } from "./room.js";

/** A label that is to place itself. */
export interface Request {
  point: Point;
  /** Where its own alignment and offset put it. It stays there if that is beside its point, and free. */
  box: Box;
  priority: number;
  avoidsInk: boolean;
  /** Whether it has a line to its point at any distance, and so needs room for one. */
  tethered: boolean;
}

export interface Scene<T extends Occupant> {
  bounds: Box;
  room: Room<T>;
  ink: InkMap | undefined;
}

export interface Spot {
  box: Box;
  cost: number;
}

/** Kept free between labels and round ink, in pt. */
export const CLEARANCE = 0.75;

/** Further from its point than this, in its units, a label gets a leader line. */
export const NEAR = 8;

const TETHER = 14;

/** Each as the distance, in a label's units, that it would rather move than put up with. */
const COSTS = {
  ink: 70,
  /** On top of `ink`, for a box that is all ink. */
  allInk: 60,
  point: 90,
  leader: 4,
  lineOnLabel: 30,
  crossing: 8,
  /** A label that is as near to another point as to its own. */
  ambiguity: 2,
  /** For each bearing that is more usual. */
  bearing: 0.12,
};

/** Distances count in pt for a label of ordinary text, and grow with a larger one. */
function unitOf({ width, height }: Box): number {
  return Math.max(1, Math.sqrt(Math.min(width, height) / 14), Math.min(width, height) / 40);
}

export function leaderOf({ point, tethered }: Request, box: Box): Segment | undefined {
  return tethered || gapBetween(box, point) > NEAR * unitOf(box) ? [nearestOn(box, point), point] : undefined;
}

/** A point off the canvas keeps its label beside it, since a line from the edge would point at nothing. */
export function isAway({ point }: Request, bounds: Box): boolean {
  return gapBetween(bounds, point) > NEAR;
}

export function inkUnder(box: Box, request: Request, { ink }: Scene<Occupant>): number {
  return request.avoidsInk && ink ? ink.share(box) : 0;
}

/** What a place costs beside its distance and other labels; cut short once it is past `most`. */
function troubleAt(box: Box, request: Request, scene: Scene<Occupant>, most: number): number {
  const { room } = scene;
  const clear = grow(box, CLEARANCE);
  const inked = inkUnder(clear, request, scene);
  let cost = inked > 0 ? COSTS.ink + COSTS.allInk * inked : 0;
  if (cost >= most) return cost;
  cost += COSTS.point * room.pointsOn(clear) + COSTS.lineOnLabel * room.linesOn(clear);
  if (cost >= most) return cost;
  const leader = leaderOf(request, box);
  if (!leader)
    return cost + (room.pointsOn(grow(box, gapBetween(box, request.point) + 1), 2) > 1 ? COSTS.ambiguity : 0);
  return (
    cost +
    COSTS.leader +
    COSTS.lineOnLabel * room.labelsAlong(leader) +
    COSTS.crossing * room.linesAcross(leader)
  );
}

/** Calls `visit` with each place and the cost of its distance, until all that are left cost `limit()` or more. */
export function eachPlace(
  request: Request,
  bounds: Box,
  limit: () => number,
  visit: (spot: Spot) => void,
): void {
  const { point, box: given } = request;
  const unit = unitOf(given);
  const inside = isAway(request, bounds) ? undefined : grow(bounds, -CLEARANCE);
  if (gapBetween(grow(given, -0.01), point) > 0 && (!inside || contains(bounds, given)))
    visit({ box: given, cost: 0 });
  const least = request.tethered ? TETHER : 0;
  for (const { gap, bearings } of RINGS) {
    if (gap < least) continue;
    for (let index = 0; index < bearings.length; index++) {
      const cost = gap + COSTS.bearing * Math.min(index, 16);
      if (cost >= limit()) break;
      const box = boxAt(point, given, bearings[index]!, gap * unit);
      const kept = inside ? keptIn(inside, box) : box;
      // A place that slid much nearer belongs to an earlier ring.
      if (gap === least || gap === RINGS[0]!.gap || gapBetween(kept, point) > 0.7 * gap * unit)
        visit({ box: kept, cost });
    }
    if (gap >= limit()) return;
  }
}

/** The full cost of a place, if that is less than `most`, whatever labels are on it. */
export function costed(spot: Spot, request: Request, scene: Scene<Occupant>, most: number): Spot | undefined {
  const cost = spot.cost + troubleAt(spot.box, request, scene, most - spot.cost);
  return cost < most ? { box: spot.box, cost } : undefined;
}

/** The cheapest place that no other label is on, if there is one that costs less than `most`. */
export function freePlace(request: Request, scene: Scene<Occupant>, most = Infinity): Spot | undefined {
  let best: Spot | undefined;
  const limit = (): number => best?.cost ?? most;
  eachPlace(request, scene.bounds, limit, (spot) => {
    if (scene.room.labelsOn(grow(spot.box, CLEARANCE), 1).length > 0) return;
    best = costed(spot, request, scene, limit()) ?? best;
  });
  return best;
}

/** Where there is no free place: the one by the point that covers least, above all of more important labels. */
export function leastCovering(request: Request, { bounds, room }: Scene<Occupant>): Box {
  let best: Spot | undefined;
  eachPlace(
    request,
    bounds,
    () => TETHER + 2,
    ({ box, cost }) => {
      const covered = room
        .labelsOn(box)
        .reduce(
          (sum, other) => sum + overlap(box, other.box) * (other.priority > request.priority ? 8 : 1),
          cost,
        );
      if (!best || covered < best.cost) best = { box, cost: covered };
    },
  );
  return best!.box;
}
