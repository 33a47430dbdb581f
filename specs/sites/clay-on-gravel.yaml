# The site of SMiRT 11, vol. M, Fig. 1. A study that includes it defines the six variables.
assumed:
  - The paper's soil curves are lost. These hyperbolic ones, and their added damping, stand in.
  - The densities of gravel and bedrock are doubtful readings, and the bedrock is taken as undamped.

layers:  # from the surface down
  - name: clay
    thickness: 35 m
    sublayers: 7
    velocity: $clay_velocity
    density: 1.7 t/m^3
    poisson: 0.46
    damping: $clay_damping
    curves: {hyperbolic: {reference_strain: $clay_strain, added_damping: 0.15}}
  - name: gravel
    thickness: 35 m
    sublayers: 7
    velocity: $gravel_velocity
    density: 1.8 t/m^3
    poisson: 0.45
    damping: $gravel_damping
    curves: {hyperbolic: {reference_strain: $gravel_strain, added_damping: 0.15}}

bedrock: {velocity: 1000 m/s, density: 2.7 t/m^3, poisson: 0.45}
