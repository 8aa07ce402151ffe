// Sans text, and sans letters and digits in math.
#set text(font: "Latin Modern Sans")
#show math.equation: math.sans
