import type { Option } from "commander";
import { Command } from "commander";

interface Manual {
  summary: string;
  options: Option[];
  /** Indented lines, each after a line feed. */
  examples: string;
}

/** A command that throws where commander would print an error and exit. */
export function command(name: string, { summary, options, examples }: Manual): Command {
  const made = new Command(name).description(summary).addHelpText("after", `\nExamples:${examples}`);
  for (const option of options) made.addOption(option);
  return made.exitOverride().configureOutput({ outputError: () => undefined });
}
