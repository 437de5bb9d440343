# length >= 40
kind: coarray
coarray: sum
elements: 15
