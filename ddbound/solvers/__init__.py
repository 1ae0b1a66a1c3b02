"""Mixed-integer linear programs, and the back ends that solve them in a process of their own."""
