/**
 * Chooses places for labels; pure geometry, with no randomness. Each label in turn takes its cheapest
 * free place. One that would end up far away first asks a neighbour to step aside.
 */
import type { Box, Point } from "../../../model/geometry.js";
import { contains, grow } from "../../../model/geometry.js";
import { pointBox } from "../points.js";
import type { InkMap } from "./ink-map.js";
import type { Occupant, Segment } from "./room.js";
import { Room } from "./room.js";
import type { Request, Scene, Spot } from "./search.js";
import { CLEARANCE, costed, eachPlace, freePlace, inkUnder, isAway } from "./search.js";
import { leaderOf, leastCovering, NEAR } from "./search.js";

/** All that the labels have to go round. */
export interface Obstacles {
  bounds: Box;
  ink: InkMap | undefined;
  boxes: Box[];
  lines: Segment[];
  points: Point[];
}

export type Fault = "label" | "ink" | "edge" | "away";

export interface Choice {
  box: Box;
  leader: boolean;
  /** What is wrong with the place, where no good one was found. */
  fault: Fault | undefined;
}

interface Tenant extends Occupant {
  /** Present while the label may still be asked to move: it placed itself, and has no line. */
  request?: Request | undefined;
  crowded?: boolean;
}

/** The places by its point that a label tries to have cleared. */
const MOST_ASKED = 6;

/** A label that lies on this many is left out of the room: they already keep others away from there. */
const HEAP = 3;

/** A place by the point that is free once one neighbour, of no higher priority, has moved round its own. */
function byMovingNeighbour(request: Request, scene: Scene<Tenant>): Spot | undefined {
  const { room } = scene;
  let found: Spot | undefined;
  let asked = 0;
  const limit = (): number => (found || asked === MOST_ASKED ? 0 : NEAR + 2);
  eachPlace(request, scene.bounds, limit, (place) => {
    const [neighbour, another] = room.labelsOn(grow(place.box, CLEARANCE), 2);
    if (!neighbour?.request || another || neighbour.priority > request.priority) return;
    const spot = costed(place, request, scene, limit());
    if (!spot) return;
    asked++;
    const claim = { box: spot.box, priority: request.priority };
    room.remove(neighbour);
    room.add(claim);
    const moved = freePlace(neighbour.request, scene, NEAR + 2);
    if (moved && !leaderOf(neighbour.request, moved.box)) [neighbour.box, found] = [moved.box, spot];
    room.remove(claim);
    room.add(neighbour);
  });
  return found;
}

/** The size of the last label that found no place from each district of the canvas. */
type Refusals = Map<string, Box>;

/** The side of a district in pt: small beside the distance that a label searches. */
const DISTRICT = 40;

/** The canvas only fills up, so where one label searched far in vain, its neighbours that are no smaller need not. */
function farPlace(request: Request, scene: Scene<Tenant>, refusals: Refusals): Spot | undefined {
  const { point, box } = request;
  const district = `${Math.floor(point[0] / DISTRICT)} ${Math.floor(point[1] / DISTRICT)}`;
  const refused = refusals.get(district);
  if (refused && box.width >= refused.width && box.height >= refused.height) return undefined;
  const spot = freePlace(request, scene);
  if (!spot) refusals.set(district, box);
  return spot;
}

function settle(request: Request, scene: Scene<Tenant>, refusals: Refusals): Tenant {
  const { room } = scene;
  const spot =
    freePlace(request, scene, NEAR + 2) ??
    byMovingNeighbour(request, scene) ??
    farPlace(request, scene, refusals);
  const box = spot?.box ?? leastCovering(request, scene);
  const leader = leaderOf(request, box);
  const under = spot ? [] : room.labelsOn(box);
  const movable = spot && !leader && box !== request.box;
  const tenant = {
    box,
    priority: request.priority,
    request: movable ? request : undefined,
    crowded: under.length > 0,
  };
  if (under.length >= HEAP) return tenant;
  room.add(tenant);
  if (leader) room.addLine(leader);
  return tenant;
}

function faultOf({ box, crowded }: Tenant, request: Request, scene: Scene<Tenant>): Fault | undefined {
  if (crowded) return "label";
  if (isAway(request, scene.bounds)) return "away";
  if (!contains(scene.bounds, box)) return "edge";
  return inkUnder(box, request, scene) > 0 ? "ink" : undefined;
}

/** One choice for each request, in order. */
export function arrange(requests: Request[], { bounds, ink, boxes, lines, points }: Obstacles): Choice[] {
  const sides = requests.map(({ box }) => Math.sqrt(box.width * box.height)).sort((a, b) => a - b);
  const side = sides[sides.length >> 1] ?? 1;
  const room = new Room<Tenant>(bounds, 1.5 * side);
  const scene = { bounds, room, ink };
  for (const box of boxes) room.add({ box, priority: Infinity });
  for (const line of lines) room.addLine(line);
  const distinct = new Map([...points, ...requests.map(({ point }) => point)].map((at) => [String(at), at]));
  for (const point of distinct.values()) room.addPoint(point);
  // Among equals, those in a crowd go first: the others have more places left to take.
  const crowds = requests.map(({ point }) => room.pointsOn(grow(pointBox(point), 2 * side), 16));
  const order = [...requests.keys()].sort(
    (a, b) => requests[b]!.priority - requests[a]!.priority || crowds[b]! - crowds[a]! || a - b,
  );
  const refusals: Refusals = new Map();
  const tenants = new Map(order.map((index) => [index, settle(requests[index]!, scene, refusals)]));
  return requests.map((request, index) => {
    const tenant = tenants.get(index)!;
    const leader = leaderOf(request, tenant.box) !== undefined;
    return { box: tenant.box, leader, fault: faultOf(tenant, request, scene) };
  });
}
