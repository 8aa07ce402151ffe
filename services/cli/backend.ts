/** What the commands render with: this machine's engines, or a service. */
import type { FigtexDocument, Handle, ProblemJson, Rendition } from "../client/types.js";
import type { Renderer } from "./library/renderer.js";
import type { Client } from "../client/client.js";
import { failureOf, misuse } from "./failure.js";

export interface ServerFlags {
  server?: string;
  apiKey?: string;
}

type Outcome = Handle | { error: unknown };

export interface Backend extends Pick<Client, "render" | "compile">, Pick<Renderer, "engines" | "close"> {
  /** Compiles many and makes their pictures ready. `onProgress` is told how many have ended. */
  prepare(
    documents: FigtexDocument[],
    rendition: Rendition,
    onProgress: (ended: number) => void,
  ): Promise<Outcome[]>;
}

async function local(): Promise<Backend> {
  const renderer = (await import("./library/renderer.js")).createRenderer();
  return {
    render: (document, options) => renderer.render(document as FigtexDocument, options),
    compile: (document) => renderer.compile(document as FigtexDocument),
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

/** A batch's error points into the batch; the document was read by itself. */
function alone({ diagnostics, ...error }: ProblemJson): Outcome {
  const moved = diagnostics.map((each) => ({
    ...each,
    pointer: each.pointer?.replace(/^\/documents\/\d+/, ""),
  }));
  return { error: { ...error, diagnostics: moved } };
}

async function remote(server: string, apiKey: string | undefined): Promise<Backend> {
  const client = (await import("../client/client.js")).createClient({ url: serverUrl(server), apiKey });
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
        result && "error" in result ? alone(result.error) : (result ?? cancelled),
      );
    },
  };
}

export async function withBackend<T>(
  { server, apiKey }: ServerFlags,
  work: (backend: Backend) => Promise<T>,
): Promise<T> {
  const backend = await (server ? remote(server, apiKey) : local());
  try {
    return await work(backend);
  } finally {
    await backend.close();
  }
}
