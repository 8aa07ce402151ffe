/** Checking the other engines takes seconds, which a test that uses none of them need not spend. */
export const FEW_ENGINES = {
  FIGTEX_ENGINES_OFF: "xelatex,lualatex,tectonic,mathjax",
};
