"""What every part of the package uses: errors, checks, files, notes and results."""
