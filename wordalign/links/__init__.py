"""From probabilities to links, and how good they are."""
