/** An engine's output with every absolute path cut down to its last name, so that none reaches a client. */
export function withoutPaths(log: string): string {
  return log.replace(/(?<![\w.:/\\])\/+(?:[\w.+@~-]+\/+)+(?=[\w.+@~-]|\W|$)/g, "");
}
