/** The view in which labels are put on a figure by hand. */
import type { Size } from "../../../model/geometry.js";
import type { FigtexDocument, Overlay } from "../../client/index.js";
import { BLACK } from "../colors.js";
import { formatJson } from "../format-json.js";
import { OutputPanel } from "../output/panel.js";
import { byId } from "../page.js";
import { save } from "../pictures.js";
import type { Finding } from "../problems.js";
import { diagnosticsOf, showProblems } from "../problems.js";
import { client, onNewKey } from "../service.js";
import { Figure } from "./figure.js";
import { Inspector } from "./inspector.js";
import type { Board } from "./marker.js";
import { Marker } from "./marker.js";
import { placedLabel, rounded } from "./note.js";

export class AnnotateView implements Board {
  private markers: Marker[] = [];
  /** What the list of problems holds, so that a screen reader is not told it again at each move. */
  private reported = "";
  private readonly inspector = new Inspector((marker) => this.remove(marker));
  private readonly output: OutputPanel = new OutputPanel(byId("annotate-output"), {
    changed: () => {
      this.figure.refresh();
      for (const marker of this.markers) marker.update({});
    },
    failed: (error) => this.report(diagnosticsOf(error)),
  });
  private readonly figure: Figure = new Figure({
    colors: () => {
      const { color, background } = this.output.rendition();
      return { color, background };
    },
    changed: () => this.changed(),
  });
  readonly layer = this.figure.layer;

  constructor(openInEditor: (document: FigtexDocument) => void) {
    const chooser = byId<HTMLInputElement>("file");
    byId("choose").onclick = () => chooser.click();
    chooser.onchange = () => {
      if (chooser.files?.[0]) this.open(chooser.files[0]);
      chooser.value = "";
    };
    byId("sample").onclick = () => this.attempt(() => this.openSample());
    byId("add-label").onclick = () => this.add(0.5, 0.5);
    byId("save-overlay").onclick = () => this.attempt(() => this.saveOverlay());
    byId("edit-overlay").onclick = () => openInEditor(this.overlay());
    this.layer.onclick = ({ target, clientX, clientY }) => {
      const { left, bottom, width, height } = this.layer.getBoundingClientRect();
      if (target === this.layer) this.add((clientX - left) / width, (bottom - clientY) / height);
    };
    onNewKey(() => {
      this.figure.refresh(0);
      for (const marker of this.markers) marker.repaint();
    });
  }

  /** The labels stay, since a new file is often the same figure exported again. */
  open(file: File): void {
    location.hash = "annotate";
    this.figure.open(file);
  }

  size(): Size {
    return this.figure.shown!.base;
  }

  ink(): string {
    return this.output.rendition().color ?? BLACK;
  }

  select(marker: Marker): void {
    this.inspector.select(marker);
  }

  edit(): void {
    this.inspector.edit();
  }

  remove(marker: Marker): void {
    marker.element.remove();
    this.markers = this.markers.filter((other) => other !== marker);
    this.inspector.select(undefined);
    (this.markers.at(-1)?.element ?? byId("add-label")).focus();
    this.changed();
  }

  changed(): void {
    const { shown, diagnostics } = this.figure;
    for (const id of ["add-label", "save-overlay", "edit-overlay"])
      byId<HTMLButtonElement>(id).disabled = !shown;
    const page = shown && shown.base.pages > 1 && { page: shown.page };
    this.output.offer(shown && (() => ({ document: this.overlay(), name: this.name(), ...page })));
    this.inspector.refresh();
    const ofLabels = this.markers.flatMap((marker, index) => {
      const go = (): void => {
        this.select(marker);
        this.edit();
      };
      return marker.diagnostics.map((each) => ({ ...each, place: { name: `Label ${index + 1}`, go } }));
    });
    this.report([...diagnostics, ...ofLabels]);
  }

  private report(findings: Finding[]): void {
    if (this.reported !== (this.reported = JSON.stringify(findings)))
      showProblems(byId("annotate-problems"), findings);
  }

  /** A new label looks like the last; the first is sized to be read on a figure of this size. */
  private add(x: number, y: number): void {
    const { width, height } = this.size();
    const first = {
      fontsize: Math.min(1000, Math.max(12, Math.round(Math.max(width, height) / 36))),
      color: BLACK,
    };
    const { fontsize, color } = this.markers.at(-1)?.note ?? first;
    const marker = new Marker(
      { tex: "$\\alpha$", x: rounded(x), y: rounded(y), degrees: 0, fontsize, color },
      this,
    );
    this.markers.push(marker);
    this.select(marker);
    this.edit();
  }

  private overlay(): Overlay {
    const notes = this.markers.map(({ note }) => note).filter(({ tex }) => tex.trim() !== "");
    return { ...this.figure.overlay(), labels: notes.map(placedLabel) };
  }

  private name(): string {
    return `${this.figure.shown!.file.name.replace(/\.\w+$/, "")}-labelled`;
  }

  private async openSample(): Promise<void> {
    this.open(new File([await (await fetch("assets/sample.svg")).blob()], "oscillator.svg"));
  }

  /** With the figure itself in place of its hash, so that the file works on any service. */
  private async saveOverlay(): Promise<void> {
    const { base: _, ...rest } = this.overlay();
    const json = formatJson({ ...rest, base: await client().source(this.figure.shown!.base) });
    save(new Blob([json, "\n"], { type: "application/json" }), `${this.name()}.json`);
  }

  private attempt(action: () => Promise<void>): void {
    action().catch((error: unknown) => this.report(diagnosticsOf(error)));
  }
}
