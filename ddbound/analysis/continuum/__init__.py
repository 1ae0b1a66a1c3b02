"""The analysis of a meshed body: how it is posed, and what is checked."""
