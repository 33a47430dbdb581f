"""The spec keys of hinges, and the equations that give a hinge from a cross-section."""
