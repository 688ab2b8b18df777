"""The scenario file: its schema, its loading, and changes made to it by dotted key."""
