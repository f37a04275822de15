"""The commands that ask an output folder about its criteria."""
