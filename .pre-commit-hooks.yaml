- id: starchord-lint
  name: starchord lint
  description: Find the wrong steps of a LaTeX paper.
  entry: starchord lint
  language: python
  files: \.tex$
  require_serial: true
