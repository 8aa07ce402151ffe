/** Colours as `<input type="color">` writes them: "#rrggbb", in lower case. */

export const BLACK = "#000000";
export const WHITE = "#ffffff";
/** The same as a dark stage's sheet, in styles/stage.css. */
export const DARK = "#16181f";

/** Whether ink of this colour would hardly show on white. */
export function isLight(color: string): boolean {
  const [r = 0, g = 0, b = 0] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return 0.3 * r + 0.59 * g + 0.11 * b > 200;
}
