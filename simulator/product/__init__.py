"""What is built: components, their features and bins, fits, and grades. Lengths are in µm."""
