/** Finds axes whose typeset labels run into each other, and widens their steps where the spec leaves that open. */
import type { Spec } from "vega";
import type { SceneItem, SceneMark } from "./internals.js";
import { internals } from "./internals.js";
import type { TextSizes } from "./sizes.js";

/** Vega-Lite's step for a category, in px, where the spec names none. */
const DEFAULT_STEP = 20;
/** The room to leave between neighbours, and the overlap of their boxes that nobody would see, in px. */
const GAP = 4;
const SLACK = 1;

/** How much of its axis a label needs. Slanted labels slide past each other, and need only their height. */
function roomFor(item: SceneItem, upright: boolean): number {
  const { x1, y1, x2, y2 } = internals.Marks.text.bound(new internals.Bounds(), item, true);
  const angle = (((item.angle ?? 0) + (upright ? 90 : 0)) * Math.PI) / 180;
  return Math.min((x2 - x1) / Math.abs(Math.cos(angle)), (y2 - y1) / Math.abs(Math.sin(angle)));
}

/** For each scale whose labels overlap, how many times longer it would have to be. */
export function crowdedScales(marks: SceneMark[], sizes: TextSizes): Map<string, number> {
  const crowded = new Map<string, number>();
  for (const { role, group, items } of marks) {
    if (role !== "axis-label" || !items.some((item) => sizes.isTypeset(item))) continue;
    const upright = group?.orient === "left" || group?.orient === "right";
    const labels = items
      .filter(({ opacity, text }) => opacity !== 0 && text)
      .map((item) => ({ at: (upright ? item.y : item.x) ?? 0, room: roomFor(item, upright) }))
      .sort((a, b) => a.at - b.at);
    const scale = group?.datum?.scale ?? "";
    labels.slice(1).forEach(({ at, room }, index) => {
      const [pitch, needed] = [at - labels[index]!.at, (room + labels[index]!.room) / 2];
      if (pitch > 0 && needed > pitch + SLACK)
        crowded.set(scale, Math.max(crowded.get(scale) ?? 1, (needed + GAP) / pitch));
    });
  }
  return crowded;
}

/** Changes `spec`. False if no scale has a step that may grow. */
export function widenSteps(spec: Spec, crowded: Map<string, number>): boolean {
  const steps = (spec.signals ?? []).filter(
    (signal) => "value" in signal && signal.value === DEFAULT_STEP && signal.name.endsWith("_step"),
  );
  let widened = false;
  for (const step of steps) {
    const factor = crowded.get(step.name.slice(0, -"_step".length));
    if (factor === undefined) continue;
    Object.assign(step, { value: Math.ceil(DEFAULT_STEP * factor) });
    widened = true;
  }
  return widened;
}
