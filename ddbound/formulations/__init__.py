"""Mixed-integer linear programs whose optimum is a bound."""
