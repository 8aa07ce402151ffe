// Sans text, and sans letters and digits in math. Unicode has sans Greek only in bold, so Greek stays serif.
#set text(font: "Latin Modern Sans")
#show math.equation: body => {
  show regex("\p{Greek}"): math.serif
  math.sans(body)
}
