# settled_loss_db <= 1.02
kind: switching
array: {antennas: 16, spacing: 0.25, group_size: 2}
sidelobes_beyond: 12
snapshots: 500
blocks: 100
scenes:
  - from_block: 0
    interferers:
      - {angle: -28, inr: 20}
      - {angle: 25, inr: 20}
  - from_block: 30
    interferers:
      - {angle: -31, inr: 20}
      - {angle: -12, inr: 20}
      - {angle: 10, inr: 20}
      - {angle: 50, inr: 20}
  - from_block: 60
    interferers:
      - {angle: -18, inr: 20}
      - {angle: -12, inr: 20}
      - {angle: 10, inr: 20}
      - {angle: 25, inr: 20}
