/** Undoes what a document says of the way from its file to a picture, where that is not the way it takes here. */
import { documentStart } from "../../../../model/tex/tokens.js";

/** Under a driver for DVI, pictures stop the run or vanish. */
const CLASS_OPTIONS = /(\\documentclass\s*\[)([^\]]{0,2000})/g;
const DVI_OPTION = /(?<=^|,)(\s*)(?:dvips|dvipdfmx?|dvisvgm)(?=\s*(?:,|$))/g;
const DVI_DRIVER = /\\def *\\pgfsysdriver *\{pgfsys-(?:dvips|dvipdfmx?|dvisvgm|tex4ht|ximera)\.def\}/g;

/** TeX is given UTF-8, whatever the file was once saved in. */
const LEGACY_ENCODING =
  /(\\usepackage *\[) *(?:latin\d+|ansinew|applemac|cp\d+|koi8-[ru]) *(\]\s*\{inputenc\})/g;

/** Lines keep their numbers. The body may quote such lines, and stays as it is. */
export function forThisRoute(source: string): string {
  const body = source.indexOf("{document}", documentStart(source)) + 1 || source.length;
  const direct = source
    .slice(0, body)
    .replace(CLASS_OPTIONS, (_, head: string, options: string) => head + options.replace(DVI_OPTION, "$1"))
    .replace(DVI_DRIVER, "");
  return (
    (/[^\0-\x7f]/.test(source) ? direct.replace(LEGACY_ENCODING, "$1utf8$2") : direct) + source.slice(body)
  );
}

/** Externalised pictures are made by running TeX again, which a document may not. They are drawn in place. */
export function picturesInPlace(source: string): string {
  return source.includes("\\tikzexternalize")
    ? "\\AtBeginDocument{\\ifdefined\\tikzexternaldisable\\tikzexternaldisable\\fi}"
    : "";
}
