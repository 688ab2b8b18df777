"""The replay: `stage` lays its frames out as tracks, and a small script plays them."""
