"""Default limits on input. Each has an option that changes it."""

# Time and memory grow with the product of a pair's two lengths.
MAX_TOKENS = 1000
# In characters. It also bounds one cell of a table, and one segment of an XML file.
MAX_LINE_LENGTH = 1_000_000
MAX_XML_DEPTH = 64
