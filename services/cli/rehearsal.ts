/**
 * A new process has read no font and compiled none of its own code, so its first few hundred labels are
 * slower than later ones. A service sets these first, into a store that is thrown away.
 */
import { Catalog } from "../../cache/catalog.js";
import { LayeredStore } from "../../cache/layered.js";
import { MemoryStore } from "../../cache/memory.js";
import type { Setup } from "../../model/documents/kind.js";
import { MEGABYTE } from "../../model/limits.js";
import { normaliseRendition } from "../../model/rendition.js";
import type { DocumentInput } from "../../model/schema/fields.js";
import type { Worker } from "../../workers/worker.js";
import { Documents } from "../documents.js";
import { bounded } from "../queue/bounded.js";
import { EmbeddedQueue } from "../queue/embedded.js";
import { withRightOfWay } from "../queue/right-of-way.js";

const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const GREEK =
  "alpha beta gamma delta epsilon eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega Delta Omega".split(
    " ",
  );

const ROUNDS = 24;
const A_ROUND = { tex: 32, typst: 2 };

/** On a busy machine it is cut short. */
const MOST_MS = 2000;

/** Between them these have the letters, digits and signs of most labels, in the fonts and sizes that most use. */
function texLabel(index: number): DocumentInput {
  const [x, greek] = [LETTERS[index % LETTERS.length], `\\${GREEK[index % GREEK.length]}`];
  const forms = [
    String.raw`${x} (${index}), [${x}]: $${x}_{${x}${index}} = ${greek}^{-${greek}}$`,
    String.raw`\textbf{${x}} \textit{${x}} 5% $\frac{\partial ${x}}{${index}} \times \sqrt{${greek} + 1.0}$`,
    String.raw`$\mathrm{${x}}_\mathrm{${x}}(\mathbf{${x}}, ${index}) \leq \sum_{i^2} \int |\hat{${greek}}| / \mathcal{O}$`,
  ];
  // The operator's default engine or template might need a process for each.
  return {
    type: "tex",
    contents: forms[index % forms.length],
    escape: true,
    engine: "pdflatex",
    template: "",
  };
}

function typstLabel(index: number): DocumentInput {
  return {
    type: "typst",
    template: "",
    contents: `Label ${index}: $sum_(i=1)^n sqrt(x_i) / (${index} ${GREEK[index % GREEK.length]})$`,
  };
}

/**
 * Gives how many labels were set. They are batch work, so requests go ahead of them, and what fails is for a request
 * to report. The parts are put together as a service's are, since V8 optimises for the objects that it has met.
 */
export async function rehearse(worker: Worker, setup: Setup, signal: AbortSignal): Promise<number> {
  const catalog = new Catalog(new LayeredStore(new MemoryStore(MEGABYTE), new MemoryStore(4 * MEGABYTE)));
  const queue = new EmbeddedQueue();
  await queue.consume(withRightOfWay(worker.understudy(catalog)));
  signal.addEventListener("abort", () => void queue.close(0));
  const documents = new Documents(catalog, bounded(queue, 1), setup);
  const renditions = [normaliseRendition({ format: "svg" })];
  const end = performance.now() + MOST_MS;
  let count = 0;
  for (let round = 0; round < ROUNDS && performance.now() < end && !signal.aborted; round++) {
    const labels = [
      ...Array.from({ length: A_ROUND.tex }, (_, at) => texLabel(round * A_ROUND.tex + at)),
      ...Array.from({ length: A_ROUND.typst }, (_, at) => typstLabel(round * A_ROUND.typst + at)),
    ];
    await Promise.allSettled(
      labels.map(async (label) => {
        await documents.render(await documents.accept(label), renditions, "batch");
        count++;
      }),
    );
  }
  return count;
}
