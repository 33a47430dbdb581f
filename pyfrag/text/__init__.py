"""One way to decode users' text files and read their tables."""
