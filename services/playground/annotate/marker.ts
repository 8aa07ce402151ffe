/** A label on the board. It is moved and turned in the page alone, so it follows the pointer at once. */
import type { Size } from "../../../model/geometry.js";
import type { Diagnostic } from "../../client/index.js";
import { BLACK } from "../colors.js";
import { Latest, TYPING_MS } from "../latest.js";
import { element } from "../page.js";
import { showPicture } from "../pictures.js";
import { diagnosticsOf } from "../problems.js";
import { client } from "../service.js";
import type { Note } from "./note.js";
import { principal, rounded } from "./note.js";

/** What a marker needs of the view that holds it. */
export interface Board {
  /** Covers the figure exactly. */
  layer: HTMLElement;
  /** The figure's size, in pt. */
  size(): Size;
  /** What takes the place of black. */
  ink(): string;
  select(marker: Marker): void;
  edit(): void;
  remove(marker: Marker): void;
  changed(): void;
}

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** By the key's place as well as its character, since Shift changes the one and layouts the other. */
const TURNS: Record<string, number> = { "[": 1, "]": -1, BracketLeft: 1, BracketRight: -1 };

/** A dragged angle this near to a multiple of 45 degrees is taken to mean it. */
const SNAP_DEGREES = 3;

export class Marker {
  private readonly image = element("img", { alt: "", draggable: false });
  private readonly knob = element("span", { className: "knob", title: "Drag to turn" });
  readonly element = element(
    "div",
    { className: "marker", tabIndex: 0, role: "button" },
    this.image,
    this.knob,
  );
  private readonly latest = new Latest(this.element);
  /** What the picture was last asked for with. */
  private look = "";
  diagnostics: Diagnostic[] = [];

  constructor(
    readonly note: Note,
    private readonly board: Board,
  ) {
    this.element.setAttribute("aria-describedby", "label-keys");
    this.element.onfocus = () => board.select(this);
    this.element.ondblclick = () => board.edit();
    this.element.onkeydown = (event) => this.press(event);
    this.element.onpointerdown = (event) => this.drag(event);
    board.layer.append(this.element);
    this.update({});
  }

  update(change: Partial<Note>): void {
    const { tex, x, y, degrees, fontsize, color } = Object.assign(this.note, change);
    this.element.ariaLabel = `Label ${tex}`;
    Object.assign(this.element.style, {
      left: `${100 * x}%`,
      bottom: `${100 * y}%`,
      rotate: `${-degrees}deg`,
    });
    const ink = color === BLACK ? this.board.ink() : color;
    const look = JSON.stringify([tex, fontsize, ink]);
    if (look !== this.look) {
      const failed = (error: unknown): void => this.finish(diagnosticsOf(error));
      this.latest.run((signal) => this.paint(ink, signal), failed, this.look ? TYPING_MS : 0);
      this.look = look;
    }
    this.board.changed();
  }

  /** Asks for the picture again, as after a new key. */
  repaint(): void {
    this.look = "";
    this.update({});
  }

  private async paint(color: string, signal: AbortSignal): Promise<void> {
    const { tex: contents, fontsize } = this.note;
    const picture = await client().render(
      { type: "tex", contents, escape: true, fontsize },
      { color, signal },
    );
    const [handle] = picture.warnings > 0 ? await client().lookup([picture.hash], { signal }) : [];
    showPicture(this.image, picture);
    this.element.style.setProperty("--width", String(picture.width));
    this.element.style.setProperty("--height", String(picture.height));
    this.finish(handle?.warnings ?? []);
  }

  private finish(diagnostics: Diagnostic[]): void {
    this.diagnostics = diagnostics;
    const broken = diagnostics.some(({ severity }) => severity === "error");
    this.element.classList.toggle("broken", broken);
    this.board.changed();
  }

  private press(event: KeyboardEvent): void {
    const { x, y, degrees } = this.note;
    const { width, height } = this.board.size();
    const [arrow, turn] = [ARROWS[event.key], TURNS[event.key] ?? TURNS[event.code]];
    const step = event.shiftKey ? 10 : 1;
    if (event.metaKey || (arrow && event.altKey)) return;
    if (arrow)
      this.update({ x: rounded(x + (arrow[0] * step) / width), y: rounded(y + (arrow[1] * step) / height) });
    else if (turn) this.update({ degrees: principal(degrees + turn * (event.shiftKey ? 15 : 1)) });
    else if (event.key === "Enter" || event.key === " ") this.board.edit();
    else if (event.key === "Delete" || event.key === "Backspace") this.board.remove(this);
    else return;
    event.preventDefault();
  }

  private drag(start: PointerEvent): void {
    if (start.button !== 0) return;
    const { x, y } = this.note;
    const { left, bottom, width, height } = this.board.layer.getBoundingClientRect();
    const turn = ({ clientX, clientY, shiftKey }: PointerEvent): void => {
      // The knob stands above the centre.
      const angle = (Math.atan2(left + x * width - clientX, bottom - y * height - clientY) * 180) / Math.PI;
      const nearest = (step: number): number => Math.round(angle / step) * step;
      const step = shiftKey ? 15 : Math.abs(nearest(45) - angle) <= SNAP_DEGREES ? 45 : 1;
      this.update({ degrees: principal(nearest(step)) });
    };
    const move = ({ clientX, clientY }: PointerEvent): void =>
      this.update({
        x: rounded(x + (clientX - start.clientX) / width),
        y: rounded(y - (clientY - start.clientY) / height),
      });
    this.element.focus({ preventScroll: true });
    this.element.setPointerCapture(start.pointerId);
    this.element.onpointermove = start.target === this.knob ? turn : move;
    this.element.onlostpointercapture = () => (this.element.onpointermove = null);
  }
}
