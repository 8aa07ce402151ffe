/** `placement: "auto"`: turns each label that places itself into one with an offset, and perhaps a leader. */
import { grow, round } from "../../../model/geometry.js";
import type { Diagnostic } from "../../../model/problem.js";
import { excerpt, warning } from "../../../model/problem.js";
import type { WorkerSettings } from "../../../model/settings.js";
import type { Placement, Surface } from "../labels.js";
import { courseOf, piecesOf } from "../marks/line.js";
import type { Pose } from "../pose.js";
import { boxOf } from "../pose.js";
import type { Fault, Obstacles } from "./arrange.js";
import { arrange } from "./arrange.js";
import type { Request } from "./search.js";

/** What a label that placed itself adds to its box in `placements`. */
export type Chosen = Required<Pick<Placement, "offset">> & Pick<Placement, "leader" | "overlaps">;

const MORE_ROOM = "Make the labels smaller or fewer, or the figure larger.";

const FAULTS: Record<Fault, [fault: string, hint: string]> = {
  label: ["found no free place, and overlaps another label", `${MORE_ROOM} Higher priority chooses first.`],
  ink: [
    "found no clear place nearby, and overlaps the figure's ink",
    "Give it a halo, and set avoid_ink to false.",
  ],
  edge: ["is larger than the room for it, and sticks out", MORE_ROOM],
  away: ["has its point outside the figure, and is left out there", "Check its position and its space."],
};

function requestOf(pose: Pose): Request {
  const { priority, avoid_ink, leader, arrow, halo } = pose.label;
  return {
    point: pose.point,
    box: grow(boxOf(pose), halo / 2),
    priority,
    avoidsInk: avoid_ink,
    tethered: !pose.target && (leader ?? arrow),
  };
}

async function obstaclesOf(
  { moving, fixed }: Record<"moving" | "fixed", Pose[]>,
  { bounds, ink }: Surface,
  settings: WorkerSettings,
): Promise<Obstacles> {
  const needsInk =
    ink.length > 0 && bounds.width * bounds.height > 0 && moving.some(({ label }) => label.avoid_ink);
  return {
    bounds,
    ink: needsInk ? await (await import("./ink.js")).inkOf(ink, bounds, settings) : undefined,
    boxes: fixed.map((pose) => grow(boxOf(pose), pose.label.halo / 2)),
    lines: fixed.map(courseOf).flatMap((course) => (course ? piecesOf(course) : [])),
    points: moving.flatMap(({ target }) => (target ? [target] : [])),
  };
}

/** The choices for those of the visible labels that place themselves. */
export async function choosePlaces(
  poses: Pose[],
  surface: Surface,
  { settings, warnings }: { settings: WorkerSettings; warnings: Diagnostic[] },
): Promise<Map<Pose, Chosen>> {
  const moving = poses.filter(({ label }) => label.placement === "auto");
  if (moving.length === 0) return new Map();
  const fixed = poses.filter(({ label }) => label.placement !== "auto");
  const requests = moving.map(requestOf);
  const choices = arrange(requests, await obstaclesOf({ moving, fixed }, surface, settings));
  return new Map(
    moving.map((pose, index) => {
      const { label, drawing, target } = pose;
      const { box, leader, fault } = choices[index]!;
      const from = requests[index]!.box;
      if (fault) {
        const [words, hint] = FAULTS[fault];
        const pointer = label.pointers.position;
        warnings.push(warning(`The label "${excerpt(drawing.alt)}" ${words}.`, { pointer, hint }));
      }
      const chosen: Chosen = {
        offset: [round(label.offset[0] + box.x - from.x), round(label.offset[1] - box.y + from.y)],
        ...(leader && !target && label.leader !== false && { leader }),
        ...((fault === "label" || fault === "ink") && { overlaps: true }),
      };
      return [pose, chosen];
    }),
  );
}
