"""Files to Samples. Nothing here knows of the statistics."""
