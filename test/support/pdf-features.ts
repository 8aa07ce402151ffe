/** One page for each thing that PDF can draw. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { packageDir } from "../../workers/paths.js";
import type { PageSource } from "./pdf-pages.js";
import { stream } from "./pdf-pages.js";

const RAMP = "<</FunctionType 2/Domain[0 1]/C0[1 0 0]/C1[0 0 1]/N 1>>";
const MONO = readFileSync(join(packageDir("dejavu-fonts-ttf"), "ttf/DejaVuSansMono-Bold.ttf"));
const TRUETYPE = {
  resources:
    "/Font<</F<</Type/Font/Subtype/TrueType/BaseFont/Mono/Encoding/WinAnsiEncoding/FirstChar 32/LastChar 32/Widths[602]/FontDescriptor<</FontName/Mono/Flags 32/MissingWidth 602/FontFile2 5 0 R>>>>>>",
  objects: [stream("", MONO)],
};
const FORM = "/Subtype/Form/BBox[0 0 100 100]";
const GROUP = `${FORM}/Group<</S/Transparency/CS/DeviceRGB>>`;
const SQUARES = "1 0 0 rg 10 10 50 50 re f 0 0 1 rg 40 40 50 50 re f";
const IMAGE = "q 80 0 0 80 10 10 cm /I Do Q";
const MESH = "/ColorSpace/DeviceRGB/BitsPerCoordinate 8/BitsPerComponent 8/BitsPerFlag 8";

function shading(entries: string, ...objects: string[]): PageSource {
  return { content: "/S sh", resources: `/Shading<</S<</ColorSpace/DeviceRGB${entries}>>>>`, objects };
}

function radial(coords: string, extend: string): PageSource {
  return shading(`/ShadingType 3/Coords[${coords}]/Extend[${extend}]/Function${RAMP}`);
}

function mesh(entries: string, bytes: number[]): PageSource {
  return {
    content: "/S sh",
    resources: "/Shading<</S 5 0 R>>",
    objects: [stream(MESH + entries, Buffer.from(bytes))],
  };
}

function tiling(content: string, entries: string, tile: string): PageSource {
  return {
    content,
    resources: "/Pattern<</P 5 0 R>>/ColorSpace<</U[/Pattern/DeviceRGB]>>",
    objects: [stream(`/PatternType 1/TilingType 1/Resources<<>>${entries}`, tile)],
  };
}

function masked(entries: string, mask: string): PageSource {
  return {
    content: "/M gs 0 .5 0 rg 5 5 90 90 re f",
    resources: `/ExtGState<</M<</SMask<</G 5 0 R${entries}>>>>>>`,
    objects: [stream(`${GROUP}/Resources<</ExtGState<</A<</ca .5>>>>>>`, mask)],
  };
}

function image(entries: string, data: Buffer, ...objects: string[]): PageSource {
  return {
    content: `1 0 0 rg ${IMAGE}`,
    resources: "/XObject<</I 5 0 R>>",
    objects: [stream(`/Subtype/Image${entries}`, data), ...objects],
  };
}

const halves = Buffer.from(
  Array.from({ length: 256 * 256 }, (_, i) => (i % 256 < 128 ? [250, 120, 0] : [0, 90, i >> 8])).flat(),
);
const photo = sharp(halves, { raw: { width: 256, height: 256, channels: 3 } });
/** Its orientation tag is one that PDF viewers ignore and browsers obey. */
export const JPEG: Buffer = await photo.clone().withMetadata({ orientation: 6 }).jpeg().toBuffer();
const JPEG_ENTRIES = "/Width 256/Height 256/BitsPerComponent 8/ColorSpace/DeviceRGB/Filter/DCTDecode";

export const FEATURES = {
  "dashes, caps and joins": {
    content:
      "6 w 1 J [0 10] 0 d 10 90 m 90 90 l S 0 J [12 6] 4 d 10 75 m 90 75 l S [] 0 d 2 J 2 j 10 40 m 30 60 l 50 40 l S 0 j 60 40 m 68 60 l 76 40 l S",
  },
  "a slanted pen": { content: "3 0 1 1 0 0 cm 4 w 5 10 m 10 40 15 40 20 10 c S" },
  "even-odd fills and clips": {
    content: "10 10 80 80 re 30 30 40 40 re W* n 0 0 m 100 0 l 50 100 l h 40 15 20 10 re f*",
  },
  CMYK: { content: "1 0 0 0 k 0 0 50 50 re f 0 0 0 1 k 50 0 50 50 re f .2 .9 .5 .1 k 0 50 100 50 re f" },
  "shapes far larger than the page": {
    content:
      "1 1 0 rg -5000 -5000 m 9000 -100 l 60 9000 l f 4 w -900 -880 m 900 920 l S [9 5] 0 d -700 50 m 800 50 l S /A gs /X Do",
    resources: "/ExtGState<</A<</ca .5>>>>/XObject<</X 5 0 R>>",
    objects: [stream(GROUP, SQUARES)],
  },
  "a group off the page": {
    content: "0 0 50 50 re f /A gs 1 0 0 1 5000 0 cm /X Do",
    resources: "/ExtGState<</A<</ca .5>>>>/XObject<</X 5 0 R>>",
    objects: [stream(GROUP, SQUARES)],
  },
  "text spacing and render modes": {
    content:
      "BT /F 20 Tf 22 TL 5 78 Td 3 Tc 5 Tw (a b c) Tj 1 Tr 80 Tz (Hill) ' 2 Tr 1 0 0 rg 4 Ts (Hill) ' 3 Tr (Hill) ' ET",
    ...TRUETYPE,
  },
  "a text clip": { content: `BT /F 90 Tf 7 Tr 5 15 Td (HI) Tj ET ${SQUARES}`, ...TRUETYPE },
  "a Type 3 font": {
    content: "0 0 1 rg BT /F 30 Tf 10 30 Td (aba) Tj ET",
    resources:
      "/Font<</F<</Type/Font/Subtype/Type3/FontBBox[0 0 10 10]/FontMatrix[.1 0 0 .1 0 0]/FirstChar 97/LastChar 98/Widths[10 10]/Encoding<</Differences[97/a/b]>>/CharProcs<</a 5 0 R/b 6 0 R>>>>>>",
    objects: [stream("", "10 0 0 0 8 8 d1 0 0 m 8 0 l 4 8 l f"), stream("", "10 0 d0 1 0 0 rg 0 0 8 8 re f")],
  },
  "a Type 3 font of one unit to the pixel": {
    content: "BT /F .2 Tf 1 0 0 -1 10 30 Tm (aa) Tj ET",
    resources:
      "/Font<</F<</Type/Font/Subtype/Type3/FontBBox[0 0 200 200]/FontMatrix[1 0 0 -1 0 0]/FirstChar 97/LastChar 97/Widths[200]/Encoding<</Differences[97/a]>>/CharProcs<</a 5 0 R>>>>>>",
    objects: [stream("", "200 0 0 0 160 160 d1 0 60 m 160 60 l 80 160 l f")],
  },
  "an axial shading, extended at one end": shading(
    `/ShadingType 2/Coords[30 30 70 60]/Extend[false true]/BBox[5 5 95 90]/Function${RAMP}`,
  ),
  "a ring": radial("45 50 10 50 50 40", "false false"),
  "a shrinking radial shading": radial("50 50 40 55 55 10", "false true"),
  "a cone": radial("25 30 8 70 65 20", "true false"),
  "a function shading": shading(
    "/ShadingType 1/Matrix[60 20 -10 60 25 10]/Function 5 0 R",
    stream("/FunctionType 4/Domain[0 1 0 1]/Range[0 1 0 1 0 1]", "{2 copy mul}"),
  ),
  "a triangle mesh": mesh(
    "/ShadingType 4/Decode[0 100 0 100 0 1 0 1 0 1]",
    [0, 20, 20, 255, 0, 0, 0, 240, 40, 0, 255, 0, 0, 120, 240, 0, 0, 255],
  ),
  "a lattice with a colour map": mesh(
    "/ShadingType 5/VerticesPerRow 2/Decode[0 100 0 100 0 1]/Function<</FunctionType 2/Domain[0 1]/C0[1 0 0]/C1[0 1 1]/N 4>>",
    [20, 20, 0, 240, 20, 255, 20, 240, 0, 240, 240, 255],
  ),
  "a gradient on a stroke": {
    content: "/Pattern CS /P SCN 2 0 0 1 0 0 cm 8 w 10 20 30 60 re S",
    resources: `/Pattern<</P<</PatternType 2/Shading<</ShadingType 2/ColorSpace/DeviceRGB/Coords[0 0 100 0]/Function${RAMP}>>>>>>`,
  },
  "a coloured tiling": tiling(
    "/Pattern cs /P scn 10 10 80 80 re f",
    "/PaintType 1/BBox[0 0 18 18]/XStep 20/YStep 20",
    "1 0 0 rg 0 0 10 10 re f 0 0 1 rg 10 10 30 30 re f",
  ),
  "an uncoloured, turned tiling": tiling(
    "/U cs 0 .5 0 /P scn 10 10 80 80 re f",
    "/PaintType 2/BBox[0 0 10 10]/XStep 20/YStep 25/Matrix[.8 .6 -.6 .8 3 0]",
    "0 0 30 30 re f",
  ),
  "tiles larger than the page": tiling(
    "/Pattern cs /P scn 10 10 80 80 re f",
    "/PaintType 1/BBox[0 0 400 400]/XStep 410/YStep 410/Matrix[1 0 0 1 -360 -360]",
    "30 w 1 0 0 RG -200 -200 m 600 600 l S",
  ),
  "a group's opacity": {
    content: "/A gs /X Do",
    resources: "/ExtGState<</A<</ca .5>>>>/XObject<</X 5 0 R>>",
    objects: [stream(GROUP, SQUARES)],
  },
  "a blend inside a clip": {
    content: `${SQUARES} 0 0 m 100 0 l 50 100 l W n /B gs 1 1 0 rg 0 30 100 40 re f`,
    resources: "/ExtGState<</B<</BM/Multiply>>>>",
  },
  "a luminosity mask": masked("/S/Luminosity", "1 g 0 0 50 100 re f .5 g 50 0 50 50 re f"),
  "an inverted mask": masked(
    "/S/Luminosity/TR<</FunctionType 2/Domain[0 1]/C0[1]/C1[0]/N 1>>",
    "1 g 30 30 40 40 re f",
  ),
  "an alpha mask": masked("/S/Alpha", "0 0 50 100 re f /A gs 50 0 50 50 re f"),
  "an image of hard cells": image(
    "/Width 2/Height 2/BitsPerComponent 8/ColorSpace/DeviceGray",
    Buffer.from([0, 200, 120, 30]),
  ),
  "a JPEG": image(JPEG_ENTRIES, JPEG),
  "a JPEG with a soft mask": image(
    `${JPEG_ENTRIES}/SMask 6 0 R`,
    JPEG,
    stream(
      "/Subtype/Image/Width 2/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray",
      Buffer.from([255, 90]),
    ),
  ),
  "an inverted JPEG": image(`${JPEG_ENTRIES}/Decode[1 0 1 0 1 0]`, JPEG),
  "a small stencil": image("/Width 4/Height 2/ImageMask true", Buffer.from([0x50, 0x30])),
  "a large stencil": image(
    "/Width 320/Height 320/ImageMask true",
    Buffer.alloc(40 * 320, Buffer.from([0, 0, 255, 255, 255])),
  ),
  "optional content": {
    content: "/OC /L BDC 1 0 0 rg 0 0 100 100 re f EMC 20 20 30 30 re f",
    resources: "/Properties<</L 5 0 R>>",
    catalog: "/OCProperties<</OCGs[5 0 R]/D<</OFF[5 0 R]>>>>",
    objects: ["<</Type/OCG/Name(hidden)>>"],
  },
  "an annotation": {
    content: "2 0 0 2 0 0 cm 0 0 10 10 re f",
    page: "/Annots[<</Type/Annot/Subtype/Stamp/Rect[40 40 90 80]/AP<</N 5 0 R>>>>]",
    objects: [stream(FORM, SQUARES)],
  },
} satisfies Record<string, PageSource>;
