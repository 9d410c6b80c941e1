"""From hurricane to armour stone, one published method a file. SI units; angles in degrees."""
