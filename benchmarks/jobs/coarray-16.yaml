# length >= 90
kind: coarray
elements: 16
