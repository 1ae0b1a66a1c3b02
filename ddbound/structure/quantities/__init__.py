"""The responses that can be bounded or drawn, as functions of a state."""
