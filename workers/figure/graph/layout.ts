/** Where the nodes of a graph go, when the request does not say. Pure. */
import { range } from "d3-array";
import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import type { Point } from "../../../model/geometry.js";

/** Two nodes, counted from 0. */
export type Edge = [from: number, to: number];

/** Round the unit circle, clockwise from the top. */
export function circular(count: number): Point[] {
  return range(count).map((node) => [
    Math.sin((2 * Math.PI * node) / count),
    Math.cos((2 * Math.PI * node) / count),
  ]);
}

function seeded(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1) >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** The length that d3's forces give a link. */
const LINK = 30;

/** Edges pull and nodes push, from a start that the seed decides. An edge is about one unit long. */
export function spring(count: number, edges: Edge[], seed: number): Point[] {
  const random = seeded(seed);
  const spread = LINK * Math.sqrt(count);
  const nodes = range(count).map(() => ({ x: spread * (random() - 0.5), y: spread * (random() - 0.5) }));
  const distinct = new Map(
    edges.map(([a, b]) => [Math.min(a, b) * count + Math.max(a, b), { source: a, target: b }]),
  );
  const links = [...distinct.values()].filter(({ source, target }) => source !== target);
  const steps = Math.round(Math.max(20, Math.min(500, 300_000 / (count + links.length / 4))));
  forceSimulation(nodes)
    .stop()
    .randomSource(random)
    .alphaDecay(1 - 0.001 ** (1 / steps))
    .force("link", forceLink(links).distance(LINK))
    .force("charge", forceManyBody().strength(-150))
    .force("x", forceX().strength(0.03))
    .force("y", forceY().strength(0.03))
    .tick(steps);
  return nodes.map(({ x, y }) => [x / (2 * LINK), y / (2 * LINK)]);
}
