/** Reads the parts of a Type 1 font program that its outlines need. No library for Node exposes them. */

export interface Type1Font {
  /** From the font's units to ems. */
  matrix: number[];
  /** The glyph names of the font's own encoding; undefined where it uses Adobe's standard one. */
  encoding: string[] | undefined;
  /** The code of a glyph by its name, or of a subroutine by its number. */
  code(name: string | number): Buffer | undefined;
}

const EEXEC_KEY = 55665;
const CHARSTRING_KEY = 4330;
const SEGMENT_MARK = 0x80;
const END_SEGMENT = 3;

function decrypt(cipher: Buffer, key: number, skip: number): Buffer {
  const plain = Buffer.allocUnsafe(cipher.length);
  let state = key;
  for (let at = 0; at < cipher.length; at++) {
    plain[at] = cipher[at]! ^ (state >> 8);
    state = (Math.imul(cipher[at]! + state, 52845) + 22719) & 0xffff;
  }
  return plain.subarray(skip);
}

/** A PFB file is the program cut into segments, each with a header. */
function program(file: Buffer): Buffer {
  if (file[0] !== SEGMENT_MARK) return file;
  const segments: Buffer[] = [];
  for (
    let at = 0;
    file[at] === SEGMENT_MARK && file[at + 1] !== END_SEGMENT;
    at += 6 + segments.at(-1)!.length
  ) {
    segments.push(file.subarray(at + 6, at + 6 + file.readUInt32LE(at + 2)));
  }
  return Buffer.concat(segments);
}

function ownEncoding(clear: string): string[] | undefined {
  if (/\/Encoding\s+StandardEncoding/.test(clear)) return undefined;
  const names: string[] = [];
  for (const [, octal, code, name] of clear.matchAll(/dup\s+(8#)?(\d+)\s*\/(\S+)\s+put/g))
    names[parseInt(code!, octal ? 8 : 10)] = name!;
  return names;
}

/** Where each glyph's and subroutine's code is in the decrypted part. */
function codesIn(text: string): Map<string | number, [start: number, end: number]> {
  const codes = new Map<string | number, [number, number]>();
  const entry = /(?:dup\s+(\d+)|\/(\S+))\s+(\d+)\s+(?:RD|-\|) /g;
  for (let match = entry.exec(text); match; match = entry.exec(text)) {
    const [name, start] = [match[2] ?? Number(match[1]), entry.lastIndex];
    entry.lastIndex += Number(match[3]);
    // A hybrid font has a second set for low resolutions after the first.
    if (!codes.has(name)) codes.set(name, [start, entry.lastIndex]);
  }
  return codes;
}

export function readType1(file: Buffer): Type1Font {
  const bytes = program(file);
  const [clear] = /^[^]*?currentfile eexec\s+/.exec(bytes.toString("latin1")) ?? [];
  if (!clear) throw new Error("The font has no encrypted part");
  const rest = bytes.subarray(clear.length);
  const hex = /^[\da-f]{4}/i.test(rest.toString("latin1", 0, 4));
  const secret = decrypt(
    hex ? Buffer.from(rest.toString("latin1").replace(/\s/g, ""), "hex") : rest,
    EEXEC_KEY,
    4,
  );
  const text = secret.toString("latin1");
  const skip = Number(/\/lenIV\s+(\d+)/.exec(text)?.[1] ?? 4);
  const codes = codesIn(text);
  return {
    matrix: (/\/FontMatrix\s*\[([^\]]*)\]/.exec(clear)?.[1] ?? ".001 0 0 .001 0 0")
      .trim()
      .split(/\s+/)
      .map(Number),
    encoding: ownEncoding(clear),
    // A label uses a few of the thousand, so each is decrypted when it is called.
    code(name) {
      const place = codes.get(name);
      return place && decrypt(secret.subarray(...place), CHARSTRING_KEY, skip);
    },
  };
}
