import sharp from "sharp";

// Each picture passes through once, and the pool of processes is what uses the cores.
sharp.cache(false);
sharp.concurrency(1);

export { sharp };
