"""What a run leaves on disk: where it goes, what is in it, and how it is written without loss."""
