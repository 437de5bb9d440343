# length >= 168
kind: coarray
elements: 22
