/** Measuring and pruning the store in this machine's data folder, whether or not a service is using it. */
import { join } from "node:path";
import type { Static } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { DiskStore } from "../cache/disk/store.js";
import { filesUnder } from "../cache/disk/files.js";
import type { EntryKind } from "../cache/store.js";
import { CACHE_KINDS, DOCUMENT_KINDS } from "../cache/store.js";
import { described } from "../model/schema/fields.js";
import type { Config } from "./config/index.js";

const Share = Type.Object({ count: Type.Integer(), bytes: Type.Integer({ description: "On disk." }) });

export const UsageSchema = Type.Object({
  documents: described(Share, "Sources, handles and drawings."),
  renditions: described(Share, "Pictures, which are made again on demand."),
});

export type Usage = Static<typeof UsageSchema>;

export interface Pruning {
  /** The most that renditions may take afterwards. */
  capBytes: number;
  /** Also removes the documents that have not been used for this long. */
  retentionMs?: number | undefined;
}

const storeDir = ({ dataDir }: Config): string => join(dataDir, "store");

export async function measureStore(config: Config): Promise<Usage> {
  /** The entries of the first kind are the ones that are counted. */
  const share = async (kinds: readonly EntryKind[]): Promise<Static<typeof Share>> => {
    let [count, bytes] = [0, 0];
    for (const kind of kinds) {
      for await (const { stats } of filesUnder(join(storeDir(config), kind), new AbortController().signal)) {
        if (kind === kinds[0]) count++;
        bytes += Math.max(stats.size, 512 * stats.blocks);
      }
    }
    return { count, bytes };
  };
  return {
    documents: await share(DOCUMENT_KINDS),
    renditions: await share(CACHE_KINDS),
  };
}

/** Removes the least recently used first, and gives what is left. */
export async function pruneStore(config: Config, pruning: Pruning): Promise<Usage> {
  const errors: unknown[] = [];
  const store = new DiskStore(storeDir(config), { ...pruning, onError: (error) => errors.push(error) });
  await store.tidy();
  await store.close();
  if (errors.length > 0) throw errors[0];
  return measureStore(config);
}
