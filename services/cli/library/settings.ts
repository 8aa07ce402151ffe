import { unknownField } from "../../../model/schema/conform.js";
import type { Config } from "../../config/index.js";
import { readConfig } from "../../config/index.js";

/** What is not given here is read from the environment, as the service reads it. */
export interface Options {
  /** Where results are kept between runs. */
  dataDir?: string;
  /** Seconds for one document. */
  timeout?: number;
  /** Any setting, by the name of its variable. Undefined unsets it. */
  settings?: Record<`FIGTEX_${string}`, string | number | boolean | undefined>;
}

export function configOf({ dataDir, timeout, settings = {}, ...unknown }: Options): Config {
  const [name] = Object.keys(unknown);
  if (name !== undefined) throw unknownField(name, ["dataDir", "timeout", "settings"], "");
  const given = Object.entries({
    ...settings,
    ...(dataDir !== undefined && { FIGTEX_DATA_DIR: dataDir }),
    ...(timeout !== undefined && { FIGTEX_TIMEOUT: timeout }),
  });
  return readConfig({
    ...process.env,
    ...Object.fromEntries(given.map(([variable, value]) => [variable, value?.toString()])),
  });
}
