"""One made-up accelerogram, written in every format."""

import numpy as np
import pytest

GALS = np.round(1500 * np.sin(0.7 * np.arange(50)) * np.hanning(52)[1:-1], 1)
PEAK = np.abs(GALS).max()


def fields(values, form, per_line):
    cells = [format(value, form) for value in values]
    return "".join("".join(cells[i : i + per_line]) + "\n" for i in range(0, len(cells), per_line))


def peer():
    return (
        "PEER NGA STRONG MOTION DATABASE RECORD\nNowhere, 1/2/2003, Hill, 090 (AGENCY, 12)\n"
        "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=     50, DT=   .0200 SEC,\n"
    ) + fields(GALS / 980.665, "15.7E", 5)


def esm():
    return (
        "EVENT_NAME: NOWHERE\nMAGNITUDE_W: \nSAMPLING_INTERVAL_S: 0.020000\nNDATA: 50\n"
        f"STREAM: HNE\nUNITS: cm/s^2\nPGA_CM/S^2: -{PEAK}\nDATA_TYPE: ACCELERATION\nUSER5: \n"
    ) + fields(GALS, ".6f", 1)


def itaca():
    return (
        "Event Date & Time : 2003-01-02 01:32:39\nOrientation : WE\nTime Increment (s) : 0.02\n"
        f"Number of Data : 50\nPGA (m/s/s) : {PEAK / 100}\nAccelaration time series in m/s/s\n"
    ) + fields(GALS / 100, "14.7E", 5)


def knet():
    return (
        "Origin Time       2003/01/02 19:51:00\nSampling Freq(Hz) 50Hz\nDuration Time(s)  1\n"
        f"Dir.              5\nScale Factor      2000(gal)/8000000\nMax. Acc. (gal)   {PEAK}\n"
        "Memo.\n"
    ) + fields(np.rint(GALS * 4000 + 70000).astype(int), "9d", 8)


def smc():
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[12], integers[15], integers[16], reals[1] = 90, 2, 50, 50.0
    text = "2 CORRECTED ACCELEROGRAM\n" + "*\n" * 4 + "station = Hill component= 360\n" + "*\n" * 5
    values = fields(GALS, "11.4E", 8).replace("E+0", "E+").replace("E-0", "E-")
    return text + fields(integers, "10d", 8) + fields(reals, "15.7E", 5) + "|\n| 12 34\n" + values


def csmip():
    def channel(number, name, values):
        blocks = [("accel", "cm/sec2", values), ("veloc", "cm/sec", GALS), ("displ", "cm", GALS)]
        text = f"Corrected accelerogram   1-2-3   Chan  {number}: {name} from\n"
        text += f"Chan  {number}:  {name}\n    1  100    1\n"
        for kind, unit, series in blocks:
            text += f"   50 points of {kind} data equally spaced at .020 sec, in {unit}. (8f10.4)\n"
            text += fields(series, "10.4f", 8)
        return text + "/&  ----------  End of data  ----------\n"

    return channel(1, "90 Deg", GALS) + channel(2, "Up", GALS / 2)


def afad():
    return (
        "STRONG GROUND MOTION RECORDS OF TURKIYE\nPLACE\t:\tTEPE\nNUMBER OF DATA\t:\t50\n"
        "SAMPLING INTERVAL (sec) : 0.02\n       N-S          E-W          U-D\n"
    ) + fields(np.outer(GALS, [1, -1, 0.5]).ravel(), "13.6f", 3)


def geonet():
    def component(name, values):
        integers, reals = [0] * 40, [0.0] * 60
        integers[33:36], reals[25] = [50] * 3, 0.02
        text = "Corrected accelerogram 2003_HILL GNS Science\n" + "Text\n" * 8
        text += "Number of points  50    Duration 0.98 sec\n"
        text += (
            f"Instrument corrected data at 0.020 sec intervals\nFilter\nComponent {name}  Axis\n"
        )
        text += "Text\n" * 3 + fields(integers, "8d", 10) + fields(reals, "8.4f", 10)
        return text + "".join(fields(series, "8.1f", 10) for series in (values, GALS, GALS))

    return component("N28W", GALS * 10) + component("Up", GALS * 5)


def plain():
    return "Nowhere\nTime [s]\tAccel [cm/sec/sec]\n" + "".join(
        f"{0.02 * i:.2f}\t{value}\n" for i, value in enumerate(GALS)
    )


@pytest.fixture(scope="session")
def gals():
    return GALS


@pytest.fixture(scope="session")
def samples():
    return {f.__name__: f() for f in (peer, esm, itaca, knet, smc, csmip, afad, geonet, plain)}


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")

    def saved(content, name="motion.txt"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return saved
