# The partition's model. The fragility study takes it from the calibration.
model: pinching4
backbone: [[$peak_ductility, $peak_strength], [10, $last_strength]]  # over the yield point
pinch_displacement: $pinch_displacement
pinch_force: $pinch_force
unloading_force: 0.02
damage:
  strength: {history: $strength_loss, limit: 0.8}
assumed: The last point's displacement, the unloading force, and that only the strength deteriorates.
