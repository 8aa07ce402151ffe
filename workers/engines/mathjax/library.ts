/** The parts of MathJax that are default exports of CommonJS modules, which ES modules get wrapped. */
import base from "mathjax-full/js/input/tex/base/BaseMethods.js";
import newcommand from "mathjax-full/js/input/tex/newcommand/NewcommandMethods.js";
import util from "mathjax-full/js/input/tex/ParseUtil.js";
import parser from "mathjax-full/js/input/tex/TexParser.js";

export const BaseMethods = base.default;
export const NewcommandMethods = newcommand.default;
export const ParseUtil = util.default;
export const TexParser = parser.default;
export type Parser = InstanceType<typeof TexParser>;
