const START_OF_SCAN = 0xda;
const EXIF_AND_XMP = 0xe1;
const PHOTOSHOP = 0xed;

/** A JPEG after its first marker, cut into its header segments and then the rest. */
export function jpegSegments(file: Buffer): Buffer[] {
  const segments: Buffer[] = [];
  let at = 2;
  while (
    at + 4 <= file.length &&
    file[at] === 0xff &&
    file[at + 1] !== START_OF_SCAN &&
    file[at + 1] !== 0xff
  ) {
    const end = at + 2 + file.readUInt16BE(at + 2);
    segments.push(file.subarray(at, end));
    at = end;
  }
  return [...segments, file.subarray(at)];
}

/** The same pixels without the metadata that some viewers act on and others ignore. */
export function withoutMetadata(file: Buffer): Buffer {
  const kept = jpegSegments(file).filter(
    (segment) => segment[1] !== EXIF_AND_XMP && segment[1] !== PHOTOSHOP,
  );
  return Buffer.concat([file.subarray(0, 2), ...kept]);
}
