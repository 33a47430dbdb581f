# A `structure` section, for {include: buildings/four-storey-frame.yaml}.
storeys:
  - {weight: 3000 kN, height: 4.2 m, stiffness: 200 kN/mm, yield_force: 3000 kN}
  - {weight: 3000 kN, height: 3.5 m, stiffness: 190 kN/mm, yield_force: 2700 kN}
  - {weight: 3000 kN, height: 3.5 m, stiffness: 160 kN/mm, yield_force: 2100 kN}
  - {weight: 2400 kN, height: 3.5 m, stiffness: 120 kN/mm, yield_force: 1300 kN}
hysteresis: {model: peak-oriented, hardening: 0.03, gamma: 80, cap_ductility: 5, post_cap: -0.08}
damping: {ratio: 0.05}
p_delta: true
assumed: An invented concrete frame; every property is an illustration.
