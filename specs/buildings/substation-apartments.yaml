# Seven storeys of flats over a substation in two basements (SMiRT 11, vol. M, Tables 1 and 2).
# All values are medians. A study makes them uncertain by setting keys beside its `include`.
assumed:
  - The tables come from a damaged scan; many entries are repaired from their neighbours.
  - The mat's height of 2.2 m, the exterior area and both floor springs in the basement, and the
    interior second moment at 6F–7F are illegible, and are best guesses.
  - The tabulated areas are used as shear areas, with a Poisson's ratio of 1/6.

elastic_modulus: 250 tf/cm^2
poisson: 0.16667
damping: 0.05
gyration_radius: 8.165 m  # the tabulated inertias are the weights times 200/3 m^2

base: {floor: BM, weight: 976.7 tf}
sticks:  # storeys from the bottom up, each with the floor above it
  - name: mat
    storeys:
      - {floor: B2F, height: 2.2 m, weight: 976.7 tf, shear_area: 36.568 m^2, second_moment: 672.68 m^4}
  - name: exterior
    stands_on: mat
    storeys:
      - {floor: B1F, height: 3.0 m, weight: 424.5 tf, shear_area: 14.680 m^2, second_moment: 480.70 m^4}
      - {floor: 1F, height: 4.0 m, weight: 454.9 tf, shear_area: 13.040 m^2, second_moment: 416.20 m^4}
      - {floor: 2F, height: 4.0 m, weight: 414.3 tf, shear_area: 9.756 m^2, second_moment: 351.10 m^4}
      - {floor: 3F, height: 3.1 m, weight: 365.9 tf, shear_area: 9.620 m^2, second_moment: 324.00 m^4}
      - {floor: 4F, height: 3.1 m, weight: 357.3 tf, shear_area: 9.620 m^2, second_moment: 324.00 m^4}
      - {floor: 5F, height: 3.1 m, weight: 347.8 tf, shear_area: 9.080 m^2, second_moment: 276.00 m^4}
      - {floor: 6F, height: 3.1 m, weight: 345.5 tf, shear_area: 9.080 m^2, second_moment: 276.00 m^4}
      - {floor: 7F, height: 3.1 m, weight: 333.3 tf, shear_area: 8.600 m^2, second_moment: 262.40 m^4}
      - {floor: RF, height: 3.1 m, weight: 442.6 tf, shear_area: 8.600 m^2, second_moment: 262.40 m^4}
  - name: interior
    stands_on: mat
    storeys:
      - {floor: B1F, height: 3.0 m, weight: 656.1 tf, shear_area: 21.888 m^2, second_moment: 191.98 m^4}
      - {floor: 1F, height: 4.0 m, weight: 902.5 tf, shear_area: 21.888 m^2, second_moment: 190.27 m^4}
      - {floor: 2F, height: 4.0 m, weight: 783.1 tf, shear_area: 20.632 m^2, second_moment: 166.12 m^4}
      - {floor: 3F, height: 3.1 m, weight: 694.7 tf, shear_area: 18.360 m^2, second_moment: 151.37 m^4}
      - {floor: 4F, height: 3.1 m, weight: 678.6 tf, shear_area: 18.360 m^2, second_moment: 151.37 m^4}
      - {floor: 5F, height: 3.1 m, weight: 661.1 tf, shear_area: 15.760 m^2, second_moment: 127.50 m^4}
      - {floor: 6F, height: 3.1 m, weight: 657.5 tf, shear_area: 15.760 m^2, second_moment: 127.50 m^4}
      - {floor: 7F, height: 3.1 m, weight: 636.0 tf, shear_area: 14.800 m^2, second_moment: 125.01 m^4}
      - {floor: RF, height: 3.1 m, weight: 774.9 tf, shear_area: 14.800 m^2, second_moment: 125.01 m^4}

floor_springs:
  - {between: [exterior, interior], floors: B1F, stiffness: 20000 tf/cm}
  - {between: [exterior, interior], floors: 1F, stiffness: 20160 tf/cm}
  - {between: [exterior, interior], floors: [2F, 3F, 4F, 5F, 6F, 7F, RF], stiffness: 1600 tf/cm}

strength:
  assumed: The paper gives no storey strengths. The shear stress and steel ratio are typical values.
  shear_stress: 320 tf/m^2
  steel_ratio: 0.008
  steel_strength: 4200 kgf/cm^2
