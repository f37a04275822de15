"""Finding the input files, and telling by content what each is."""
