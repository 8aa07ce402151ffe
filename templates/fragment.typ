// Wraps a Typst fragment. The page is exactly the typeset box; ink beyond it is found afterwards.
#set page(width: auto, height: auto, margin: 0pt, fill: none)
// Pure black is the default ink, which a request may recolour. Black that is asked for by name stays.
#let black = rgb("#010101")
// An empty box at the end of the last line reports that line's baseline.
#let figtex-baseline = h(0pt, weak: true) + box(context [#metadata(here().position())<figtex-baseline>])
