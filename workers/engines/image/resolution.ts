/** The resolution that an image file stores. Decoders report 72 dpi for a file that stores none. */
import readExif from "exif-reader";
import { jpegSegments } from "../../jpeg.js";

export type Dpi = [x: number, y: number];

const INCHES_PER_METRE = 39.37008;

function fromPng(file: Buffer): Dpi | undefined {
  for (let at = 8; at + 17 <= file.length; at += file.readUInt32BE(at) + 12) {
    const type = file.toString("latin1", at + 4, at + 8);
    if (type === "IDAT") break;
    if (type !== "pHYs" || file[at + 16] !== 1) continue;
    return [file.readUInt32BE(at + 8) / INCHES_PER_METRE, file.readUInt32BE(at + 12) / INCHES_PER_METRE];
  }
  return undefined;
}

function fromJfif(file: Buffer): Dpi | undefined {
  const header = jpegSegments(file).find(
    (bytes) => bytes.length >= 16 && bytes.toString("latin1", 4, 9) === "JFIF\0",
  );
  const factor = header && [undefined, 1, 2.54][header[11]!];
  return header && factor ? [header.readUInt16BE(12) * factor, header.readUInt16BE(14) * factor] : undefined;
}

function fromExif(exif: Buffer | undefined): Dpi | undefined {
  try {
    const {
      XResolution: x,
      YResolution: y = x,
      ResolutionUnit: unit = 2,
    } = (exif && readExif(exif).Image) ?? {};
    const factor = [undefined, undefined, 1, 2.54][unit];
    return x && y && factor ? [x * factor, y * factor] : undefined;
  } catch {
    // Damaged metadata takes nothing from the picture.
    return undefined;
  }
}

/** Pixels per metre cannot hold 300 dpi exactly, so what is that near to a whole number is one. */
function whole(dpi: number): number {
  return Math.abs(dpi - Math.round(dpi)) < 0.03 ? Math.round(dpi) : dpi;
}

export function storedDpi(file: Buffer, format: string, exif: Buffer | undefined): Dpi | undefined {
  const own = format === "png" ? fromPng(file) : format === "jpeg" ? fromJfif(file) : undefined;
  // Some encoders write 1 dpi for "unknown".
  const dpi = [own, fromExif(exif)].find((found) => found?.every((value) => value > 2));
  return dpi && [whole(dpi[0]), whole(dpi[1])];
}
