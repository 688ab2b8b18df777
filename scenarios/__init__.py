"""The bundled scenarios, and scripts to copy and change (`python -m scenarios.paper`)."""
