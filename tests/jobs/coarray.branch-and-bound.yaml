kind: coarray
elements: 15
forbidden: [40]
