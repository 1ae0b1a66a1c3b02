"""Material points that follow von Mises deformation theory. docs/continua.md has the theory and the proof."""
