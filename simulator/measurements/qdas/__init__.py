"""The Q-DAS ASCII transfer format: a .dfq file, or a .dfd description with its .dfx values."""
