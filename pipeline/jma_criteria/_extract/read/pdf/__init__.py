"""The engines that give a PDF page's glyphs and paint."""
