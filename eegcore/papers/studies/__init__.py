"""What only one of the CHB-MIT chapters uses: its epochs, and its own analyses."""
