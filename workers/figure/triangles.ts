/** Outlines and contours of a set of triangles. Pure. */
import type { Point } from "../../model/geometry.js";

export interface Triangles {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** Three vertices for each, all the same way round. */
  corners: Uint32Array;
}

/** Leaves out triangles with a gap or no area, and turns the rest the same way. */
export function trianglesOf(x: ArrayLike<number>, y: ArrayLike<number>, given: ArrayLike<number>): Triangles {
  const corners = new Uint32Array(given.length);
  let count = 0;
  for (let at = 0; at < given.length; at += 3) {
    const [a, b, c] = [given[at]!, given[at + 1]!, given[at + 2]!];
    const area = (x[b]! - x[a]!) * (y[c]! - y[a]!) - (x[c]! - x[a]!) * (y[b]! - y[a]!);
    if (!area) continue;
    corners.set(area > 0 ? [a, b, c] : [a, c, b], count);
    count += 3;
  }
  return { x, y, corners: corners.subarray(0, count) };
}

type Link = [from: number, to: number];

/** The edges that only one triangle has. */
export function rimOf({ x, corners }: Triangles): Link[] {
  const open = new Map<number, number>();
  for (let at = 0; at < corners.length; at++) {
    const [from, to] = [corners[at]!, corners[at % 3 === 2 ? at - 2 : at + 1]!];
    const key = Math.min(from, to) * x.length + Math.max(from, to);
    const balance = (open.get(key) ?? 0) + (from < to ? 1 : -1);
    if (balance === 0) open.delete(key);
    else open.set(key, balance);
  }
  return [...open].flatMap(([key, balance]) => {
    const link: Link = [Math.floor(key / x.length), key % x.length];
    return Array<Link>(Math.abs(balance)).fill(balance > 0 ? link : [link[1], link[0]]);
  });
}

/** Joins links end to end. As many leave each point as arrive, so every walk closes. */
function chain(links: Link[]): number[][] {
  const onward = new Map<number, number[]>();
  for (const [from, to] of links) (onward.get(from) ?? onward.set(from, []).get(from)!).push(to);
  const rings: number[][] = [];
  for (const start of onward.keys()) {
    const ring: number[] = [];
    for (let next = onward.get(start)!.pop(); next !== undefined; next = onward.get(next)?.pop())
      ring.push(next);
    if (ring.length > 0) rings.push(ring);
  }
  return rings;
}

export function outlineOf(triangles: Triangles): Point[][] {
  return chain(rimOf(triangles)).map((ring) =>
    ring.map((index) => [triangles.x[index]!, triangles.y[index]!]),
  );
}

/** The rings round the part where `z`, taken as linear in each triangle, is at least `level`. Holes run the other way. */
export function ringsAbove(
  { x, y, corners }: Triangles,
  z: ArrayLike<number>,
  level: number,
  rim: Link[],
): Point[][] {
  const isUp = (vertex: number): boolean => z[vertex]! >= level;
  // A point is named by its edge, so that both triangles on that edge agree on it.
  const name = (a: number, b: number): number => Math.min(a, b) * x.length + Math.max(a, b);
  const links: Link[] = [];
  for (let at = 0; at < corners.length; at += 3) {
    let [leaves, returns] = [-1, -1];
    for (let side = 0; side < 3; side++) {
      const from = corners[at + side]!;
      const to = corners[at + ((side + 1) % 3)]!;
      if (isUp(from) === isUp(to)) continue;
      if (isUp(from)) leaves = name(from, to);
      else returns = name(from, to);
    }
    if (leaves >= 0) links.push([leaves, returns]);
  }
  for (const [from, to] of rim) {
    if (isUp(from) || isUp(to))
      links.push([name(from, isUp(from) ? from : to), name(to, isUp(to) ? to : from)]);
  }
  return chain(links).map((ring) =>
    ring.map((key) => {
      const [a, b] = [Math.floor(key / x.length), key % x.length];
      const share = a === b ? 0 : (level - z[a]!) / (z[b]! - z[a]!);
      return [x[a]! + share * (x[b]! - x[a]!), y[a]! + share * (y[b]! - y[a]!)];
    }),
  );
}
