import { availableIn } from "../engines.js";
import type { Consumer } from "../job.js";
import type { Normalised } from "./index.js";
import { normalise } from "./index.js";
import type { Setup } from "./kind.js";

/**
 * Normalises a document for the engines that these workers have. An engine whose check is still
 * running may yet fail it, and `auto` would then choose another, so that check is waited for.
 */
export async function normaliseFor(
  workers: Pick<Consumer, "capabilities">,
  input: unknown,
  { setup, pointer }: { setup: Setup; pointer?: string },
): Promise<Normalised> {
  let capabilities = await workers.capabilities();
  for (;;) {
    const normalised = normalise(input, { engines: availableIn(capabilities), ...setup }, pointer);
    const unsure = capabilities.engines.some(
      ({ name, checking }) => checking && normalised.needs.includes(name),
    );
    if (!unsure) return normalised;
    capabilities = await workers.capabilities(normalised.needs);
  }
}
