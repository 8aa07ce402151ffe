/**
 * A zip file as a stream. The libraries for this either take quadratic time, stop at 65,535 files, or write
 * their whole directory in one turn of the event loop; a batch can have millions.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import { crc32, deflateRaw, deflateRawSync } from "node:zlib";

export interface ZipFile {
  /** ASCII. */
  name: string;
  /** Less than 4 GB. */
  bytes: Buffer;
  compress: boolean;
}

/** Below this size deflating takes less time than handing it to the thread pool. */
const SMALL_BYTES = 32 * 1024;
const HEADERS_A_BLOCK = 1000;
const [MOST_16, MOST_32] = [0xffff, 0xffffffff];
const [PLAIN_VERSION, ZIP64_VERSION] = [20, 45];

/** 1 January 1980, so that the same batch gives the same bytes. */
const DATE = 0x21;

/** Made on Unix, so that the mode counts: a plain file that all may read. */
const [MADE_BY, ATTRIBUTES] = [0x300 | ZIP64_VERSION, 0o100644 * 0x10000];

/** Little-endian numbers; each digit of `widths` is the size of one in bytes. */
function pack(widths: string, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(8 * values.length);
  let at = 0;
  for (const [index, value] of values.entries()) {
    const width = Number(widths[index]);
    bytes.writeUIntLE(value, at, Math.min(width, 6));
    at += width;
  }
  return bytes.subarray(0, at);
}

async function encode(file: ZipFile, offset: number): Promise<{ local: Buffer; central: Buffer }> {
  const { bytes, compress } = file;
  const deflate = bytes.length < SMALL_BYTES ? deflateRawSync : promisify(deflateRaw);
  const data = compress ? await deflate(bytes) : bytes;
  const name = Buffer.from(file.name);
  const far = offset >= MOST_32;
  const extra = far ? pack("228", 1, 8, offset) : Buffer.alloc(0);
  const shared = Buffer.concat([
    pack("22222", far ? ZIP64_VERSION : PLAIN_VERSION, 0, compress ? 8 : 0, 0, DATE),
    pack("4442", crc32(bytes), data.length, bytes.length, name.length),
  ]);
  const place = pack("222244", extra.length, 0, 0, 0, ATTRIBUTES, Math.min(offset, MOST_32));
  return {
    local: Buffer.concat([pack("4", 0x04034b50), shared, pack("2", 0), name, data]),
    central: Buffer.concat([pack("42", 0x02014b50, MADE_BY), shared, place, name, extra]),
  };
}

function ending(count: number, size: number, start: number): Buffer {
  const short = Math.min(count, MOST_16);
  const plain = pack("42222442", 0x06054b50, 0, 0, short, short, size, Math.min(start, MOST_32), 0);
  if (count < MOST_16 && start < MOST_32) return plain;
  return Buffer.concat([
    pack("4822448888", 0x06064b50, 44, MADE_BY, ZIP64_VERSION, 0, 0, count, count, size, start),
    pack("4484", 0x07064b50, 0, start + size, 1),
    plain,
  ]);
}

export async function* zip(files: AsyncIterable<ZipFile>): AsyncGenerator<Buffer> {
  const blocks: Buffer[] = [];
  const headers: Buffer[] = [];
  let [offset, count, size] = [0, 0, 0];
  for await (const file of files) {
    const { local, central } = await encode(file, offset);
    [offset, count, size] = [offset + local.length, count + 1, size + central.length];
    if (headers.push(central) === HEADERS_A_BLOCK) blocks.push(Buffer.concat(headers.splice(0)));
    yield local;
  }
  for (const block of blocks) {
    yield block;
    await nextTurn();
  }
  yield Buffer.concat([...headers, ending(count, size, offset)]);
}
