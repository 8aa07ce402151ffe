/** Stores a resolution in an encoded file. The encoder would only do so along with EXIF and a colour profile. */
import { crc32 } from "node:zlib";

const METRES_PER_INCH = 0.0254;
const AFTER_PNG_HEADER = 33;
const PHYS_BYTES = 21;

export function withPngDensity(png: Buffer, dpi: number): Buffer {
  const chunk = Buffer.alloc(PHYS_BYTES);
  const perMetre = Math.min(2 ** 31 - 1, Math.max(1, Math.round(dpi / METRES_PER_INCH)));
  chunk.writeUInt32BE(9, 0);
  chunk.write("pHYs", 4, "latin1");
  chunk.writeUInt32BE(perMetre, 8);
  chunk.writeUInt32BE(perMetre, 12);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  const replaces = png.toString("latin1", AFTER_PNG_HEADER + 4, AFTER_PNG_HEADER + 8) === "pHYs";
  return Buffer.concat([
    png.subarray(0, AFTER_PNG_HEADER),
    chunk,
    png.subarray(AFTER_PNG_HEADER + (replaces ? PHYS_BYTES : 0)),
  ]);
}

export function withJpegDensity(jpeg: Buffer, dpi: number): Buffer {
  const header = Buffer.from("\xff\xe0\x00\x10JFIF\x00\x01\x01\x01\0\0\0\0\0\0", "latin1");
  const whole = Math.min(0xffff, Math.max(1, Math.round(dpi)));
  header.writeUInt16BE(whole, 12);
  header.writeUInt16BE(whole, 14);
  const replaces = jpeg.toString("latin1", 6, 10) === "JFIF";
  return Buffer.concat([jpeg.subarray(0, 2), header, jpeg.subarray(replaces ? 4 + jpeg.readUInt16BE(4) : 2)]);
}
