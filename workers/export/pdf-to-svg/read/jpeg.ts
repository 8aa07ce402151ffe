/** Keeps JPEG images undecoded wherever an SVG viewer would show them as a PDF viewer does. */
import { jpegSegments, MARKERS, withoutSegments } from "../../../jpeg.js";
import type { Bitmap } from "./bitmap.js";
import type { ColorSpace, Core } from "./core.js";

interface PdfImage {
  image: unknown;
  width: number;
  height: number;
  interpolate?: boolean;
  colorSpace?: ColorSpace;
  needsDecode?: boolean;
  mask?: unknown;
  smask?: PdfImage;
  matte?: unknown;
  createImageData(...options: boolean[]): Promise<Bitmap>;
}

const HUFFMAN_FRAMES = [0xc0, 0xc1, 0xc2];

/** The file without its orientation and profile, which a PDF ignores; nothing if it is an unusual one. */
function plainJpeg(bytes: Uint8Array, image: PdfImage): Uint8Array | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file[0] !== 0xff || file[1] !== 0xd8) return undefined;
  const segments = jpegSegments(file);
  const frame = segments.findLast((segment) => HUFFMAN_FRAMES.includes(segment[1]!));
  const usual =
    segments.at(-1)![1] === MARKERS.startOfScan &&
    frame?.[4] === 8 &&
    frame[9] === image.colorSpace?.numComps &&
    frame.readUInt16BE(5) === image.height &&
    frame.readUInt16BE(7) === image.width;
  return usual ? withoutSegments(file, [MARKERS.exif, MARKERS.profile]) : undefined;
}

export function keepJpegs({ PDFImage: { prototype }, JpegStream }: Core): void {
  const decode = prototype.createImageData as PdfImage["createImageData"];
  prototype.createImageData = async function (this: PdfImage, ...options: boolean[]): Promise<Bitmap> {
    const { image, width, height, interpolate, smask } = this;
    const data =
      image instanceof JpegStream &&
      ["DeviceRGB", "DeviceGray"].includes(this.colorSpace?.name ?? "") &&
      image.params?.get("ColorTransform") === undefined &&
      !(this.needsDecode || this.mask || smask?.matte) &&
      plainJpeg(image.bytes, this);
    if (!data) return decode.apply(this, options);
    return { kind: "jpeg", data, width, height, interpolate, opacity: await smask?.createImageData() };
  };
}
