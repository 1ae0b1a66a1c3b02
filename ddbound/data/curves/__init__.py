"""From the record of a test to the rows that describe the material."""
