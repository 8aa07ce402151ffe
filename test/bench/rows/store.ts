/** A lookup on disk costs no more in a large store than in a small one. */
import { rmSync } from "node:fs";
import { DiskStore } from "../../../cache/disk/store.js";
import { sha256 } from "../../../model/hash.js";
import { temporaryDir } from "../../support/folders.js";
import type { Row } from "../harness.js";
import { figure, median, ms, timed } from "../harness.js";

const SAMPLE = 1000;

export default async function store(): Promise<Row[]> {
  const folder = temporaryDir();
  const disk = new DiskStore(folder);
  const keys = Array.from({ length: 100_000 }, (_, index) => sha256(String(index)));
  const fill = async (some: string[]) => {
    for (const key of some) await disk.put("handle", key, Buffer.from(key.repeat(8)));
  };
  const lookups = async (count: number) => {
    const sample = keys.slice(0, count).filter((_, index) => index % (count / SAMPLE) === 0);
    const times: number[] = [];
    for (let round = 0; round < 9; round++) {
      const read = async () => {
        for (const key of sample)
          if (String(await disk.get("handle", key)) !== key.repeat(8))
            throw new Error("A wrong entry came back");
      };
      times.push(await timed(read));
    }
    return median(times);
  };
  try {
    await fill(keys.slice(0, SAMPLE));
    const small = await lookups(SAMPLE);
    await fill(keys.slice(SAMPLE));
    const large = await lookups(keys.length);
    return [
      {
        work: "1,000 lookups on disk among 100,000 documents",
        ours: ms(large),
        peer: "among 1,000",
        theirs: ms(small),
        result: `${figure(large / small)} times the time`,
        target: "at most 1.5 times",
        met: large / small <= 1.5,
      },
    ];
  } finally {
    await disk.close();
    rmSync(folder, { recursive: true });
  }
}
