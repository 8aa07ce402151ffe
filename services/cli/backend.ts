/** What the commands render with: this machine's engines, or a service. */
import { withoutBatch } from "../client/batch.js";
import { createClient } from "../client/client.js";
import type { FigtexDocument, Handle, Rendered, Rendition } from "../client/types.js";
import { failureOf, misuse } from "./failure.js";
import type { Renderer } from "./library/renderer.js";

export interface ServerFlags {
  server?: string;
  apiKey?: string;
}

type Outcome = Handle | { error: unknown };

export interface Backend extends Pick<Renderer, "compile" | "engines" | "close"> {
  render(document: FigtexDocument, rendition: Rendition): Promise<Rendered>;
  /** Compiles many and makes their pictures ready. `onProgress` is told how many have ended. */
  prepare(
    documents: FigtexDocument[],
    rendition: Rendition,
    onProgress: (ended: number) => void,
  ): Promise<Outcome[]>;
}

/** The engines take time to load, which a command that uses a service is spared. */
async function local(): Promise<Backend> {
  const renderer = (await import("./library/renderer.js")).createRenderer();
  return {
    render: (document, options) => renderer.render(document, options),
    compile: (document) => renderer.compile(document),
    engines: () => renderer.engines(),
    close: () => renderer.close(),
    prepare(documents, rendition, onProgress) {
      let ended = 0;
      const one = async (document: FigtexDocument): Promise<Outcome> => {
        const { hash } = await renderer.render(document, rendition);
        return renderer.compile({ hash });
      };
      return Promise.all(
        documents.map((document) =>
          one(document)
            .catch((error: unknown) => ({ error }))
            .finally(() => onProgress(++ended)),
        ),
      );
    },
  };
}

export function serverUrl(server: string): string {
  const url = server.includes("://") ? server : `http://${server}`;
  if (URL.canParse(url) && /^https?:/.test(url)) return url.replace(/\/+$/, "");
  throw misuse(`--server must be an address such as http://127.0.0.1:3000, not "${server}".`);
}

function remote(server: string, apiKey: string | undefined): Backend {
  const client = createClient({ url: serverUrl(server), apiKey });
  return {
    render: (document, options) => client.render(document, options),
    compile: (document) => client.compile(document),
    engines: () => client.engines(),
    close: async () => undefined,
    async prepare(documents, rendition, onProgress) {
      const batch = await client.batch(documents, { renditions: [rendition] });
      for await (const { done, failed } of batch) onProgress(done + failed);
      const cancelled = { error: failureOf(new Error("The batch was cancelled on the service.")) };
      return (await batch.results()).map((result) =>
        result && "error" in result ? { error: withoutBatch(result.error) } : (result ?? cancelled),
      );
    },
  };
}

export async function withBackend<T>(
  { server, apiKey }: ServerFlags,
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  const backend = server ? remote(server, apiKey) : await local();
  try {
    return await work(backend);
  } finally {
    await backend.close();
  }
}
