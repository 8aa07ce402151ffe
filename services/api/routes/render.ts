/** Compiling and fetching the picture in one round trip. */
import { Type } from "@sinclair/typebox";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { normaliseRendition, pageSize, RENDITION_OPTIONS } from "../../../model/rendition.js";
import { invalid, isRecord } from "../../../model/schema/conform.js";
import { within } from "../../../model/wait.js";
import type { ApiContext } from "../context.js";
import { sendPicture } from "../picture.js";
import type { Fields, Query } from "../query.js";
import { splitQuery } from "../query.js";
import { queryFieldsOf, readUpload } from "../upload.js";
import { sendPending, WAIT, waitMs } from "./documents.js";

type RenderRequest = FastifyRequest<{ Params: { format: string }; Querystring: Query }>;

/** The same text may come to mean another picture, as when an engine is installed, so this is not immutable. */
const CACHING = "public, max-age=86400";

export const LABEL_FIELDS = {
  tex: Type.String({ description: "A label, as people type them." }),
  typst: Type.String({ description: "A Typst fragment." }),
};

export const HANDLE_HEADERS = [
  "Figtex-Hash",
  "Figtex-Width",
  "Figtex-Height",
  "Figtex-Depth",
  "Figtex-Warnings",
];

export function renderRoutes(app: FastifyInstance, { documents }: ApiContext): void {
  async function render(
    reply: FastifyReply,
    input: unknown,
    options: Fields,
    control: Fields,
  ): Promise<FastifyReply> {
    const rendition = normaliseRendition(options);
    const accepted = await documents.accept(input);
    const made = documents.render(accepted, [rendition]);
    // A picture is what was asked for, so the request waits as long as it takes unless it says otherwise.
    const result = await ("wait" in control ? within(waitMs(control), made) : made);
    if (!result) return sendPending(reply, accepted.hash);
    const { handle, pictures } = result;
    const { width, height } = pageSize(handle, rendition);
    const values = [handle.hash, width, height, handle.depth, handle.warnings.length];
    HANDLE_HEADERS.forEach((name, index) => reply.header(name, values[index]));
    return sendPicture(reply, pictures[0]!, rendition.format, CACHING);
  }

  app.post("/v1/render.:format", async (request: RenderRequest, reply) => {
    const upload = await readUpload(request);
    const { options, own, control } = splitQuery(request.query, {
      options: RENDITION_OPTIONS,
      own: upload.schemas,
      control: WAIT,
    });
    const input = upload.with(own);
    // A document that names its page gets that page alone, as a PDF too, though it be the first.
    const page = isRecord(input) && input.page === 0 ? { page: 0 } : {};
    return render(reply, input, { ...page, ...options, format: request.params.format }, control);
  });

  app.get("/v1/render.:format", async (request: RenderRequest, reply) => {
    const groups = {
      label: LABEL_FIELDS,
      options: RENDITION_OPTIONS,
      own: queryFieldsOf("typst" in request.query ? "typst" : "tex"),
      control: WAIT,
    };
    const { label, options, own, control } = splitQuery(request.query, groups);
    if (Object.keys(label).length !== 1) throw invalid("/tex", 'or "typst" is required, and not both.');
    const input =
      "tex" in label
        ? { type: "tex", contents: label.tex, escape: true }
        : { type: "typst", contents: label.typst };
    return render(
      reply,
      { ...input, ...own, type: input.type },
      { ...options, format: request.params.format },
      control,
    );
  });
}
