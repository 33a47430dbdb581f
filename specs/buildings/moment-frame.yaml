# A `structure` section, for {include: buildings/moment-frame.yaml}.
frame:
  bays: [6 m, 6 m]
  elastic_modulus: 28 GPa
  joints: {width: 0.55 m, depth: 0.6 m}
  hinge:
    model: peak-oriented
    cap_ratio: 1.15
    plastic_rotation: 0.035 rad
    post_cap_rotation: 0.1 rad
    energy_capacity: {strength: 1 rad, post_cap: 1 rad}
  columns: {area: 0.3 m^2, inertia: 0.0034 m^4, hinge: {yield_moment: 620 kN*m}}
  beams:
    inertia: 0.004 m^4
    load: 30 kN/m
    hinge: {yield_moment: 240 kN*m, hogging: {yield_moment: 420 kN*m}}
  storeys:  # from the ground up
    - {height: 4.2 m, weight: 640 kN}
    - {height: 3.6 m, weight: 640 kN}
    - height: 3.6 m
      weight: 640 kN
      columns: &upper {inertia: 0.0026 m^4, hinge: {yield_moment: 480 kN*m}}
      beams: {hinge: {yield_moment: 190 kN*m, hogging: {yield_moment: 340 kN*m}}}
    - height: 3.6 m
      weight: 540 kN
      columns: *upper
      beams: {load: 25 kN/m, hinge: {yield_moment: 140 kN*m, hogging: {yield_moment: 250 kN*m}}}
damping: {ratio: 0.05, modes: [1, 3]}
p_delta: true
assumed: An invented concrete frame of four storeys and two bays; every number is assumed.
