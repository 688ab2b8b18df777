"""Result folders: what is stored, how it is written safely, and how it is read back."""
