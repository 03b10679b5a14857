"""The process and its terminal: start-up, signals, and the text that commands print."""
