"""What all quantities at one load share: a box that holds every strain, and the condensed problem."""
