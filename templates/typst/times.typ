// TeX Gyre's Times for text and math.
#set text(font: "TeX Gyre Termes")
#show math.equation: set text(font: "TeX Gyre Termes Math")
