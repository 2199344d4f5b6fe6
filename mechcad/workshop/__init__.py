"""Write each part's files and read them back. Only solids make CadQuery load."""
