"""Write each part's files, and read them back. CadQuery is imported only where a solid is needed."""
