/** Keeps JPEG images undecoded wherever an SVG viewer would show them as a PDF viewer does. */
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

const START_OF_SCAN = 0xda;
const EXIF_AND_PROFILE = [0xe1, 0xe2];
const HUFFMAN_FRAMES = [0xc0, 0xc1, 0xc2];

/** The file without its orientation and profile, which a PDF ignores; nothing if it is an unusual one. */
function plainJpeg(bytes: Uint8Array, image: PdfImage): Uint8Array | undefined {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file[0] !== 0xff || file[1] !== 0xd8) return undefined;
  const kept = [file.subarray(0, 2)];
  let usual = false;
  for (let at = 2; at + 10 <= file.length && file[at] === 0xff;) {
    const marker = file[at + 1]!;
    if (marker === START_OF_SCAN) return usual ? Buffer.concat([...kept, file.subarray(at)]) : undefined;
    if (HUFFMAN_FRAMES.includes(marker))
      usual =
        file[at + 4] === 8 &&
        file.readUInt16BE(at + 5) === image.height &&
        file.readUInt16BE(at + 7) === image.width &&
        file[at + 9] === image.colorSpace?.numComps;
    const end = at + 2 + file.readUInt16BE(at + 2);
    if (!EXIF_AND_PROFILE.includes(marker)) kept.push(file.subarray(at, end));
    at = end;
  }
  return undefined;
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
