"""What may change, its limits, making a change and verifying it."""
