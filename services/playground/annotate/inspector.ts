/** The form that shows and edits the selected label. */
import { byId, control } from "../page.js";
import type { Marker } from "./marker.js";

const FIELDS = ["tex", "fontsize", "degrees", "color", "x", "y"] as const;

export class Inspector {
  private readonly form = byId<HTMLFormElement>("inspector");
  private marker: Marker | undefined;

  constructor(remove: (marker: Marker) => void) {
    const { form } = this;
    form.onsubmit = (event) => event.preventDefault();
    form.oninput = ({ target }) => {
      const { name, type, value, valueAsNumber, validity } = target as HTMLInputElement;
      if (validity.valid) this.marker?.update({ [name]: type === "number" ? valueAsNumber : value });
    };
    form.onkeydown = (event) => {
      const entered = event.key === "Enter" && !event.shiftKey && !event.isComposing;
      if (event.key !== "Escape" && !(entered && event.target === control(form, "tex"))) return;
      event.preventDefault();
      this.marker?.element.focus();
    };
    control(form, "remove").onclick = () => remove(this.marker!);
  }

  select(marker: Marker | undefined): void {
    this.marker?.element.classList.remove("selected");
    marker?.element.classList.add("selected");
    this.marker = marker;
    this.form.querySelector("fieldset")!.disabled = !marker;
    if (!marker) this.form.reset();
    this.refresh(null);
  }

  /** Shows the label's values, but not in the field that is being typed in. */
  refresh(typing: Element | null = document.activeElement): void {
    if (!this.marker) return;
    for (const name of FIELDS) {
      const field = control(this.form, name);
      if (field !== typing) field.value = String(this.marker.note[name]);
    }
  }

  edit(): void {
    const text = control(this.form, "tex");
    text.focus();
    text.select();
  }
}
