/** All that runs in a confined child process. Each task is loaded when first asked for. */
export const TASKS = {
  typst: async () => (await import("../engines/typst/index.js")).compileTypst,
  mathjax: async () => (await import("../engines/mathjax/index.js")).compileMathJax,
  svg: async () => (await import("../engines/svg.js")).compileSvg,
  pdf: async () => (await import("../engines/pdf.js")).compilePdf,
  image: async () => (await import("../engines/image/index.js")).compileImage,
  pdfPages: async () => (await import("../pdf/pages.js")).pdfPages,
  texSheet: async () => (await import("../engines/tex/sheet/index.js")).readSheet,
  figure: async () => (await import("../figure/index.js")).compileFigure,
  overlay: async () => (await import("../overlay/index.js")).compileOverlay,
  vega: async () => (await import("../vega/index.js")).compileVega,
  export: async () => (await import("../export/index.js")).exportPicture,
  warmUp: async () => (await import("./warm-up.js")).warmUp,
};

export type TaskName = keyof typeof TASKS;

type Task<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type TaskInput<Name extends TaskName> = Parameters<Task<Name>>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;
