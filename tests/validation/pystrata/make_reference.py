"""Prints the time-history numbers of test_site_response.py. Needs pystrata 0.5.4 and pandas."""

import numpy as np

DT = 0.01


def rock_motion():
    """Ten seconds of broad-band shaking with a PGA near 3 m/s², without random numbers."""
    time = DT * np.arange(1000)
    hertz = np.geomspace(0.4, 15, 60)[:, None]
    waves = np.sin(2 * np.pi * hertz * time + np.arange(60)[:, None] ** 2).sum(axis=0)
    return 0.2 * waves * np.sin(np.pi * time / 10) ** 2


def main():
    from pystrata import motion, propagation, site

    strains, layers = np.geomspace(1e-7, 0.1, 601), []
    for velocity, density, reference in ((250, 1.7, 0.0018), (400, 1.8, 0.001)):
        ratio = 1 / (1 + strains / reference)
        soil = site.SoilType(
            "",
            density * motion.GRAVITY,
            site.NonlinearProperty("", strains, ratio, "mod_reduc"),
            site.NonlinearProperty("", strains, 0.04 + 0.15 * (1 - ratio), "damping"),
        )
        layers += [site.Layer(soil, 5, velocity) for _ in range(7)]
    rock = site.Layer(site.SoilType("", 2.7 * motion.GRAVITY, None, 0), 0, 1000)
    profile = site.Profile([*layers, rock])
    outcrop, surface = (profile.location("outcrop", index=i) for i in (-1, 0))
    for scale in (0.25, 1.0):
        record = motion.TimeSeriesMotion("", "", DT, scale * rock_motion() / motion.GRAVITY, 8192)
        calculator = propagation.EquivalentLinearCalculator(0.65, 1e-5, 200)
        calculator(record, profile, outcrop)
        history = record.calc_time_series(calculator.calc_accel_tf(outcrop, surface))
        history *= motion.GRAVITY
        strain = max(layer.strain_max for layer in layers)
        print(scale, np.abs(history).max(), strain, history[300:800:100])


if __name__ == "__main__":
    main()
