"""How parts come out: distributions, wander, wear, steering, the gauge, and random streams."""
