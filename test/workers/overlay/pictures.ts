/** Bases and labels whose geometry is known without the service. */
import { PDFDocument, degrees, rgb, StandardFonts } from "@cantoo/pdf-lib";
import sharp from "sharp";

export const FORMATS = ["svg", "pdf", "png"];

/** An SVG whose units are pt. */
export function svg(width, height, body = "") {
  const size = `width="${width}pt" height="${height}pt" viewBox="0 0 ${width} ${height}"`;
  return { type: "svg", contents: `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>` };
}

export const block = (width, height, fill = "black") =>
  svg(width, height, `<rect width="${width}" height="${height}" fill="${fill}"/>`);

const PAPER = block(200, 100, "white");

export const overlay = (labels, fields = {}) => ({ type: "Overlay", base: PAPER, labels, ...fields });

export async function image(markup, format: "png" | "jpeg" = "png") {
  const bytes = await sharp(Buffer.from(markup)).toFormat(format).toBuffer();
  return { type: "image", contents: bytes.toString("base64"), dpi: 96 };
}

/** Pages of 200 by 100 pt as displayed, each with its number and a blue square about (30, 70). */
export async function pdf(pages = 1, { turned = false } = {}) {
  const document = await PDFDocument.create();
  const font = await document.embedFont(StandardFonts.Helvetica);
  for (let index = 0; index < pages; index++) {
    const page = document.addPage(turned ? [150, 260] : [200, 100]);
    if (turned) {
      page.setCropBox(20, 40, 100, 200);
      page.setRotation(degrees(90));
    }
    const [x, y] = turned ? [20 + 70, 40 + 30] : [30, 30];
    page.drawRectangle({ x: x - 5, y: y - 5, width: 10, height: 10, color: rgb(0, 0, 1) });
    page.drawText(`Sheet${index}`, { x: 60, y: 80, size: 8, font });
  }
  return { type: "pdf", contents: Buffer.from(await document.save()).toString("base64") };
}

/** `count` repeatable points, evenly scattered over a rectangle. */
export function scatter(count, width, height, seed = 1): [number, number][] {
  const next = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  next();
  return Array.from({ length: count }, () => [10 + next() * (width - 20), 10 + next() * (height - 20)]);
}

export const dots = (points, fill = "blue") =>
  points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="2" fill="${fill}"/>`).join("");

export const overlaps = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

export const overlappingPairs = (boxes) =>
  boxes.flatMap((a, i) => boxes.slice(0, i).flatMap((b, j) => (overlaps(a, b) ? [[j, i]] : [])));

export const gapOf = ({ x, y, width, height }, [px, py]) =>
  Math.hypot(Math.max(x - px, 0, px - x - width), Math.max(y - py, 0, py - y - height));

/** The centre in pt of all that has red (channel 0) or blue (2) to spare, weighted so that edges count in part. */
export function centreOf({ width, data }, density, channel) {
  let [x, y, sum] = [0, 0, 0];
  for (let index = 0; index < data.length / 3; index++) {
    const weight = data[3 * index + channel] - data[3 * index + 1];
    if (weight < 24) continue;
    x += weight * ((index % width) + 0.5);
    y += weight * (Math.floor(index / width) + 0.5);
    sum += weight;
  }
  return [x / sum / density, y / sum / density];
}

export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
