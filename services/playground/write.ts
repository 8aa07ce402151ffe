/** The view in which a document is typed and seen. */
import type { Diagnostic, Engines, FigtexDocument } from "../client/index.js";
import { TEX_ENGINES } from "../../model/engines.js";
import type { Draft } from "./drafts.js";
import { documentOf, draftOf, keepDrafts, recallDrafts } from "./drafts.js";
import type { Language, Range } from "./editor/editor.js";
import { Editor } from "./editor/editor.js";
import { Latest, TYPING_MS } from "./latest.js";
import { OutputPanel } from "./output/panel.js";
import { byId, control } from "./page.js";
import { Preview } from "./preview.js";
import { diagnosticsOf, showProblems } from "./problems.js";
import { client, onNewKey } from "./service.js";

/** Fills a menu whose first choice is the service's own. The current value is offered even if it is not known. */
function offer(select: HTMLSelectElement, first: string, names: string[], value: string): void {
  const options = [...new Set([...names, value])].filter(Boolean).map((name) => new Option(name, name));
  select.replaceChildren(new Option(first, ""), ...options);
  select.value = value;
}

export class WriteView {
  private readonly drafts = recallDrafts();
  private readonly form = byId<HTMLFormElement>("source-options");
  private readonly preambleBox = byId<HTMLDetailsElement>("preamble-box");
  private readonly editors = {
    contents: new Editor(byId("editor"), "Source", (contents) => this.edit({ contents })),
    preamble: new Editor(byId("preamble"), "Preamble", (preamble) => this.edit({ preamble })),
  };
  private readonly preview = new Preview(() => this.refresh());
  private readonly latest = new Latest(this.preview.stage.area);
  private readonly output = new OutputPanel(byId("write-output"), {
    changed: () => this.refresh(TYPING_MS),
    failed: (error) => this.report(diagnosticsOf(error)),
  });
  private service: Engines | undefined;

  constructor() {
    this.form.onchange = ({ target }) => {
      const { name, type, value, checked } = target as HTMLInputElement;
      if (name === "language") this.switchTo(value as Language);
      else this.edit({ [name]: type === "checkbox" ? checked : value });
    };
    onNewKey(() => {
      void this.learnService();
      this.refresh();
    });
    this.switchTo(this.drafts.language);
    void this.learnService();
  }

  /** Puts a document in the editor. Undo brings back the text that it replaces. */
  open(document: FigtexDocument): void {
    const [language, draft] = draftOf(document);
    this.switchTo(language);
    this.editors.contents.replace(draft.contents);
    this.editors.preamble.replace(draft.preamble);
    this.edit(draft);
    this.showOptions();
    this.preambleBox.open = draft.preamble !== "";
    this.preview.clear();
    location.hash = "write";
  }

  private get draft(): Draft {
    return this.drafts[this.drafts.language];
  }

  private async learnService(): Promise<void> {
    // Without it the menus are short, and the preview says what is wrong.
    this.service = await client()
      .engines()
      .catch(() => undefined);
    this.showOptions();
  }

  private switchTo(language: Language): void {
    this.drafts.language = language;
    this.editors.contents.reset(this.draft.contents, language);
    this.editors.preamble.reset(this.draft.preamble, language);
    this.preambleBox.hidden = language === "json";
    this.preambleBox.open = this.draft.preamble !== "";
    this.showOptions();
    keepDrafts(this.drafts);
    this.refresh();
  }

  private showOptions(): void {
    const { form, draft, service } = this;
    const { language } = this.drafts;
    const engines = TEX_ENGINES.filter((name) =>
      service?.engines.some((each) => each.name === name && each.available),
    );
    const templates = Object.keys((language !== "json" && service?.templates[language]) || {});
    control(form, "language").value = language;
    control(form, "escape").checked = draft.escape;
    offer(control(form, "engine"), "auto", engines, draft.engine === "auto" ? "" : draft.engine);
    offer(control(form, "template"), "default", templates, draft.template);
    const shown = { engine: language === "tex", escape: language === "tex", template: language !== "json" };
    for (const [name, isShown] of Object.entries(shown))
      control(form, name).closest("label")!.hidden = !isShown;
  }

  private edit(change: Partial<Draft>): void {
    Object.assign(this.draft, change);
    keepDrafts(this.drafts);
    this.refresh(TYPING_MS);
  }

  private refresh(delayMs = 0): void {
    const failed = (error: unknown): void => {
      this.preview.stage.markStale(true);
      this.output.offer(undefined);
      this.report(diagnosticsOf(error));
    };
    this.latest.run((signal) => this.show(signal), failed, delayMs);
  }

  private async show(signal: AbortSignal): Promise<void> {
    const current = (): FigtexDocument => documentOf(this.drafts.language, this.draft);
    const rendition = this.output.rendition();
    if (this.draft.contents.trim() === "") {
      this.preview.clear();
      this.preview.stage.markStale(false);
      this.output.offer(undefined);
      return this.report([]);
    }
    const handle = await client().compile(current(), { signal });
    const page = await this.preview.show(handle, rendition, signal);
    this.preview.stage.setPaper(rendition);
    this.output.offer(() => ({ document: current(), name: "figure", ...page }));
    this.report(handle.warnings);
  }

  /** In JSON a `line` counts within the nested text that `pointer` names, so there the pointer leads. */
  private locate({ line, pointer }: Diagnostic): [Editor, Range] | undefined {
    const { contents, preamble } = this.editors;
    if (this.drafts.language === "json" && pointer !== undefined) {
      const range = contents.rangeOfPointer(pointer);
      return range && [contents, range];
    }
    if (pointer === "/preamble") return [preamble, preamble.rangeOfLine(line ?? 1)];
    const inContents = line !== undefined && (!pointer || pointer === "/contents");
    return inContents ? [contents, contents.rangeOfLine(line)] : undefined;
  }

  private report(diagnostics: Diagnostic[]): void {
    const places = diagnostics.map((diagnostic) => this.locate(diagnostic));
    for (const editor of Object.values(this.editors))
      editor.mark(
        places.flatMap((at, index) => (at?.[0] === editor ? { ...diagnostics[index]!, ...at[1] } : [])),
      );
    const findings = diagnostics.map((diagnostic, index) => {
      const [editor, range] = places[index] ?? [];
      if (!editor || !range) return diagnostic;
      const inPreamble = editor === this.editors.preamble;
      this.preambleBox.open ||= inPreamble;
      const name = `${inPreamble ? "Preamble, line" : "Line"} ${editor.lineOf(range)}`;
      return { ...diagnostic, place: { name, go: () => editor.goTo(range) } };
    });
    showProblems(byId("write-problems"), findings);
  }
}
