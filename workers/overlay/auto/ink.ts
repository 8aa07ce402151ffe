/** Tells a figure's ink from what a label may lie on: paper, panels, pale bands and faint grid lines. */
import type { Item } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import { boxPath, grow } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import type { Picture } from "../picture.js";
import { pictureOf } from "../picture.js";
import type { Rgb } from "./grounds.js";
import { contrast, groundsOf } from "./grounds.js";
import type { Mask } from "./ink-map.js";
import { InkMap } from "./ink-map.js";

/** Pixels per pt. At this a black hairline still shows darker than a grey grid line. */
const DENSITY = 2;
const MOST_PIXELS = 4_000_000;

/** Contrasts with the ground, of 255: what is always ink, and what is ink unless it is a thin line. */
const STRONG = 96;
const FAINT = 44;

/** A faint line up to twice this wide, in pt, is a grid line. */
const GRID_REACH = 1;

/** How far the channels' differences lie apart: a pale colour is data where a pale grey is a guide. */
function hueShift(pixels: Uint8Array, at: number, ground: Rgb): number {
  const [red, green, blue] = [
    pixels[at]! - ground[0],
    pixels[at + 1]! - ground[1],
    pixels[at + 2]! - ground[2],
  ];
  return Math.max(red, green, blue) - Math.min(red, green, blue);
}

/** 0 for ground, 1 for faint and 2 for strong, against the nearest ground. */
function levelsOf({ pixels, width, height }: Picture, grounds: Rgb[]): Uint8Array {
  const levels = new Uint8Array(width * height);
  for (let index = 0; index < levels.length; index++) {
    let level = 2;
    for (let each = 0; each < grounds.length && level > 0; each++) {
      const difference = contrast(pixels, 4 * index, grounds[each]!);
      if (difference < FAINT) level = 0;
      else if (difference < STRONG && hueShift(pixels, 4 * index, grounds[each]!) < FAINT) level = 1;
    }
    levels[index] = level;
  }
  return levels;
}

function marksOf(picture: Picture, grounds: Rgb[], reach: number): Uint8Array {
  const levels = levelsOf(picture, grounds);
  const row = reach * picture.width;
  const around = [-row - reach, -row, -row + reach, -reach, reach, row - reach, row, row + reach];
  const inked = new Uint8Array(levels.length);
  const isThick = (index: number): boolean => around.every((step) => levels[index + step] !== 0);
  for (let index = 0; index < levels.length; index++) {
    if (levels[index] === 2) inked[index] = 1;
    else if (levels[index] === 1 && isThick(index)) {
      inked[index] = 1;
      for (const step of around) inked[index + step] = 1;
    }
  }
  return inked;
}

/** In a photograph, ink is detail: a label reads well where the picture is smooth. */
function edgesOf({ pixels, width, height }: Picture, reach: number): Uint8Array {
  const inked = new Uint8Array(width * height);
  const differs = (a: number, b: number): boolean =>
    contrast(pixels, 4 * a, [pixels[4 * b]!, pixels[4 * b + 1]!, pixels[4 * b + 2]!]) > FAINT;
  for (let y = reach; y < height - reach; y++) {
    for (let x = reach, at = y * width + x; x < width - reach; x++, at++) {
      if (differs(at - reach, at + reach) || differs(at - reach * width, at + reach * width)) inked[at] = 1;
    }
  }
  return inked;
}

function maskOf(picture: Picture, density: number): Mask {
  const grounds = groundsOf(picture);
  const reach = Math.max(1, Math.round(GRID_REACH * density));
  const inked = grounds.length > 0 ? marksOf(picture, grounds, reach) : edgesOf(picture, reach);
  return { inked, width: picture.width, height: picture.height };
}

/** The ink of the items within `area`, as seen on white paper. */
export async function inkOf(items: Item[], area: Box, settings: WorkerSettings): Promise<InkMap> {
  const density = Math.min(DENSITY, Math.sqrt(MOST_PIXELS / (area.width * area.height)));
  const paper: Item = { kind: "path", d: boxPath(grow(area, 1 / density)), fill: "#ffffff" };
  const picture = await pictureOf([paper, ...items], { area, density }, settings);
  return new InkMap(area, maskOf(picture, density));
}
