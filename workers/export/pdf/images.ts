import type { PDFRef } from "@cantoo/pdf-lib";
import type { Image } from "../../../model/drawing.js";
import type { Literal, PdfFile } from "./file.js";

/** An image as an XObject: a JPEG as it is, a PNG without loss and with its alpha as a soft mask. */
export async function embedImage(file: PdfFile, { format, data, pixelated }: Image): Promise<PDFRef> {
  const { sharp } = await import("../../sharp.js");
  const open = (): ReturnType<typeof sharp> => sharp(data, { limitInputPixels: false });
  const { width, height, channels, hasAlpha } = await open().metadata();
  const dictionary = (space: string): Literal => ({
    Type: "XObject",
    Subtype: "Image",
    Width: width,
    Height: height,
    BitsPerComponent: 8,
    ColorSpace: space,
    Interpolate: !pixelated,
  });
  if (format === "jpeg") {
    const space = channels === 1 ? "DeviceGray" : "DeviceRGB";
    return file.context.register(file.context.stream(data, { ...dictionary(space), Filter: "DCTDecode" }));
  }
  const alpha = hasAlpha ? await open().extractChannel("alpha").raw().toBuffer() : undefined;
  const mask = alpha?.some((value) => value < 255)
    ? file.addStream(alpha, dictionary("DeviceGray"))
    : undefined;
  return file.addStream(await open().removeAlpha().toColourspace("srgb").raw().toBuffer(), {
    ...dictionary("DeviceRGB"),
    SMask: mask,
  });
}
