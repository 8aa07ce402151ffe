import type { Attributes } from "./markup.js";
import { attributes, element } from "./markup.js";

/** The fragment's definitions. Equal ones share an id. */
export class Defs {
  readonly #prefix: string;
  readonly #ids = new Map<unknown, string>();
  readonly #markup: (string | (() => Promise<string>))[] = [];

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  define(name: string, values: Attributes, children = ""): string {
    const key = `${name}${attributes(values)}>${children}`;
    return this.#add(key, (id) => element(name, { id, ...values }, children));
  }

  /** For an element that is slow to make, and is known by the thing it is made from. */
  defer(source: unknown, make: (id: string) => Promise<string>): string {
    return this.#add(source, (id) => () => make(id));
  }

  #add(key: unknown, make: (id: string) => string | (() => Promise<string>)): string {
    let id = this.#ids.get(key);
    if (id === undefined) {
      id = this.#prefix + this.#markup.length.toString(36);
      this.#ids.set(key, id);
      this.#markup.push(make(id));
    }
    return id;
  }

  async markup(): Promise<string> {
    let text = "";
    for (const part of this.#markup) text += typeof part === "string" ? part : await part();
    return text && `<defs>${text}</defs>`;
  }
}
