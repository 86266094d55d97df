"""What a command writes: results, files, messages and the progress bar."""
