"""An output folder: atomic writes, format versions, and the one answer to what is in force where, and when."""
