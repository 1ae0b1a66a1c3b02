"""A meshed body, turned into the same sparse matrices as a truss."""
