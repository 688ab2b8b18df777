"""From a file's bytes to rows of cells, before anything is known of their meaning."""
