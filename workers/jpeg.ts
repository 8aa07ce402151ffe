/** The segments of a JPEG file's header. */

/** The second byte of a segment. */
export const MARKERS = { exif: 0xe1, profile: 0xe2, photoshop: 0xed, startOfScan: 0xda };

/** A JPEG after its first marker, cut into its header segments and then the rest. */
export function jpegSegments(file: Buffer): Buffer[] {
  const segments: Buffer[] = [];
  let at = 2;
  while (at + 4 <= file.length && file[at] === 0xff && file[at + 1] !== MARKERS.startOfScan) {
    // Any marker may be padded with 0xff.
    if (file[at + 1] === 0xff) at++;
    else {
      const end = at + 2 + file.readUInt16BE(at + 2);
      segments.push(file.subarray(at, end));
      at = end;
    }
  }
  return [...segments, file.subarray(at)];
}

export function withoutSegments(file: Buffer, markers: number[]): Buffer {
  const kept = jpegSegments(file).filter((segment) => !markers.includes(segment[1]!));
  return Buffer.concat([file.subarray(0, 2), ...kept]);
}
