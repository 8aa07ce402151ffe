// New Computer Modern, which Typst carries, for text as well as math: the look of a LaTeX label.
#set text(font: "New Computer Modern")
