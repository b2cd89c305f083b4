"""What it takes to serve many people from one small process."""
