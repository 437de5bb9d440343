kind: coarray
elements: 13
forbidden: [5]
nodes: 20000
rounds: 2
doa: {sources: [-30, 10, 45]}
