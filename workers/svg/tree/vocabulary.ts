/** The allow-lists: all that a sanitised SVG may hold. Nothing here can run or load anything but an href. */

function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** From the lower case, which HTML tools write, to SVG's spelling. */
function spellings(text: string): ReadonlyMap<string, string> {
  return new Map(words(text).map((name) => [name.toLowerCase(), name]));
}

export const ELEMENTS = spellings(`
  svg g defs symbol use title desc path rect circle ellipse line polyline polygon image text tspan textPath
  linearGradient radialGradient stop pattern clipPath mask marker filter feBlend feColorMatrix
  feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight
  feDropShadow feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology
  feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence`);

export const LENGTH_ATTRIBUTES: ReadonlySet<string> = new Set(
  words(`x y width height x1 y1 x2 y2 cx cy r rx ry fx fy fr dx dy refX refY markerWidth markerHeight
  startOffset textLength`),
);

export const ATTRIBUTES = spellings(`${[...LENGTH_ATTRIBUTES].join(" ")}
  id d points pathLength transform viewBox preserveAspectRatio rotate lengthAdjust method spacing side offset
  gradientUnits gradientTransform spreadMethod patternUnits patternContentUnits patternTransform clipPathUnits
  maskUnits maskContentUnits markerUnits orient filterUnits primitiveUnits in in2 result mode type values
  operator k1 k2 k3 k4 tableValues slope intercept amplitude exponent order kernelMatrix divisor bias targetX
  targetY edgeMode kernelUnitLength preserveAlpha surfaceScale diffuseConstant specularConstant
  specularExponent scale xChannelSelector yChannelSelector azimuth elevation stdDeviation radius z pointsAtX
  pointsAtY pointsAtZ limitingConeAngle baseFrequency numOctaves seed stitchTiles
  xml:space role aria-label aria-hidden aria-roledescription`);

/** The inherited presentation attributes, with their initial values. */
export const INHERITED: Readonly<Record<string, string>> = {
  color: "#000000",
  fill: "#000000",
  "fill-opacity": "1",
  "fill-rule": "nonzero",
  "clip-rule": "nonzero",
  stroke: "none",
  "stroke-width": "1",
  "stroke-opacity": "1",
  "stroke-linecap": "butt",
  "stroke-linejoin": "miter",
  "stroke-miterlimit": "4",
  "stroke-dasharray": "none",
  "stroke-dashoffset": "0",
  "paint-order": "normal",
  "marker-start": "none",
  "marker-mid": "none",
  "marker-end": "none",
  visibility: "visible",
  "font-family": "serif",
  "font-size": "16",
  "font-style": "normal",
  "font-weight": "400",
  "font-stretch": "normal",
  "font-variant": "normal",
  "letter-spacing": "normal",
  "word-spacing": "normal",
  "text-anchor": "start",
  "dominant-baseline": "auto",
  direction: "ltr",
  "writing-mode": "lr-tb",
  "shape-rendering": "auto",
  "text-rendering": "auto",
  "image-rendering": "auto",
  "color-interpolation": "sRGB",
  "color-interpolation-filters": "linearRGB",
};

/** The properties that are written as attributes. */
export const PRESENTATION: ReadonlySet<string> = new Set([
  ...Object.keys(INHERITED),
  ...words(`opacity display overflow clip-path mask mask-type filter stop-color stop-opacity flood-color
  flood-opacity lighting-color alignment-baseline baseline-shift text-decoration unicode-bidi vector-effect`),
]);

/** The properties that have no attribute, and stay in `style`. */
export const STYLE_ONLY: ReadonlySet<string> = new Set(
  words(`mix-blend-mode isolation font-kerning font-variant-numeric font-variant-ligatures
  font-feature-settings text-orientation`),
);

/** The attributes that may hold `url(#id)`. */
export const REFERRING = words("fill stroke clip-path mask filter marker-start marker-mid marker-end");
