"""The convex relaxation with virtual work: an interior-point method proposes multipliers, and they prove a bound."""
