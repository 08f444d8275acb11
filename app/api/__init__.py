"""The HTTP routes. They parse, call the library and format."""
