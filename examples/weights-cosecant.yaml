# A search radar's cosecant-squared beam: the power falls as 1/sin², so a target at constant height gives a constant echo.
kind: weights
title: Cosecant-squared beam
array: {grid: 24, spacing: 0.5}
beam:
  levels: [[5, 0], [7, -2.91], [10, -5.99], [14, -8.87], [20, -11.87], [28, -14.63], [40, -17.36]]
  ripple: 1
  transition: 8
