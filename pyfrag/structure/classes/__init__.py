"""The building classes of a portfolio: from a table or from Hazus, to oscillators and sticks."""
