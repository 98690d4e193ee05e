"""How temperature, voltage and load change life: life tests and planned load."""
